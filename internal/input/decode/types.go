package decode

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// typeTable holds the study's types, and passes their fields on to rows.
type typeTable struct {
	draft
	names *model.Names
	// records is in the order of names, with nil for a type that has a problem.
	records []*schema.Record
	changes []*typeChange
}

// read checks each type once, under its own name, and keeps only the fields that are valid.
func (tt *typeTable) read(types tree.Value, check func(r *schema.Record)) {
	tt.names = model.NewNames("type", len(types.Keys))
	for id, v := range types.Fields() {
		tt.names.Add(id)
		if v.Shape == tree.Absent {
			v.Shape = tree.Mapping
		}
		before := tt.problems.Len()
		r := schema.Open(tt.problems, v, schema.TypeForm, id)
		check(r)
		if tt.problems.Len() > before {
			r = nil
		}
		tt.records = append(tt.records, r)
	}
}

// inherit adds the fields of a row's type that the row leaves out. It returns false if the type is unusable.
func (tt *typeTable) inherit(r *schema.Record, f *schema.Form) bool {
	if r.Find("type") == nil {
		return true
	}
	if len(tt.records) == 0 && r.PosOf("type").Column > 0 {
		r.Failf(r.PosOf("type"), "the study has no types; define them under `types`, or ignore the column with `columns: {type: null}`")
		return false
	}
	i := r.Reference("type", tt.names)
	if i == model.None || tt.records[i] == nil {
		return false
	}
	tt.countShadowed(r, i)
	for _, e := range tt.records[i].Entries {
		if _, fits := f.Field(e.Key); !fits && e.Key != "directed" {
			r.Failf(r.PosOf("type"), "its type gives %s, which is not a field of %ss; use another type", e.Key, f.Noun)
		} else if fits && r.Find(schema.Canonical(e.Key)) == nil {
			r.Entries = append(r.Entries, e)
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

// watch finds the type and the field that each override concerns.
func (tt *typeTable) watch(ids []string, overrides []TypeChange) {
	for _, o := range overrides {
		i, rest, err := schema.ChooseID(ids, schema.TypeForm, strings.Split(o.Path, ".")[1:])
		if err == nil && len(rest) > 0 && !slices.ContainsFunc(tt.changes, func(c *typeChange) bool { return c.path == o.Path }) {
			tt.changes = append(tt.changes, &typeChange{path: o.Path, key: table.Key(rest[0]), swept: o.Swept, index: i})
		}
	}
}

func (tt *typeTable) countShadowed(r *schema.Record, typeIndex int) {
	for _, c := range tt.changes {
		if c.index != typeIndex {
			continue
		}
		c.rows++
		if r.Find(schema.Canonical(c.key)) != nil {
			c.shadowed++
		}
	}
}

// warnOfShadowed warns of a sweep's change that misses some rows, and of any change that misses them all.
func (tt *typeTable) warnOfShadowed() {
	for _, c := range tt.changes {
		switch pos := tt.records[c.index].Pos; {
		case c.rows == 0:
			tt.warnAt(pos, "changing %s has no effect, since no row has that type", c.path)
		case c.shadowed == c.rows:
			tt.warnAt(pos, "changing %s has no effect, since every row of that type overrides it with its own %s; "+
				"remove it from the rows, or change them instead", c.path, schema.Canonical(c.key))
		case c.shadowed > 0 && c.swept:
			tt.warnAt(pos, "changing %s does not reach %d of the type's %d rows, which override it with their own %s", c.path, c.shadowed, c.rows, schema.Canonical(c.key))
		}
	}
}

// nameOf returns the name of a row's type as the study defines it, which a table may spell as 1.0.
func (tt *typeTable) nameOf(r *schema.Record) string {
	if e := r.Find("type"); e != nil {
		if i, known := tt.names.Lookup(e.Text); known && tt.records[i] != nil {
			return tt.records[i].ID
		}
	}
	return ""
}
