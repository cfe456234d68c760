package datafile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/series"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// refuseOddRows names a row of totals or of units, which would otherwise be refused for the field that it lacks.
func (b *binder) refuseOddRows(t *table.Table) error {
	var required []int
	for _, c := range b.columns {
		if slices.Contains(b.form.Required, c.path()) && b.defaults.Get(c.Key).Shape == tree.Absent {
			required = append(required, c.index)
		}
	}
	for i, row := range t.Rows {
		switch lacking := slices.ContainsFunc(required, func(c int) bool { return row.Cells[c] == "" }); {
		case i == 0 && b.holdsUnits(row, required):
			b.ref.Failf(t.Pos(row.Line, -1), "this looks like a row of units; remove it, and put each unit in its heading, as in `mttr (d)`")
		case lacking && slices.ContainsFunc(row.Cells, series.Totals.MatchString):
			b.ref.Failf(t.Pos(row.Line, -1), "this looks like a row of totals or statistics; remove it")
		}
	}
	return b.problems.Err()
}

// noName matches what a row of units has where the other rows have a name.
var noName = regexp.MustCompile(`(?i)^([^\pL\pN]*|[(\[].*[)\]]|units?|text|string|name|id|n/?a)$`)

// holdsUnits reports a row that names nothing, and has a unit where a quantity belongs, and no quantity.
func (b *binder) holdsUnits(row table.Row, required []int) bool {
	if slices.ContainsFunc(b.columns, func(c column) bool {
		return c.Kind == schema.NameKind && slices.Contains(required, c.index) && !noName.MatchString(row.Cells[c.index])
	}) {
		return false
	}
	units := false
	for _, c := range b.columns {
		cell := strings.Trim(row.Cells[c.index], "()[]")
		switch {
		case c.Kind.IsTextual() || c.Kind == schema.CoordinateKind || cell == "":
		case c.Kind == schema.FlowKind || c.Kind == schema.VolumeKind:
			if strings.ContainsAny(cell[:1], "0123456789.,+") || quantity.IsUnlimited(cell) {
				return false
			}
			units = units || IsFlowUnit(cell) || cell != row.Cells[c.index]
		case isUnitOf(c, cell) && (c.Kind != schema.RateKind || c.unit == "" && !slices.ContainsFunc(b.columns, func(o column) bool {
			return slices.Contains(b.form.Required, o.path()) && strings.Trim(row.Cells[o.index], "-") != ""
		})): // 1/y is a rate as well as a unit
			units = true
		case strings.ContainsAny(cell, "0123456789"):
			return false
		}
	}
	return units
}

// meaningIfAbsent says what a row is taken to be without a field, where that is seldom what "not known" means.
var meaningIfAbsent = map[string]string{
	"capacity": "unlimited", "fill_rate": "unlimited", "draw_rate": "unlimited", "failure": "never failing", "count": "a single one",
}

// emptyUnknowns empties the cells such as n/a in the columns of meaningIfAbsent, and warns of them.
func (b *binder) emptyUnknowns(t *table.Table) {
	unknown := make([][]int, len(b.columns))
	example := make([]string, len(b.columns))
	for k, c := range b.columns {
		if meaningIfAbsent[schema.Canonical(c.Key)] == "" {
			continue
		}
		before := make([]string, len(t.Rows))
		for i, row := range t.Rows {
			before[i] = row.Cells[c.index]
		}
		t.EmptyMissing(c.index)
		for i, row := range t.Rows {
			if before[i] != row.Cells[c.index] {
				unknown[k], example[k] = append(unknown[k], i), before[i]
			}
		}
	}
	for k, c := range b.columns {
		rows := slices.DeleteFunc(unknown[k], func(i int) bool {
			return slices.ContainsFunc(b.columns, func(other column) bool {
				return (schema.Canonical(other.Key) == schema.Canonical(c.Key) || other.parent == schema.Canonical(c.Key)) && t.Rows[i].Cells[other.index] != ""
			})
		})
		if len(rows) == 0 {
			continue
		}
		counted := fmt.Sprintf("%d rows have", len(rows))
		if len(rows) == 1 {
			counted = "1 row has"
		}
		b.warnings = append(b.warnings, diag.Problem{Pos: t.Pos(t.Rows[rows[0]].Line, c.index), Message: fmt.Sprintf(
			"%s %q or the like for %s, which is read as %s unless a type or the defaults give a value; fill it in, or leave the cell empty if that is meant",
			counted, example[k], c.Key, meaningIfAbsent[schema.Canonical(c.Key)])})
	}
}
