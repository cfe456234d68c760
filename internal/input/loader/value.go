package loader

import (
	"iter"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// shape says which of a value's fields hold its content.
type shape uint8

// The shapes. Absent stands for null, for empty text and for a missing key.
const (
	absent shape = iota
	scalar
	list
	mapping
)

// value is a piece of a study as written. Scalars stay text until a field gives them a meaning.
// Values are never changed in place, so documents can share them.
type value struct {
	shape shape
	// isException marks a row that stands for one copy of a row with a count.
	isException bool
	text        string
	// Keys and Items are a mapping's fields, and Items alone a list's. A row may be held as cells instead, so read rows through Fields and Get.
	keys  []string
	items []value
	pos   diag.Pos
	// A section's row is a mapping held as cells, which is several times smaller.
	cells  []string
	layout *layout
}

// layout says which field each column of a table holds, if any.
type layout struct {
	keys     []string
	defaults value
	// canonical maps the synonyms of a key to one name, so that a cell hides a default under any of them.
	canonical func(key string) string
	// lines is nil for a table. For rows in the study file, lines[i] is the line of key i less that of its row,
	// and fields that are not scalars have an empty cell and are kept, in order, in the row's Items.
	lines []int32
}

// newLayout describes a table in which column i holds the field keys[i], or none if that is empty.
func newLayout(keys []string, defaults value, canonical func(key string) string) *layout {
	return &layout{keys: keys, defaults: defaults, canonical: canonical}
}

// row returns the mapping that a table's cells stand for. It shares their memory.
func (l *layout) row(cells []string, pos diag.Pos) value {
	return value{shape: mapping, pos: pos, cells: cells, layout: l}
}

// text returns a scalar.
func text(s string, pos diag.Pos) value { return value{shape: scalar, text: s, pos: pos} }

// fields yields a mapping's keys, as written, with their values.
func (v *value) fields() iter.Seq2[string, value] {
	return func(yield func(string, value) bool) {
		for i, key := range v.keys {
			if !yield(key, v.items[i]) {
				return
			}
		}
		if v.layout == nil {
			return
		}
		if v.layout.lines != nil {
			v.packedFields(yield)
			return
		}
		for i, key := range v.layout.keys {
			if key != "" && v.cells[i] != "" && !yield(key, v.cell(i)) {
				return
			}
		}
		for i, key := range v.layout.defaults.keys {
			if !v.hasCellFor(table.Key(key)) && !yield(key, v.layout.defaults.items[i]) {
				return
			}
		}
	}
}

// cell returns one cell of a table's row.
func (v *value) cell(column int) value {
	return text(v.cells[column], diag.Pos{Source: v.pos.Source, Line: v.pos.Line, Column: int32(column + 1)})
}

// hasCellFor reports whether a table's row has its own value for a key, or for a synonym of it.
func (v *value) hasCellFor(key string) bool {
	for i, own := range v.layout.keys {
		if v.cells[i] != "" && v.layout.canonical(own) == v.layout.canonical(key) {
			return true
		}
	}
	return false
}

// get returns a mapping's field, whatever the case of its key.
func (v *value) get(key string) value {
	for own, field := range v.fields() {
		if table.Key(own) == key {
			return field
		}
	}
	return value{}
}

// without returns a mapping less the keys that match.
func (v *value) without(matches func(key string) bool) value {
	rest := value{shape: mapping, pos: v.pos}
	for key, field := range v.fields() {
		if !matches(key) {
			rest.add(key, field)
		}
	}
	return rest
}

// with returns a mapping in which key has the given value.
func (v *value) with(key string, field value) value {
	return v.replacing(func(own string) bool { return own == key }, key, field)
}

// replacing is With, where the new field takes the place of every key that matches once it is normalised by table.Key.
func (v *value) replacing(matches func(key string) bool, key string, field value) value {
	changed, placed := value{shape: mapping, pos: v.pos}, false
	for own, old := range v.fields() {
		if !matches(table.Key(own)) {
			changed.add(own, old)
		} else if !placed {
			changed.add(key, field)
			placed = true
		}
	}
	if !placed {
		changed.add(key, field)
	}
	return changed
}

// withItem returns a list or a mapping with its i'th item replaced.
func (v *value) withItem(i int, item value) value {
	changed := *v
	changed.items = slices.Clone(v.items)
	changed.items[i] = item
	return changed
}

// add appends a field. It is only for a mapping that is still being built.
func (v *value) add(key string, field value) {
	v.keys, v.items = append(v.keys, key), append(v.items, field)
}

// elements returns a list's items, and takes anything else for a list of one.
func (v *value) elements() []value {
	switch v.shape {
	case absent:
		return nil
	case list:
		return v.items
	default:
		return []value{*v}
	}
}

func (v *value) packedFields(yield func(string, value) bool) {
	others := v.items
	for i, key := range v.layout.keys {
		field := text(v.cells[i], diag.Pos{Source: v.pos.Source, Line: v.pos.Line + v.layout.lines[i]})
		if field.text == "" {
			field, others = others[0], others[1:]
		}
		if !yield(key, field) {
			return
		}
	}
}
