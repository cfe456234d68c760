package loader

import (
	"fmt"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// patcher copies the values along one path and replaces the last. Afterwards old and kind describe what was there.
type patcher struct {
	root, value value
	old         value
	kind        kind
}

// lookUp returns the value at a path, and its kind. A bad path is reported when it is set.
func lookUp(root value, path string) (value, kind) {
	p := patcher{root: root}
	if _, err := p.inMapping(root, studyForm, strings.Split(path, ".")); err != nil {
		return value{}, durationKind
	}
	return p.old, p.kind
}

func (p *patcher) inMapping(v value, f *form, path []string) (value, error) {
	key, rest := table.Key(path[0]), path[1:]
	target, ok := f.field(key)
	if !ok && f == studyForm && len(rest) > 0 {
		return v, fmt.Errorf("a study has no key %q; %s (a path starts with its section, as in types.pump.mttr or nodes.A.capacity)",
			path[0], diag.SuggestFrom(key, f.keys()))
	} else if !ok {
		return v, fmt.Errorf("a %s has no key %q; %s", f.noun, path[0], diag.SuggestFrom(key, f.keys()))
	}
	spelling, current := p.effective(v, key)
	changed, err := p.value, error(nil)
	switch {
	case len(rest) == 0:
		p.kind = target.kind
		if spelling == key {
			p.old = current
		}
		if f == profileForm && (key == "values" || key == "file") {
			v = v.without(func(other string) bool {
				return table.Key(other) == "values" || key == "values" && table.Key(other) != "step"
			})
		}
		if f == lawForm && key == "dist" && familyName(current.text) != familyName(p.value.text) {
			v = v.without(func(other string) bool { return !usesParameter(p.value.text, other) })
		}
	case target.kind == namedKind:
		changed, err = p.inNamed(current, target.inner, rest)
	case target.kind == sectionKind:
		changed, err = p.inRows(current, target.inner, rest)
		if err != nil {
			return p.inModeTable(path, err)
		}
	case target.kind == rowsKind:
		changed, err = p.inRows(current, target.inner, rest)
	case target.block() != nil:
		changed, err = p.inMapping(asMapping(spelling, current), target.block(), rest)
		if changed.pos.Source == nil {
			changed.pos = p.value.pos
		}
	default:
		err = fmt.Errorf("%s has no parts; set it whole", key)
	}
	return v.replacing(func(own string) bool { return role(own) == role(key) }, key, changed), err
}

// effective returns the field of a row, or else of its type, that is key or a synonym of it.
func (p *patcher) effective(row value, key string) (spelling string, v value) {
	holders := []value{row}
	types := p.root.get("types")
	if i := slices.Index(types.keys, row.get("type").text); i >= 0 {
		holders = append(holders, types.items[i])
	}
	for _, holder := range holders {
		for own, field := range holder.fields() {
			if own := table.Key(own); role(own) == role(key) && field.shape != absent {
				return own, field
			}
		}
	}
	return key, value{}
}

func (p *patcher) inNamed(v value, f *form, path []string) (value, error) {
	i, rest, err := choose(v.keys, f, path)
	if err != nil {
		return v, err
	}
	item, err := p.inItem(v.items[i], f, rest)
	return v.withItem(i, item), err
}

func (p *patcher) inRows(v value, f *form, path []string) (value, error) {
	rows := value{shape: list, items: v.elements(), pos: v.pos}
	ids := rowIDs(rows.items, f)
	if f == nodeForm || f == edgeForm {
		rows.items, ids = p.withException(rows.items, ids, path)
	}
	i, rest, err := choose(ids, f, path)
	if err != nil {
		return v, err
	}
	row, err := p.inItem(rows.items[i], f, rest)
	if f == edgeForm && row.shape == mapping && row.get("id").shape == absent {
		row = row.with("id", text(ids[i], row.pos)) // it keeps its random streams if its ends change
	}
	if old := rows.items[i]; old.isException {
		if row.shape == absent {
			row = old.with("count", text("0", old.pos))
		}
		return rows.withItem(i, asException(row, ids[i])), err
	}
	rows = rows.withItem(i, row)
	if err == nil {
		err = p.inExceptions(rows.items, ids, f, ids[i], rest)
	}
	if row.shape == absent {
		rows.items = slices.Delete(rows.items, i, i+1)
	}
	return rows, err
}

func (p *patcher) inItem(item value, f *form, path []string) (value, error) {
	if len(path) == 0 {
		p.kind = nestedKind
		return p.value, nil
	}
	if f == seriesForm {
		item = asReference(item)
	}
	return p.inMapping(item, f, path)
}

// inModeTable retries nodes.ID.modes.MODE among the modes listed apart from their components.
func (p *patcher) inModeTable(path []string, notFound error) (value, error) {
	if at := slices.Index(path, "modes"); at > 1 {
		for _, component := range [][]string{path[1:at], path[:at]} {
			if modes, err := p.inRows(p.root.get("modes"), modeRowForm, slices.Concat(component, path[at+1:])); err == nil {
				return p.root.with("modes", modes), nil
			}
		}
	}
	return p.root, notFound
}

// withException adds an exception if the path names one copy of a row, and no row has that id yet.
func (p *patcher) withException(rows []value, ids, path []string) ([]value, []string) {
	for length := len(path); length > 0; length-- {
		id := strings.Join(path[:length], ".")
		if slices.Contains(ids, id) {
			break
		}
		stem, n := splitCopyID(id)
		if i := slices.Index(ids, stem); n > 0 && i >= 0 && !rows[i].isException {
			if count, _ := countsIn(p.root)(&rows[i]); uint64(n) <= count {
				return append(slices.Clip(rows), asException(rows[i].with("count", text("1", rows[i].pos)), id)), append(ids, id)
			}
		}
	}
	return rows, ids
}

func asException(row value, id string) value {
	row = row.with("id", text(id, row.pos))
	row.isException = true
	return row
}

// inExceptions repeats a change to a row in each of its exceptions. It changes rows in place.
func (p *patcher) inExceptions(rows []value, ids []string, f *form, stem string, path []string) error {
	if len(path) > 0 && table.Key(path[0]) == "count" {
		return nil
	}
	for i, id := range ids {
		if own, _ := splitCopyID(id); !rows[i].isException || own != stem {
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
