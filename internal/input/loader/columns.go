package loader

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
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
	ref              *record // the mapping that names the table
	problems         *diag.List
	mapped, defaults value
	version          int
	// possible holds every field, of any version, under its key with no underscores.
	possible map[string]column
	columns  []column
	warnings []diag.Problem
}

func newBinder(f *form, ref *record, problems *diag.List, version int) *binder {
	b := &binder{form: f, ref: ref, problems: problems, version: version, mapped: ref.mapping("columns"), defaults: ref.mapping("defaults"), possible: map[string]column{}}
	for _, outer := range f.fields {
		if inner := outer.block(); inner != nil {
			for _, each := range inner.fields {
				each.since = max(each.since, outer.since)
				b.possible[squeeze(outer.key+each.key)] = column{field: each, parent: outer.key}
				if each.isBare {
					b.possible[squeeze(each.key)] = column{field: each, parent: outer.key}
				}
			}
		}
	}
	for _, outer := range f.fields {
		switch outer.inner {
		case storageForm:
			outer.kind = volumeKind
		case rampForm:
			outer.kind = lawKind
		}
		if !outer.kind.isNested() {
			b.possible[squeeze(outer.key)] = column{field: outer}
		}
	}
	return b
}

func squeeze(key string) string { return strings.ReplaceAll(key, "_", "") }

// byHeading returns the field that a heading names in the study's version. Whatever
// depends on a table's headings goes through it, so a newer field changes no older study.
func (b *binder) byHeading(heading string) (column, bool) {
	if c, ok := b.inAnyVersion(heading); ok && c.since <= b.version {
		return c, true
	}
	return column{}, false
}

func (b *binder) inAnyVersion(heading string) (column, bool) {
	key, unit := table.SplitHeading(heading)
	c, ok := b.possible[squeeze(key)]
	c.unit = unit
	return c, ok
}

func (b *binder) wants(heading string) bool {
	_, isField := b.byHeading(heading)
	return isField || slices.ContainsFunc(b.mapped.items, func(v value) bool { return table.SameHeading(v.text, heading) })
}

// needs reports a heading that the table cannot do without.
func (b *binder) needs(heading string) bool {
	c, _ := b.byHeading(heading)
	return slices.ContainsFunc(b.form.required, func(key string) bool { return key == c.path() || table.SameHeading(b.mapped.get(key).text, heading) })
}

// bind takes the columns that `columns` names, then those whose headings are fields not yet spoken for.
func (b *binder) bind(t *table.Table) error {
	ignored, mappedKeys := map[string]bool{}, map[string]bool{}
	for key, heading := range b.mapped.fields() {
		c, ok := b.inAnyVersion(key)
		if !ok {
			b.ref.failf(heading.pos, "columns: a %s has no field %q; %s", b.form.noun, key, diag.SuggestFrom(key, b.form.keys()))
			continue
		}
		if heading.shape == absent {
			ignored[c.path()] = true
			continue
		}
		mappedKeys[role(c.path())] = true
		var err error
		c.index, err = t.Require(heading.text)
		if err != nil {
			b.problems.Add(heading.pos, err)
			continue
		}
		if c.unit == "" {
			c.unit = unitInHeading(t.Source.Columns[c.index], func(unit string) bool { return b.takesUnit(t, c, unit) }, c.kind)
		}
		if b.isBound(c.index) {
			c.index = t.CopyColumn(c.index)
		}
		b.columns = append(b.columns, c)
	}
	for i, heading := range t.Source.Columns {
		c, ok := b.byHeading(heading)
		c.index = i
		if !ok || ignored[c.path()] || mappedKeys[role(c.path())] || b.isBound(i) {
			continue
		}
		if slices.ContainsFunc(b.columns, func(other column) bool { return other.path() == c.path() }) {
			b.ref.failf(t.Pos(t.HeaderLine, i), "two columns hold %s; remove one, or choose with `columns: {%[1]s: HEADING}`", c.path())
		}
		b.columns = append(b.columns, c)
	}
	for i, c := range b.columns {
		if c.unit == "" && c.index < len(t.Above) && b.takesUnit(t, c, strings.Trim(t.Above[c.index], "()[]")) {
			b.columns[i].unit = strings.Trim(t.Above[c.index], "()[]")
		}
	}
	for _, key := range b.form.required {
		if !b.has(key) && b.defaults.get(key).shape == absent && b.problems.Len() == 0 {
			b.ref.failf(t.Pos(t.HeaderLine, -1), "no column holds %s; rename one of %q, or name it with `columns: {%[1]s: HEADING}`", key, t.Source.Columns)
		}
	}
	return b.problems.Err()
}

func (b *binder) isBound(index int) bool {
	return slices.ContainsFunc(b.columns, func(c column) bool { return c.index == index })
}

func (b *binder) has(path string) bool {
	return slices.ContainsFunc(b.columns, func(c column) bool { return c.path() == path || c.parent == path })
}

// normalize rewrites the bound cells as they would be written in YAML.
func (b *binder) normalize(t *table.Table, mark table.Mark) error {
	b.emptyUnknowns(t)
	var numeric []int
	for _, c := range b.columns {
		switch c.kind {
		case textKind, nameKind, namesKind, flagKind, valuesKind:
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
	b.problems.Add(b.ref.pos, t.NormalizeNumbers(numeric, mark))
	for _, c := range b.columns {
		if suffix, err := unitSuffix(c); err != nil {
			b.ref.failf(t.Pos(t.HeaderLine, c.index), "%v", err)
		} else if suffix != "" {
			for _, row := range t.Rows {
				row.Cells[c.index] = withUnit(row.Cells[c.index], suffix)
			}
		}
	}
	return b.problems.Err()
}

// nest gathers a row's cells such as storage.volume into their mappings.
func (b *binder) nest(row value) value {
	nested := row
	for _, c := range b.columns {
		if c.parent == "" || row.cell(c.index).text == "" {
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

// IsField reports whether a table of a section, such as "nodes" or "edges", may have a column of this name in the newest format.
func IsField(section, name string) bool {
	if sections[section] == nil {
		return false
	}
	_, known := newBinder(sections[section], &record{}, nil, Version).byHeading(name)
	return known
}

// headingKey reduces a heading to what identifies it, without its case, separators or unit.
func headingKey(heading string) string {
	key, _ := table.SplitHeading(heading)
	return squeeze(key)
}
