package decode

import (
	"fmt"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/tree"
)

// typeTable holds the study's types, and passes their fields on to rows.
type typeTable struct {
	draft
	names *model.Names
	// records is in the order of names, with nil for a type that has a problem.
	records []*schema.Record
	// used and changes are in that order too.
	used    []bool
	changes [][]*typeChange
}

// read checks each type once, under its own name, and keeps only the fields that are valid.
func (tt *typeTable) read(types tree.Value, check func(r *schema.Record)) {
	tt.names = model.NewNames("type", len(types.Keys))
	tt.used, tt.changes = make([]bool, len(types.Keys)), make([][]*typeChange, len(types.Keys))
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
	tt.used[i] = true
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
func (tt *typeTable) watch(overrides []TypeChange) {
	for _, o := range overrides {
		for _, lead := range schema.ParsePath(o.Path)[1:].LeadingIDs(schema.TypeForm) {
			i, known := tt.names.Lookup(lead.ID)
			if !known {
				continue
			}
			if len(lead.Rest) > 0 {
				tt.changes[i] = append(tt.changes[i], &typeChange{path: o.Path, key: lead.Rest[0].Key(), swept: o.Swept, index: i})
			}
			break
		}
	}
}

func (tt *typeTable) countShadowed(r *schema.Record, typeIndex int) {
	for _, c := range tt.changes[typeIndex] {
		c.rows++
		if key := schema.Canonical(c.key); r.Find(key) != nil && !r.Value(key).FollowsType {
			c.shadowed++
		}
	}
}

// warnOfUnused warns of types that no row has, other than the spare ones and those that warnOfShadowed speaks of.
func (tt *typeTable) warnOfUnused(spare []string) {
	const mostWarnings = 10
	exempt := make([]bool, len(tt.records))
	for _, name := range spare {
		if i, known := tt.names.Lookup(name); known {
			exempt[i] = true
		}
	}
	var inUse []string
	var unused []*schema.Record
	for i, r := range tt.records {
		if tt.used[i] {
			inUse = append(inUse, r.ID)
		} else if !exempt[i] && tt.changes[i] == nil {
			unused = append(unused, r)
		}
	}
	for i, r := range unused[:min(len(unused), mostWarnings)] {
		message := fmt.Sprintf("%s: no row has this type, so it has no effect; add `type: %s` where it applies, or remove it", r.Name(), r.ID)
		if nearest, _ := diag.Nearest(r.ID, slices.Values(inUse)); nearest != "" {
			message += fmt.Sprintf("; the nearest in use is %q", nearest)
		}
		if i == mostWarnings-1 && len(unused) > mostWarnings {
			message += fmt.Sprintf(" (and %d more like it)", len(unused)-mostWarnings)
		}
		tt.warnAt(r.Pos, "%s", message)
	}
}

// warnOfShadowed warns of a sweep's change that misses some rows, and of any change that misses them all.
func (tt *typeTable) warnOfShadowed() {
	for _, c := range slices.Concat(tt.changes...) {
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
