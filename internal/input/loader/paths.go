package loader

import (
	"fmt"
	"slices"

	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// patcher copies the values along one path and replaces the last. Afterwards old and kind describe what was there.
type patcher struct {
	value tree.Value
	old   tree.Value
	kind  schema.Kind
}

// inMapping follows a path from a mapping, which takes from defaults the fields that it lacks.
func (p *patcher) inMapping(v, defaults tree.Value, f *schema.Form, path schema.Path) (tree.Value, error) {
	key, rest := path[0].Key(), path[1:]
	target, ok := f.Field(key)
	if !ok && f == schema.StudyForm && len(rest) > 0 {
		return v, fmt.Errorf("a study has no key %q; %s (a path starts with its section, as in types.pump.mttr or nodes.A.capacity)",
			path[0].Text, f.UnknownKeyRemedy(key))
	} else if !ok {
		return v, fmt.Errorf("a %s has no key %q; %s", f.Noun, path[0].Text, f.UnknownKeyRemedy(key))
	}
	if f == schema.LawForm {
		v, key = schema.Respell(v, key)
	}
	spelling, current := fieldOf(v, key)
	if current.Shape == tree.Absent {
		spelling, current = fieldOf(defaults, key)
	}
	changed, err := p.value, error(nil)
	switch {
	case len(rest) == 0:
		p.kind = target.Kind
		if spelling == key {
			p.old = current
		}
		if f == schema.ProfileForm && (key == "values" || key == "file") {
			v = v.Without(func(other string) bool {
				return table.Key(other) == "values" || key == "values" && table.Key(other) != "step"
			})
		}
		if f == schema.LawForm && key == "dist" && schema.FamilyName(current.Text) != schema.FamilyName(p.value.Text) {
			v = v.Without(func(other string) bool { return !schema.UsesParameter(p.value.Text, other) })
		}
	case target.Kind == schema.RowsKind:
		changed, err = p.inRows(current, target.Inner, rest)
	case target.Block() != nil:
		changed, err = p.inMapping(schema.AsMapping(spelling, current), tree.Value{}, target.Block(), rest)
		if changed.Pos.Source == nil {
			changed.Pos = p.value.Pos
		}
	default:
		err = fmt.Errorf("%s has no parts; set it whole", key)
	}
	return v.Replacing(func(own string) bool { return schema.Canonical(own) == schema.Canonical(key) }, key, changed), err
}

// fieldOf returns the field of a mapping that is key or a synonym of it.
func fieldOf(v tree.Value, key string) (spelling string, field tree.Value) {
	for written, field := range v.Fields() {
		if own := table.Key(written); schema.Canonical(own) == schema.Canonical(key) && field.Shape != tree.Absent {
			return own, field
		}
	}
	return key, tree.Value{}
}

// inRows follows a path into a list that lies within a row or a block.
func (p *patcher) inRows(v tree.Value, f *schema.Form, path schema.Path) (tree.Value, error) {
	rows := newRowList(v, f)
	at, err := rows.locate(path, nil)
	if err != nil {
		return v, err
	}
	row, err := p.inItem(at.row, tree.Value{}, f, at.rest)
	rows.put(at.index, row)
	return rows.value(), err
}

func (p *patcher) inItem(item, defaults tree.Value, f *schema.Form, path schema.Path) (tree.Value, error) {
	if len(path) == 0 {
		p.kind = schema.NestedKind
		return p.value, nil
	}
	if f == schema.SeriesForm {
		item = schema.AsReference(item)
	}
	return p.inMapping(item, defaults, f, path)
}

// modesAt returns where the key modes follows a component's id in a path from the top, or -1.
func modesAt(path schema.Path) int {
	at := slices.IndexFunc(path, func(s schema.Segment) bool { return !s.Quoted && s.Key() == "modes" })
	if at < 2 {
		return -1
	}
	return at
}
