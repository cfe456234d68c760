package loader

import (
	"fmt"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// patcher copies the values along one path and replaces the last. Afterwards old and kind describe what was there.
type patcher struct {
	root, value tree.Value
	old         tree.Value
	kind        schema.Kind
}

// lookUp returns the value at a path, and its kind. A bad path is reported when it is set.
func lookUp(root tree.Value, path string) (tree.Value, schema.Kind) {
	p := patcher{root: root}
	if _, err := p.inMapping(root, schema.StudyForm, strings.Split(path, ".")); err != nil {
		return tree.Value{}, schema.DurationKind
	}
	return p.old, p.kind
}

func (p *patcher) inMapping(v tree.Value, f *schema.Form, path []string) (tree.Value, error) {
	key, rest := table.Key(path[0]), path[1:]
	target, ok := f.Field(key)
	if !ok && f == schema.StudyForm && len(rest) > 0 {
		return v, fmt.Errorf("a study has no key %q; %s (a path starts with its section, as in types.pump.mttr or nodes.A.capacity)",
			path[0], diag.SuggestFrom(key, f.Keys()))
	} else if !ok {
		return v, fmt.Errorf("a %s has no key %q; %s", f.Noun, path[0], diag.SuggestFrom(key, f.Keys()))
	}
	spelling, current := p.effective(v, key)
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
	case target.Kind == schema.NamedKind:
		changed, err = p.inNamed(current, target.Inner, rest)
	case target.Kind == schema.SectionKind:
		changed, err = p.inRows(current, target.Inner, rest)
		if err != nil {
			return p.inModeTable(path, err)
		}
	case target.Kind == schema.RowsKind:
		changed, err = p.inRows(current, target.Inner, rest)
	case target.Block() != nil:
		changed, err = p.inMapping(schema.AsMapping(spelling, current), target.Block(), rest)
		if changed.Pos.Source == nil {
			changed.Pos = p.value.Pos
		}
	default:
		err = fmt.Errorf("%s has no parts; set it whole", key)
	}
	return v.Replacing(func(own string) bool { return schema.Canonical(own) == schema.Canonical(key) }, key, changed), err
}

// effective returns the field of a row, or else of its type, that is key or a synonym of it.
func (p *patcher) effective(row tree.Value, key string) (spelling string, v tree.Value) {
	holders := []tree.Value{row}
	types := p.root.Get("types")
	if i := slices.Index(types.Keys, row.Get("type").Text); i >= 0 {
		holders = append(holders, types.Items[i])
	}
	for _, holder := range holders {
		for own, field := range holder.Fields() {
			if own := table.Key(own); schema.Canonical(own) == schema.Canonical(key) && field.Shape != tree.Absent {
				return own, field
			}
		}
	}
	return key, tree.Value{}
}

func (p *patcher) inNamed(v tree.Value, f *schema.Form, path []string) (tree.Value, error) {
	i, rest, err := schema.ChooseID(v.Keys, f, path)
	if err != nil {
		return v, err
	}
	item, err := p.inItem(v.Items[i], f, rest)
	return v.WithItem(i, item), err
}

func (p *patcher) inRows(v tree.Value, f *schema.Form, path []string) (tree.Value, error) {
	rows := tree.Value{Shape: tree.List, Items: v.Elements(), Pos: v.Pos}
	ids := schema.RowIDs(rows.Items, f)
	if f == schema.NodeForm || f == schema.EdgeForm {
		rows.Items, ids = p.withException(rows.Items, ids, path)
	}
	i, rest, err := schema.ChooseID(ids, f, path)
	if err != nil {
		return v, err
	}
	row, err := p.inItem(rows.Items[i], f, rest)
	if f == schema.EdgeForm && row.Shape == tree.Mapping && row.Get("id").Shape == tree.Absent {
		row = row.With("id", tree.Text(ids[i], row.Pos)) // it keeps its random streams if its ends change
	}
	if old := rows.Items[i]; old.IsException {
		if row.Shape == tree.Absent {
			row = old.With("count", tree.Text("0", old.Pos))
		}
		return rows.WithItem(i, asException(row, ids[i])), err
	}
	rows = rows.WithItem(i, row)
	if err == nil {
		err = p.inExceptions(rows.Items, ids, f, ids[i], rest)
	}
	if row.Shape == tree.Absent {
		rows.Items = slices.Delete(rows.Items, i, i+1)
	}
	return rows, err
}

func (p *patcher) inItem(item tree.Value, f *schema.Form, path []string) (tree.Value, error) {
	if len(path) == 0 {
		p.kind = schema.NestedKind
		return p.value, nil
	}
	if f == schema.SeriesForm {
		item = schema.AsReference(item)
	}
	return p.inMapping(item, f, path)
}

// inModeTable retries nodes.ID.modes.MODE among the modes listed apart from their components.
func (p *patcher) inModeTable(path []string, notFound error) (tree.Value, error) {
	if at := slices.Index(path, "modes"); at > 1 {
		for _, component := range [][]string{path[1:at], path[:at]} {
			if modes, err := p.inRows(p.root.Get("modes"), schema.ModeRowForm, slices.Concat(component, path[at+1:])); err == nil {
				return p.root.With("modes", modes), nil
			}
		}
	}
	return p.root, notFound
}

// withException adds an exception if the path names one copy of a row, and no row has that id yet.
func (p *patcher) withException(rows []tree.Value, ids, path []string) ([]tree.Value, []string) {
	for length := len(path); length > 0; length-- {
		id := strings.Join(path[:length], ".")
		if slices.Contains(ids, id) {
			break
		}
		stem, n := schema.SplitCopyID(id)
		if i := slices.Index(ids, stem); n > 0 && i >= 0 && !rows[i].IsException {
			if count, _ := schema.CountsIn(p.root)(&rows[i]); uint64(n) <= count {
				return append(slices.Clip(rows), asException(rows[i].With("count", tree.Text("1", rows[i].Pos)), id)), append(ids, id)
			}
		}
	}
	return rows, ids
}

func asException(row tree.Value, id string) tree.Value {
	row = row.With("id", tree.Text(id, row.Pos))
	row.IsException = true
	return row
}

// inExceptions repeats a change to a row in each of its exceptions. It changes rows in place.
func (p *patcher) inExceptions(rows []tree.Value, ids []string, f *schema.Form, stem string, path []string) error {
	if len(path) > 0 && table.Key(path[0]) == "count" {
		return nil
	}
	for i, id := range ids {
		if own, _ := schema.SplitCopyID(id); !rows[i].IsException || own != stem {
			continue
		}
		if len(path) == 0 {
			rows[i] = asException(rows[i], "") // it now stands for no copy
			continue
		}
		again := *p
		row, err := again.inMapping(rows[i], f, path)
		if err != nil {
			return err
		}
		rows[i] = asException(row, id)
	}
	return nil
}
