package datafile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
)

// hintWords are what people call fields in their own tables. They only ever lead to a hint.
var hintWords = [][2]string{
	{"capacity", "rating cap limit max_flow design_flow"},
	{"failure_rate", "failures lambda outage_rate"},
	{"mttf", "between_failures to_failure"},
	{"mttr", "repair_time to_repair downtime"},
	{"storage", "volume"},
	{"directed", "undirected bidirectional two_way direction"},
}

// ignored lists the headings of the columns that are not read, and warns of those that look meant for a field which has none.
func (b *binder) ignored(t *table.Table) (headings []string, warnings []diag.Problem) {
	var unfilled []string
	for _, f := range b.form.Fields {
		filled := slices.ContainsFunc(b.columns, func(c column) bool {
			return schema.Canonical(c.Key) == schema.Canonical(f.Key) && c.parent == "" || c.parent == schema.Canonical(f.Key)
		})
		if !filled && f.Since <= b.version && len(f.Key) > 2 && f.Key != "type" && f.Key != "modes" {
			unfilled = append(unfilled, f.Key)
		}
	}
	for i, heading := range t.Source.Columns {
		if heading == "" || b.isBound(i) {
			continue
		}
		headings = append(headings, heading)
		if key, _ := table.SplitHeading(heading); key == "modes" {
			warnings = append(warnings, diag.Problem{Pos: t.Pos(t.HeaderLine, i),
				Message: "the column is ignored, since a cell cannot hold failure modes; list them in a table of their own, under the study's `modes`"})
			continue
		}
		if _, known := b.byHeading(heading); known {
			continue
		}
		if c, later := b.inAnyVersion(heading); later {
			if !b.mentions(c.path()) {
				warnings = append(warnings, diag.Problem{Pos: t.Pos(t.HeaderLine, i), Message: fmt.Sprintf(
					"the column is ignored, since the study is of version %d; to read it add `version: %d` or `columns: {%s: %s}`, and to leave it `columns: {%[3]s: null}`",
					b.version, c.Since, c.path(), heading)})
			}
			continue
		}
		key, _ := table.SplitHeading(heading)
		meant := meantField(key, unfilled)
		if key == "initial" && b.has("storage") {
			meant = "storage.initial"
		}
		message := fmt.Sprintf("the column is ignored; if it holds %s, rename it or add `columns: {%[1]s: %s}`", meant, heading)
		if meant == "directed" {
			message = "the column is ignored; edges are one-way unless a column called directed says false"
		}
		if meant != "" && !b.mentions(meant) {
			warnings = append(warnings, diag.Problem{Pos: t.Pos(t.HeaderLine, i), Message: message})
		}
	}
	return headings, warnings
}

// mentions reports whether `columns` says what to do about a field.
func (b *binder) mentions(path string) bool {
	return slices.ContainsFunc(b.mapped.Keys, func(key string) bool {
		named, _ := b.inAnyVersion(key)
		return named.path() == path
	})
}

func meantField(key string, unfilled []string) string {
	mentions := func(words string) bool { return strings.Contains("_"+key+"_", "_"+words+"_") }
	for _, other := range hintWords {
		if slices.ContainsFunc(strings.Fields(other[1]), mentions) {
			if slices.Contains(unfilled, other[0]) {
				return other[0]
			}
			return ""
		}
	}
	if nearest, edits := diag.Nearest(key, slices.Values(unfilled)); edits <= min(2, len(nearest)/3) || isAnagram(key, nearest) {
		return nearest
	}
	if at := slices.IndexFunc(unfilled, mentions); at >= 0 {
		return unfilled[at]
	}
	return ""
}

func isAnagram(a, b string) bool {
	return a != "" && slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b))))
}
