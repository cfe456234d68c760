package loader

import (
	"fmt"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/diag"
	"github.com/availsim/availsim/internal/quantity"
	"github.com/availsim/availsim/internal/table"
)

// column ties a column of a table to a field, or to a field of the mapping called parent.
type column struct {
	field
	parent, unit string
	index        int
}

func (c column) path() string { return strings.TrimPrefix(c.parent+"."+c.key, ".") }

// binder decides which column of a table holds which field.
type binder struct {
	form             *form
	ref              *record
	mapped, defaults value
	// possible holds every field under its key with no underscores.
	possible map[string]column
	columns  []column
}

func newBinder(f *form, ref *record) *binder {
	b := &binder{form: f, ref: ref, mapped: ref.mapping("columns"), defaults: ref.mapping("defaults"), possible: map[string]column{}}
	for _, outer := range f.fields {
		if outer.key == "storage" {
			outer.kind = volumeKind
			b.possible["fillrate"] = column{field: storageForm.fields[2], parent: outer.key}
			b.possible["drawrate"] = column{field: storageForm.fields[3], parent: outer.key}
		}
		if outer.kind != nestedKind {
			b.possible[squeeze(outer.key)] = column{field: outer}
		}
		if inner := innerForm(outer); inner != nil {
			for _, each := range inner.fields {
				b.possible[squeeze(outer.key+each.key)] = column{field: each, parent: outer.key}
			}
		}
	}
	return b
}

func (r *record) mapping(key string) value {
	v := r.value(key)
	if v.shape != mapping && v.shape != absent {
		r.failf(v.pos, "%s must be a mapping, written {key: value, ...}", key)
		return value{}
	}
	return v
}

func squeeze(key string) string { return strings.ReplaceAll(key, "_", "") }

// byHeading returns the field that a heading names.
func (b *binder) byHeading(heading string) (column, bool) {
	key, unit := table.SplitHeading(heading)
	c, ok := b.possible[squeeze(key)]
	c.unit = unit
	return c, ok
}

func (b *binder) wants(heading string) bool {
	_, isField := b.byHeading(heading)
	return isField || slices.ContainsFunc(b.mapped.items, func(v value) bool { return table.SameHeading(v.text, heading) })
}

// bind takes the columns that `columns` names, then those whose headings are fields not yet spoken for.
func (b *binder) bind(t *table.Table) error {
	ignored, mappedRoles := map[string]bool{}, map[string]bool{}
	for key, heading := range b.mapped.fields() {
		c, ok := b.byHeading(key)
		if !ok {
			b.ref.failf(heading.pos, "columns: a %s has no field %q; %s", b.form.noun, key, diag.SuggestFrom(key, b.form.keys()))
			continue
		}
		if heading.shape == absent {
			ignored[c.path()] = true
			continue
		}
		mappedRoles[role(c.path())] = true
		var err error
		if c.index, err = t.Require(heading.text); err != nil {
			b.ref.problems.Add(heading.pos, err)
			continue
		}
		if c.unit == "" {
			_, c.unit = table.SplitHeading(t.Source.Columns[c.index])
		}
		if b.isBound(c.index) {
			c.index = t.CopyColumn(c.index)
		}
		b.columns = append(b.columns, c)
	}
	for i, heading := range t.Source.Columns {
		c, ok := b.byHeading(heading)
		if c.index = i; !ok || ignored[c.path()] || mappedRoles[role(c.path())] || b.isBound(i) {
			continue
		}
		if slices.ContainsFunc(b.columns, func(other column) bool { return other.path() == c.path() }) {
			b.ref.failf(t.Pos(t.HeaderLine, i), "two columns hold %s; remove one, or choose with `columns: {%[1]s: HEADING}`", c.path())
		}
		b.columns = append(b.columns, c)
	}
	for _, key := range b.form.required {
		if !b.has(key) && b.defaults.get(key).shape == absent && b.ref.problems.Len() == 0 {
			b.ref.failf(t.Pos(t.HeaderLine, -1), "no column holds %s; rename one of %q, or name it with `columns: {%[1]s: HEADING}`", key, t.Source.Columns)
		}
	}
	return b.ref.problems.Err()
}

func (b *binder) isBound(index int) bool {
	return slices.ContainsFunc(b.columns, func(c column) bool { return c.index == index })
}

func (b *binder) has(path string) bool {
	return slices.ContainsFunc(b.columns, func(c column) bool { return c.path() == path || c.parent == path })
}

// nearMisses warns of ignored columns that look meant for a field which has none.
func (b *binder) nearMisses(t *table.Table) []diag.Problem {
	var unfilled []string
	for _, f := range b.form.fields {
		filled := slices.ContainsFunc(b.columns, func(c column) bool { return role(c.key) == role(f.key) && c.parent == "" || c.parent == role(f.key) })
		if !filled && len(f.key) > 2 && f.key != "type" && f.key != "modes" {
			unfilled = append(unfilled, f.key)
		}
	}
	var warnings []diag.Problem
	for i, heading := range t.Source.Columns {
		key, _ := table.SplitHeading(heading)
		if _, known := b.byHeading(heading); known || b.isBound(i) {
			continue
		}
		meant, edits := diag.Nearest(key, slices.Values(unfilled))
		if edits > min(2, len(meant)/3) && !isAnagram(key, meant) {
			at := slices.IndexFunc(unfilled, func(f string) bool { return strings.Contains("_"+key+"_", "_"+f+"_") })
			switch {
			case key == "volume" && slices.Contains(unfilled, "storage"), key == "initial" && b.has("storage"):
				meant = "storage." + key
			case at >= 0:
				meant = unfilled[at]
			default:
				continue
			}
		}
		warnings = append(warnings, diag.Problem{Pos: t.Pos(t.HeaderLine, i), Message: fmt.Sprintf(
			"the column is ignored; if it holds %s, rename it or add `columns: {%[1]s: %s}`", meant, heading)})
	}
	return warnings
}

func isAnagram(a, b string) bool {
	return a != "" && slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b))))
}

// normalize rewrites the bound cells as they would be written in YAML.
func (b *binder) normalize(t *table.Table, mark table.Mark) error {
	var numeric []int
	for _, c := range b.columns {
		switch c.kind {
		case textKind, nameKind, namesKind, flagKind, nestedKind:
			if !slices.Contains(b.form.required, c.path()) {
				t.EmptyMissing(c.index)
			}
			if c.kind == nameKind || c.kind == namesKind {
				t.NormalizeNames(c.index)
			}
		case coordinateKind:
			_ = t.NormalizeNumbers([]int{c.index}, mark) // a drawing is no reason to refuse a study
		default:
			numeric = append(numeric, c.index)
		}
	}
	b.ref.problems.Add(b.ref.pos, t.NormalizeNumbers(numeric, mark))
	for _, c := range b.columns {
		if suffix, err := unitSuffix(c); err != nil {
			b.ref.failf(t.Pos(t.HeaderLine, c.index), "%v", err)
		} else if suffix != "" {
			appendUnit(t, c.index, suffix)
		}
	}
	return b.ref.problems.Err()
}

// unitSuffix returns what turns a bare number of the column into a quantity.
func unitSuffix(c column) (string, error) {
	switch {
	case c.unit == "":
	case c.kind == durationKind, c.kind == lawKind, c.key == "values":
		if quantity.HoursIn(c.unit) == 0 {
			return "", fmt.Errorf("%q is not a unit of time; write s, min, h, d, w, mo or y", c.unit)
		}
		return c.unit, nil
	case c.kind == rateKind:
		suffix := strings.TrimSpace(strings.TrimPrefix(c.unit, "1"))
		for _, counted := range []string{"failures", "repairs", "occ", "f"} {
			if rest, ok := strings.CutPrefix(suffix, counted); ok && strings.IndexAny(rest, "/ ") == 0 {
				suffix = strings.TrimSpace(rest)
			}
		}
		if _, err := quantity.MeanOfRate("1 " + suffix); err != nil {
			return "", fmt.Errorf("%q is not a unit of rate; write one such as 1/y, 1/1e6h or FIT", c.unit)
		}
		return " " + suffix, nil
	case c.kind == shareKind && c.unit == "%":
		return c.unit, nil
	}
	return "", nil
}

func appendUnit(t *table.Table, column int, unit string) {
	for _, row := range t.Rows {
		if cell := row.Cells[column]; isBareNumber(cell) {
			row.Cells[column] += unit
		} else if strings.ContainsAny(cell, "(;") {
			row.Cells[column] = withUnit(cell, unit)
		}
	}
}

func isBareNumber(s string) bool {
	number, rest := quantity.Split(s)
	return number != "" && rest == ""
}

// nest gathers a row's cells such as storage.volume into their mappings.
func (b *binder) nest(row value) value {
	nested := row
	for _, c := range b.columns {
		if c.parent == "" || row.cells[c.index] == "" {
			continue
		}
		inner := asMapping(c.parent, nested.get(c.parent))
		inner.pos = row.pos
		// A rival in a cell, such as mttr beside repair.mean, stays to be reported. One from the defaults goes.
		nested = nested.without(func(key string) bool {
			key = table.Key(key)
			return key == c.parent || role(key) == c.parent && !row.hasCellFor(key)
		})
		nested.add(c.parent, inner.with(c.key, row.cell(c.index)))
	}
	return nested
}
