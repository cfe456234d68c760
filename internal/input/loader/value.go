package loader

import (
	"iter"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

type shape uint8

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
	keys        []string
	items       []value
	pos         diag.Pos
	// A section's row is a mapping held as cells, which is several times smaller.
	cells  []string
	layout *layout
}

// layout says which field each column of a table holds, if any.
type layout struct {
	keys     []string
	defaults value
	// lines is nil for a table. For rows in the study itself it says how far below its row each key stands,
	// and an empty cell stands for the next of the row's items.
	lines []int32
}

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

func (v *value) cell(column int) value {
	return text(v.cells[column], diag.Pos{Source: v.pos.Source, Line: v.pos.Line, Column: int32(column + 1)})
}

func (v *value) hasCellFor(key string) bool {
	for i, own := range v.layout.keys {
		if v.cells[i] != "" && role(own) == role(key) {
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

// with returns a mapping in which field takes the place of key and of its other spellings.
func (v *value) with(key string, field value) value {
	changed, placed := value{shape: mapping, pos: v.pos}, false
	for own, old := range v.fields() {
		if role(table.Key(own)) != role(key) {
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

// add is for building a new mapping.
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
