package loader

import (
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/tree"
)

// rowList is a list of rows, or a mapping of named ones, open for changes. Many changes cost O(1) each.
type rowList struct {
	form  *schema.Form
	pos   diag.Pos
	named bool
	// rows is shared with the document until owned. A row keeps its index; one that is removed has an empty id.
	rows    []tree.Value
	ids     []string
	owned   bool
	removed map[int]bool

	// index is built only once there have been enough searches to pay for it.
	index    map[string]int
	repeated bool
	searches int
	// unnamed counts the edges with no id by their FROM-TO. It is nil until an id changes.
	unnamed map[string]int
	// exceptions lists, by the id of a row with a count, the rows that stand for single copies of it.
	exceptions map[string][]int
}

func newRowList(v tree.Value, f *schema.Form) *rowList {
	l := &rowList{form: f, pos: v.Pos, named: f == schema.TypeForm || f == schema.ProfileForm, removed: map[int]bool{}, exceptions: map[string][]int{}}
	if l.named {
		l.rows, l.ids = v.Items, v.Keys
		return l
	}
	l.rows = v.Elements()
	l.ids = schema.RowIDs(l.rows, f)
	for i := range l.rows {
		if l.rows[i].IsException {
			l.noteException(i)
		}
	}
	return l
}

func (l *rowList) noteException(i int) {
	stem, _ := schema.SplitCopyID(l.ids[i])
	l.exceptions[stem] = append(l.exceptions[stem], i)
}

// find returns the first row with an id, or -1.
func (l *rowList) find(id string) int {
	const plainSearches = 16
	l.searches++
	switch {
	case id == "":
		return -1
	case l.searches <= plainSearches:
		return slices.Index(l.ids, id)
	case l.index == nil:
		l.index = make(map[string]int, len(l.ids))
		for i := range l.ids {
			l.enter(i)
		}
	}
	if i, known := l.index[id]; known {
		return i
	}
	return -1
}

func (l *rowList) enter(i int) {
	if l.index == nil || l.ids[i] == "" {
		return
	}
	if first, taken := l.index[l.ids[i]]; taken {
		l.repeated, i = true, min(i, first)
	}
	l.index[l.ids[i]] = i
}

// place is the row that a path names, and the path within it.
type place struct {
	index int
	id    string
	row   tree.Value
	rest  schema.Path
	// isNewCopy is true for a copy that has no row of its own yet. index is then that of the row with the count.
	isNewCopy bool
}

// locate finds the row with the longest id at the start of a path. countOf is nil where rows have no copies.
func (l *rowList) locate(path schema.Path, countOf func(row tree.Value) uint64) (place, error) {
	for _, lead := range path.LeadingIDs(l.form) {
		if i := l.find(lead.ID); i >= 0 {
			return place{index: i, id: lead.ID, row: l.rows[i], rest: lead.Rest}, nil
		}
		stem, n := schema.SplitCopyID(lead.ID)
		if countOf == nil || n <= 0 {
			continue
		}
		if i := l.find(stem); i >= 0 && !l.rows[i].IsException && uint64(n) <= countOf(l.rows[i]) {
			row := asException(l.rows[i].With("count", tree.Text("1", l.rows[i].Pos)), lead.ID)
			return place{index: i, id: lead.ID, row: row, rest: lead.Rest, isNewCopy: true}, nil
		}
	}
	return place{}, schema.UnknownID{Form: l.form, ID: path[0].Text, Known: l.ids}
}

func asException(row tree.Value, id string) tree.Value {
	row = row.With("id", tree.Text(id, row.Pos))
	row.IsException = true
	return row
}

func (l *rowList) own() {
	if !l.owned {
		l.rows, l.owned = slices.Clone(l.rows), true
	}
}

// addException gives a copy its own row, and returns its index.
func (l *rowList) addException(row tree.Value, id string) int {
	l.own()
	i := len(l.rows)
	l.rows, l.ids = append(l.rows, row), append(l.ids, id)
	l.enter(i)
	l.noteException(i)
	return i
}

// put replaces a row, or removes it from a list if the new one is absent.
func (l *rowList) put(i int, row tree.Value) {
	l.own()
	old := l.rows[i]
	if l.form == schema.EdgeForm && row.Shape == tree.Mapping && row.Get("id").Shape == tree.Absent {
		row = row.With("id", tree.Text(l.ids[i], row.Pos)) // it keeps its random streams if its ends change
	}
	if l.unnamed != nil && old.Get("id").Text == "" {
		l.unnamed[endsOf(old)]--
	}
	l.rows[i] = row
	switch {
	case l.named:
	case row.Shape == tree.Absent:
		l.removed[i] = true
		l.rename(i, "")
	default:
		l.rename(i, schema.RowIDs(l.rows[i:i+1], l.form)[0])
	}
}

func (l *rowList) rename(i int, id string) {
	old := l.ids[i]
	if id == old {
		return
	}
	l.ids[i] = id
	delete(l.index, old)
	l.enter(i)
	if l.repeated {
		l.index, l.repeated = nil, false
	}
	if l.form == schema.EdgeForm && (l.bearsOnUnnamed(old) || l.bearsOnUnnamed(id)) {
		l.renumber()
	}
}

func endsOf(edge tree.Value) string { return edge.Get("from").Text + "-" + edge.Get("to").Text }

// bearsOnUnnamed reports an id that an edge with none might take.
func (l *rowList) bearsOnUnnamed(id string) bool {
	if l.unnamed == nil {
		l.unnamed = map[string]int{}
		for i := range l.rows {
			if !l.removed[i] && l.rows[i].Get("id").Text == "" {
				l.unnamed[endsOf(l.rows[i])]++
			}
		}
	}
	stem, _ := schema.SplitCopyID(id)
	return l.unnamed[id]+l.unnamed[stem] > 0
}

// renumber gives the rows the ids that they would have if the list were read afresh.
func (l *rowList) renumber() {
	ids := schema.RowIDs(l.value().Items, l.form)
	for i := range l.ids {
		if !l.removed[i] {
			l.ids[i], ids = ids[0], ids[1:]
		}
	}
	l.index, l.searches = nil, 0
}

// value returns the rows as they now are. It may share their memory.
func (l *rowList) value() tree.Value {
	if l.named {
		return tree.Value{Shape: tree.Mapping, Keys: l.ids, Items: l.rows, Pos: l.pos}
	}
	v := tree.Value{Shape: tree.List, Items: l.rows, Pos: l.pos}
	if len(l.removed) > 0 {
		v.Items = make([]tree.Value, 0, len(l.rows))
		for i := range l.rows {
			if !l.removed[i] {
				v.Items = append(v.Items, l.rows[i])
			}
		}
	}
	return v
}
