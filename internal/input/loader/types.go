package loader

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/table"
)

// readTypes checks each type once, under its own name, and keeps only the fields that are sound.
func (d *decoder) readTypes(types value) {
	d.typeNames = model.NewNames("type", len(types.keys))
	for id, v := range types.fields() {
		d.typeNames.Add(id)
		if v.shape == absent {
			v.shape = mapping
		}
		before := d.problems.Len()
		r := openRecord(&d.problems, v, typeForm, id)
		d.node(r)
		d.edgeFields(r)
		d.noteMoney(r)
		d.modeFields(r, model.None)
		r.count("count", 0, table.MaxRows, 0)
		d.eachMode(r, func(m *record) { d.modeFields(m, model.None) })
		if d.problems.Len() > before {
			r = nil
		}
		d.types = append(d.types, r)
	}
}

// inherit adds the fields of a row's type that the row leaves out. It returns false if the type is unusable.
func (d *decoder) inherit(r *record, f *form) bool {
	if r.find("type") == nil {
		return true
	}
	if len(d.types) == 0 && r.posOf("type").Column > 0 {
		r.failf(r.posOf("type"), "the study has no types; define them under `types`, or ignore the column with `columns: {type: null}`")
		return false
	}
	i := r.reference("type", d.typeNames)
	if i == model.None || d.types[i] == nil {
		return false
	}
	d.countShadowed(r, i)
	for _, e := range d.types[i].entries {
		if _, fits := f.field(e.key); !fits && e.key != "directed" {
			r.failf(r.posOf("type"), "its type gives %s, which is not a field of %ss; use another type", e.key, f.noun)
		} else if fits && r.find(role(e.key)) == nil {
			r.entries = append(r.entries, e)
		}
	}
	return true
}

// typeChange is an override of a type's field, with a count of the type's rows and of those that it cannot reach.
type typeChange struct {
	path, key      string
	swept          bool
	index          int
	rows, shadowed int
}

// watchTypes finds the type and the field that each override concerns.
func (d *decoder) watchTypes(ids []string, overrides []Override) {
	for _, o := range overrides {
		i, rest, err := choose(ids, typeForm, strings.Split(o.Path, ".")[1:])
		if err == nil && len(rest) > 0 && !slices.ContainsFunc(d.typeChanges, func(c *typeChange) bool { return c.path == o.Path }) {
			d.typeChanges = append(d.typeChanges, &typeChange{path: o.Path, key: table.Key(rest[0]), swept: o.value.pos.Source == d.study.Pos.Source, index: i})
		}
	}
}

func (d *decoder) countShadowed(r *record, typeIndex int) {
	for _, c := range d.typeChanges {
		if c.index != typeIndex {
			continue
		}
		if c.rows++; r.find(role(c.key)) != nil {
			c.shadowed++
		}
	}
}

// warnOfShadowed speaks of a sweep's change that misses some rows, and of any change that misses them all.
func (d *decoder) warnOfShadowed() {
	for _, c := range d.typeChanges {
		switch pos := d.types[c.index].pos; {
		case c.rows == 0:
			d.warnings.Addf(pos, "changing %s has no effect, since no row has that type", c.path)
		case c.shadowed == c.rows:
			d.warnings.Addf(pos, "changing %s has no effect, since every row of that type overrides it with its own %s; "+
				"remove it from the rows, or change them instead", c.path, role(c.key))
		case c.shadowed > 0 && c.swept:
			d.warnings.Addf(pos, "changing %s does not reach %d of the type's %d rows, which override it with their own %s", c.path, c.shadowed, c.rows, role(c.key))
		}
	}
}

// typeOf returns the name of a row's type as the study defines it, which a table may spell as 1.0.
func (d *decoder) typeOf(r *record) string {
	if e := r.find("type"); e != nil {
		if i, known := d.typeNames.Lookup(e.text); known && d.types[i] != nil {
			return d.types[i].id
		}
	}
	return ""
}
