package loader

import (
	"maps"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// editor makes changes to a study one after another, and looks up paths. The study that it was given stays as it is.
type editor struct {
	// root is out of date under the keys of lists, until study is called.
	root  tree.Value
	lists map[string]*rowList
	// amendments holds, for rows with a type, the changes to fields that they would otherwise take from it.
	amendments map[rowRef][]amendment
	// amended lists, by type, the rows that have had any.
	amended map[string]map[rowRef]bool
	// formerTypes are those that a change took from a row.
	formerTypes []string
}

type rowRef struct {
	list  *rowList
	index int
}

func newEditor(root tree.Value) *editor {
	return &editor{root: root, lists: map[string]*rowList{}, amendments: map[rowRef][]amendment{}, amended: map[string]map[rowRef]bool{}}
}

// study returns the study with the changes so far.
func (e *editor) study() tree.Value {
	root := e.root
	for _, key := range slices.Sorted(maps.Keys(e.lists)) {
		if l := e.lists[key]; l.owned {
			root = root.With(key, l.value())
		}
	}
	return root
}

// list returns the rows under a top-level key, or nil if it holds none.
func (e *editor) list(key string) *rowList {
	if e.lists[key] == nil {
		f, known := schema.StudyForm.Field(key)
		if !known || f.Inner == nil || f.Kind == schema.BlockKind {
			return nil
		}
		e.lists[key] = newRowList(e.root.Get(key), f.Inner)
	}
	return e.lists[key]
}

func (l *rowList) holdsComponents() bool {
	return l.form == schema.NodeForm || l.form == schema.EdgeForm
}

// typeOf returns the name and the fields of a row's type. A table may spell the name 1 as 1.0.
func (e *editor) typeOf(row tree.Value) (name string, fields tree.Value) {
	written := row.Get("type").Text
	if written == "" {
		return "", tree.Value{}
	}
	types := e.list("types")
	for _, name := range []string{written, table.WholeName(written), written + ".0"} {
		if i := types.find(name); i >= 0 {
			return name, types.rows[i]
		}
	}
	return written, tree.Value{}
}

func (e *editor) countOf(row tree.Value) uint64 {
	count := row.Get("count")
	if count.Shape == tree.Absent {
		_, fields := e.typeOf(row)
		count = fields.Get("count")
	}
	n, _ := quantity.Count(count.Text) // decoding reports the problem
	return n
}

// outcome is a change that has been worked out but not yet made. list is nil if changed is the whole study.
type outcome struct {
	patcher
	list    *rowList
	at      place
	changed tree.Value
}

// try works out a change, and leaves the study as it is.
func (e *editor) try(path schema.Path, value tree.Value) (o outcome, err error) {
	if len(path) == 1 || e.list(path[0].Key()) == nil {
		o.value = value
		root := e.root
		if l := e.lists[path[0].Key()]; l != nil && l.owned {
			root = root.With(path[0].Key(), l.value())
		}
		o.changed, err = o.inMapping(root, tree.Value{}, schema.StudyForm, path)
		return o, err
	}
	o, err = e.tryRow(e.list(path[0].Key()), path[1:], value)
	if at := modesAt(path); err != nil && at > 0 && at < len(path)-1 { // the mode may be listed apart from its component
		section := schema.Path{{Text: path[0].Key()}}
		for _, component := range []schema.Path{path[1:at], slices.Concat(section, path[1:at])} {
			if apart, notThere := e.tryRow(e.list("modes"), slices.Concat(component, path[at+1:]), value); notThere == nil {
				return apart, nil
			}
		}
	}
	return o, err
}

func (e *editor) tryRow(l *rowList, path schema.Path, value tree.Value) (o outcome, err error) {
	var countOf func(tree.Value) uint64
	if l.holdsComponents() {
		countOf = e.countOf
	}
	o.value, o.list = value, l
	o.at, err = l.locate(path, countOf)
	if err != nil {
		return o, err
	}
	_, defaults := e.typeOf(o.at.row)
	o.changed, err = o.inItem(o.at.row, defaults, l.form, o.at.rest)
	return o, err
}

// lookUp returns the value at a path, and its kind. A bad path is reported when it is set.
func (e *editor) lookUp(path string) (tree.Value, schema.Kind) {
	o, err := e.try(schema.ParsePath(path), tree.Value{})
	if err != nil {
		return tree.Value{}, schema.DurationKind
	}
	return o.old, o.kind
}

// apply makes a change, or reports why it cannot.
func (e *editor) apply(change Override, problems *diag.List) {
	path := schema.ParsePath(change.Path)
	o, err := e.try(path, change.value)
	switch {
	case err != nil:
	case o.list == nil:
		e.root = o.changed
		delete(e.lists, path[0].Key())
		if path[0].Key() == "types" {
			for name := range e.amended {
				e.followType(name, nil, change.value)
			}
		}
	case o.list.holdsComponents():
		err = e.changeComponent(o)
	default:
		o.list.put(o.at.index, o.changed)
		if o.list.form == schema.TypeForm {
			e.followType(o.at.id, o.at.rest, change.value)
		}
	}
	if err != nil {
		problems.Addf(change.value.Pos, "cannot set %s: %v", change.Path, err)
	}
}

// changeComponent changes a node or an edge, and those of its copies that have rows of their own.
func (e *editor) changeComponent(o outcome) error {
	l, ref, path := o.list, rowRef{o.list, o.at.index}, o.at.rest
	if o.at.isNewCopy {
		stem := ref
		ref.index = l.addException(o.at.row, o.at.id)
		e.setAmendments(ref, slices.DeleteFunc(slices.Clone(e.amendments[stem]), func(a amendment) bool { return a.field() == "count" }))
	}
	e.replace(ref, o.changed, path, o.value)
	if o.at.row.IsException || len(path) > 0 && path[0].Key() == "count" {
		return nil
	}
	copies, stem := l.exceptions[o.at.id], l.ids[ref.index]
	for _, i := range copies {
		_, n := schema.SplitCopyID(l.ids[i])
		switch {
		case len(path) == 0:
			e.forget(rowRef{l, i}, l.rows[i])
			l.put(i, tree.Value{})
		case path[0].Key() == "id":
			l.put(i, asException(l.rows[i], schema.CopyID(stem, n)))
		default:
			row, err := e.patched(l.form, l.rows[i], path, o.value)
			if err != nil {
				return err
			}
			e.replace(rowRef{l, i}, row, path, o.value)
		}
	}
	if copies != nil {
		delete(l.exceptions, o.at.id)
	}
	if copies != nil && len(path) > 0 {
		l.exceptions[stem] = copies
	}
	return nil
}

func (e *editor) patched(f *schema.Form, row tree.Value, path schema.Path, value tree.Value) (tree.Value, error) {
	_, defaults := e.typeOf(row)
	p := patcher{value: value}
	return p.inMapping(row, defaults, f, path)
}

// replace puts in place the row that results from setting a path within it.
func (e *editor) replace(ref rowRef, row tree.Value, path schema.Path, value tree.Value) {
	old := ref.list.rows[ref.index]
	ref.put(row)
	if name, _ := e.typeOf(old); name != "" && row.Get("type").Text != old.Get("type").Text {
		e.formerTypes = append(e.formerTypes, name)
	}
	e.noteChange(ref, old, amendment{path, value})
}

// put keeps an exception one. If it is removed, it stays with a count of 0.
func (ref rowRef) put(row tree.Value) {
	if old := ref.list.rows[ref.index]; old.IsException {
		if row.Shape == tree.Absent {
			row = old.With("count", tree.Text("0", old.Pos))
		}
		row = asException(row, ref.list.ids[ref.index])
	}
	ref.list.put(ref.index, row)
}
