package loader

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// Override sets the value at a path such as edges.p1.capacity.
type Override struct {
	Path  string
	value value
}

// NewOverride reads a value as it would be written in a study. Origin names it in messages.
func NewOverride(origin, path, written string) (Override, error) {
	source := &diag.Source{File: origin}
	o := Override{Path: table.Clean(path), value: text(table.Clean(strings.ToValidUTF8(written, "\uFFFD")), diag.Pos{Source: source})}
	var err error
	switch written = o.value.text; {
	case written == "null":
		o.value.shape, o.value.text = absent, ""
	case written == "":
		err = diag.Errorf(o.value.pos, "the value is empty; give one, or null to remove the key")
	case strings.ContainsAny(written[:1], `[{"'`):
		o.value, err = parseText(source, written)
	}
	return o, err
}

// ParseOverrides reads assignments of the form PATH=VALUE. Messages put prefix before each.
func ParseOverrides(prefix string, assignments []string) ([]Override, error) {
	var problems diag.List
	var overrides []Override
	for _, assignment := range assignments {
		path, written, ok := strings.Cut(assignment, "=")
		if !ok {
			problems.Addf(diag.At(prefix+assignment, 0), "write PATH=VALUE, such as edges.p1.capacity=10")
			continue
		}
		o, err := NewOverride(prefix+assignment, path, written)
		problems.Add(diag.Pos{}, err)
		overrides = append(overrides, o)
	}
	return overrides, problems.Err()
}

// With returns the document with overrides applied in order. Those that may concern
// the rows of a table, or the copies of a row, wait under the `set` key until the tables are read.
func (d *Document) With(overrides ...Override) (*Document, error) {
	var problems diag.List
	root, typeChanges := d.root, slices.Clip(d.typeChanges)
	for _, o := range overrides {
		section, _, deep := strings.Cut(o.Path, ".")
		waiting := root.get("set")
		if deep && table.Key(section) == "types" {
			typeChanges = append(typeChanges, o)
		}
		if deep && sections[table.Key(section)] != nil && (usesTables(root) || usesCounts(root)) || waiting.shape == mapping && slices.Contains(waiting.keys, o.Path) {
			waiting = waiting.without(func(path string) bool { return path == o.Path })
			waiting.add(o.Path, o.value)
			root = root.with("set", waiting)
			continue
		}
		root = o.apply(root, &problems)
	}
	changed := &Document{withDefaults(root), d.inputs, typeChanges}
	return changed, errors.Join(problems.Err(), changed.checkVersion())
}

func (o Override) apply(root value, problems *diag.List) value {
	p := patcher{root: root, value: o.value}
	changed, err := p.inMapping(root, studyForm, strings.Split(o.Path, "."))
	if err != nil {
		problems.Addf(o.value.pos, "cannot set %s: %v", o.Path, err)
		return root
	}
	return changed
}

// patcher copies the values along one path and replaces the last. It notes what it replaced.
type patcher struct {
	root, value value
	old         value
	kind        kind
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
		if p.kind = target.kind; spelling == key {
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
		if changed, err = p.inRows(current, target.inner, rest); err != nil {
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
	return v.with(key, changed), err
}

// effective returns the field of a row, or else of its type, that has the role of key.
func (p *patcher) effective(row value, key string) (spelling string, v value) {
	holders := []value{row}
	types := p.root.get("types")
	if i := slices.Index(types.keys, row.get("type").text); i >= 0 {
		holders = append(holders, types.items[i])
	}
	for _, holder := range holders {
		for own, field := range holder.fields() {
			if own = table.Key(own); role(own) == role(key) && field.shape != absent {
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
	if rows = rows.withItem(i, row); err == nil {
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

// choose finds the longest id at the start of path, since an id may itself have dots.
func choose(ids []string, f *form, path []string) (index int, rest []string, err error) {
	for n := len(path); n > 0; n-- {
		if index = slices.Index(ids, strings.Join(path[:n], ".")); index >= 0 {
			return index, path[n:], nil
		}
	}
	return 0, nil, fmt.Errorf("there is no %s %q; %s", f.noun, path[0], diag.SuggestFrom(path[0], ids))
}
