package loader

import (
	"errors"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/datafile"
	"github.com/availsim/availsim/internal/input/decode"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/tree"
)

// Changes take effect in the order given. One is written into the study if that loses nothing. The others wait,
// and are made each time that the tables have been read; a frozen study has them under `set`.

// With returns the document with overrides applied in order, after those that it has.
func (d *Document) With(overrides ...Override) (*Document, error) {
	q := d.newQueue()
	for _, o := range overrides {
		q.add(o, q.canWriteIn)
	}
	return q.document()
}

// withOwnSet takes up the changes under the study's `set`. Only settings and blocks are written in.
func (d *Document) withOwnSet() (*Document, error) {
	q := d.newQueue()
	q.inOwnSet = true
	q.takeSet()
	return q.document()
}

// queue sorts changes into those that are written in and those that wait.
type queue struct {
	Document
	editor   *editor
	problems diag.List
	// held has the topics in which a change waits, so that later ones must too.
	held map[string]bool
	// expands is nil until it is known whether the study has tables or counts.
	expands  *bool
	inOwnSet bool
}

func (d *Document) newQueue() *queue {
	q := &queue{Document: *d, editor: newEditor(d.root)}
	q.typeChanges = slices.Clip(d.typeChanges)
	q.setWaiting(slices.Clip(d.waiting))
	return q
}

func (q *queue) setWaiting(waiting []Override) {
	q.waiting, q.held = waiting, map[string]bool{}
	for _, o := range waiting {
		q.held[topicOf(schema.ParsePath(o.Path))] = true
	}
}

// topicOf is the same for any two paths whose order can matter.
func topicOf(path schema.Path) string {
	if top := path[0].Field(); top != "edges" && top != "modes" && top != "types" {
		return top
	}
	return "nodes"
}

func (q *queue) document() (*Document, error) {
	d := q.Document
	d.root, d.spareTypes = schema.WithDefaults(q.editor.study()), slices.Concat(d.spareTypes, q.editor.formerTypes)
	return &d, errors.Join(q.problems.Err(), d.checkVersion())
}

// takeSet moves the changes under `set` into the queue. One that is no mapping, or list of them, stays for resolve to report.
func (q *queue) takeSet() {
	set := q.editor.root.Get("set")
	if !isSet(set) {
		return
	}
	for _, changes := range set.Elements() {
		for path, v := range changes.Fields() {
			q.editor.root = q.editor.root.With("set", tree.Value{})
			q.add(Override{path, v}, func(path schema.Path, _ tree.Value) bool { return q.editor.list(path[0].Key()) == nil })
		}
	}
}

func isSet(set tree.Value) bool {
	return !slices.ContainsFunc(set.Elements(), func(changes tree.Value) bool { return changes.Shape != tree.Mapping })
}

// add takes one change. canWriteIn judges a path into some part of the study, if nothing that it must follow waits.
func (q *queue) add(o Override, canWriteIn func(schema.Path, tree.Value) bool) {
	path := schema.ParsePath(o.Path)
	top, whole := path[0].Key(), len(path) == 1
	if top == "types" && !whole {
		swept := o.value.Pos.Source == q.root.Pos.Source && !q.inOwnSet
		q.typeChanges = append(q.typeChanges, decode.TypeChange{Path: o.Path, Swept: swept})
	}
	var writeIn bool
	switch {
	case !schema.IsSetting(top):
		writeIn = !q.inOwnSet // the study's own bad paths are listed with its other problems
	case whole && top == "types" && q.inOwnSet: // so that a frozen study is frozen again as it was
	case whole:
		writeIn = q.dropCovered(top)
	default:
		writeIn = !q.held[topicOf(path)] && canWriteIn(path, o.value)
	}
	if !writeIn {
		q.waiting, q.held[topicOf(path)] = append(q.waiting, o), true
		return
	}
	q.editor.apply(o, &q.problems)
	if whole {
		q.expands = nil
	}
	if whole && top == "set" {
		q.setWaiting(nil)
		q.takeSet()
	}
}

// dropCovered forgets the waiting changes within a top-level key that is to be replaced.
// It returns false if others could reach into that key, or depend on it.
func (q *queue) dropCovered(top string) (free bool) {
	if !q.held[topicOf(schema.Path{{Text: top}})] {
		return true
	}
	if top == "types" {
		return false
	}
	crosses := func(o Override) bool { // it may name a component, and yet change the table of modes
		path := schema.ParsePath(o.Path)
		return modesAt(path) > 0 && (top == "modes" || top == path[0].Key())
	}
	if slices.ContainsFunc(q.waiting, crosses) {
		return false
	}
	q.setWaiting(slices.DeleteFunc(slices.Clone(q.waiting), func(o Override) bool { return schema.ParsePath(o.Path)[0].Key() == top }))
	return true
}

// canWriteIn is false for a change that needs the tables, or that a study file could not tell from a row's own field.
func (q *queue) canWriteIn(path schema.Path, value tree.Value) bool {
	if schema.Sections[path[0].Key()] == nil {
		return true
	}
	if q.expands == nil {
		root := q.editor.study()
		q.expands = new(datafile.UsesTables(root) || usesCounts(root))
	}
	if *q.expands {
		return false
	}
	o, err := q.editor.try(path, value)
	return err != nil || !o.at.isNewCopy && o.at.row.Get("type").Shape == tree.Absent
}

func usesCounts(root tree.Value) bool {
	countOf := schema.CountsIn(root)
	return slices.ContainsFunc([]tree.Value{root.Get("nodes"), root.Get("edges")}, func(section tree.Value) bool {
		return slices.ContainsFunc(section.Elements(), func(row tree.Value) bool { _, counted := countOf(&row); return counted })
	})
}

// asSet writes changes as the value of `set`: one mapping, or a list of them if a path comes again.
func asSet(changes []Override) tree.Value {
	sets, seen := []tree.Value{{Shape: tree.Mapping}}, map[string]bool{}
	for _, o := range changes {
		if seen[o.Path] {
			sets, seen = append(sets, tree.Value{Shape: tree.Mapping}), map[string]bool{}
		}
		seen[o.Path] = true
		sets[len(sets)-1].Add(o.Path, o.value)
	}
	if len(sets) == 1 {
		return sets[0]
	}
	return tree.Value{Shape: tree.List, Items: sets}
}

// beforeItsRows returns where to put a change among those of the other parts of a sweep or a search, which have no order:
// last, unless it is to a type and would undo one that is to a row.
func beforeItsRows(path string, others int, pathOf func(i int) string) int {
	own := schema.ParsePath(path)
	if len(own) < 2 || own[0].Key() != "types" {
		return others
	}
	for i := range others {
		other := schema.ParsePath(pathOf(i))
		if top := other[0].Key(); top != "nodes" && top != "edges" || len(other) < 3 {
			continue
		}
		sameField := func(a schema.Segment) bool {
			return slices.ContainsFunc(other[2:], func(b schema.Segment) bool { return a.Field() == b.Field() })
		}
		if len(own) == 2 || slices.ContainsFunc(own[2:], sameField) {
			return i
		}
	}
	return others
}
