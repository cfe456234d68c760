// Package tree turns YAML and JSON text into values that know their place in the file, and writes them back.
//
// It knows no key of a study. Long lists of rows are parsed in pieces and held as cells, which Value hides.
package tree

import (
	"iter"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// Shape says which of a value's fields hold its content.
type Shape uint8

// The shapes. Absent stands for null, for empty text and for a missing key.
const (
	Absent Shape = iota
	Scalar
	List
	Mapping
)

// Value is a piece of a study as written. Scalars stay text until a field gives them a meaning.
// Values are never changed in place, so documents can share them.
type Value struct {
	Shape Shape
	// IsException marks a row that stands for one copy of a row with a count.
	IsException bool
	// FollowsType marks a field of a row that is its type's, with some parts changed.
	FollowsType bool
	Text        string
	// Keys and Items are a mapping's fields, and Items alone a list's. A row may be held as cells instead, so read rows through Fields and Get.
	Keys  []string
	Items []Value
	Pos   diag.Pos
	// A section's row is a mapping held as cells, which is several times smaller.
	cells  []string
	layout *Layout
}

// Text returns a scalar.
func Text(s string, pos diag.Pos) Value { return Value{Shape: Scalar, Text: s, Pos: pos} }

// Fields yields a mapping's keys, as written, with their values.
func (v *Value) Fields() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		for i, key := range v.Keys {
			if !yield(key, v.Items[i]) {
				return
			}
		}
		if v.layout == nil {
			return
		}
		if v.layout.lines != nil {
			v.compactFields(yield)
			return
		}
		for i, key := range v.layout.keys {
			if key != "" && v.cells[i] != "" && !yield(key, v.Cell(i)) {
				return
			}
		}
		for i, key := range v.layout.defaults.Keys {
			if !v.HasCellFor(table.Key(key)) && !yield(key, v.layout.defaults.Items[i]) {
				return
			}
		}
	}
}

// Get returns a mapping's field, whatever the case of its key.
func (v *Value) Get(key string) Value {
	for own, field := range v.Fields() {
		if table.Key(own) == key {
			return field
		}
	}
	return Value{}
}

// Without returns a mapping less the keys that match.
func (v *Value) Without(matches func(key string) bool) Value {
	rest := Value{Shape: Mapping, Pos: v.Pos}
	for key, field := range v.Fields() {
		if !matches(key) {
			rest.Add(key, field)
		}
	}
	return rest
}

// With returns a mapping in which key has the given value.
func (v *Value) With(key string, field Value) Value {
	return v.Replacing(func(own string) bool { return own == key }, key, field)
}

// Replacing is With, where the new field takes the place of every key that matches once it is normalised by table.Key.
func (v *Value) Replacing(matches func(key string) bool, key string, field Value) Value {
	changed, placed := Value{Shape: Mapping, Pos: v.Pos}, false
	for own, old := range v.Fields() {
		if !matches(table.Key(own)) {
			changed.Add(own, old)
		} else if !placed {
			changed.Add(key, field)
			placed = true
		}
	}
	if !placed {
		changed.Add(key, field)
	}
	return changed
}

// WithItem returns a list or a mapping with its i'th item replaced.
func (v *Value) WithItem(i int, item Value) Value {
	changed := *v
	changed.Items = slices.Clone(v.Items)
	changed.Items[i] = item
	return changed
}

// Add appends a field. It is only for a mapping that is still being built.
func (v *Value) Add(key string, field Value) {
	v.Keys, v.Items = append(v.Keys, key), append(v.Items, field)
}

// Elements returns a list's items, and takes anything else for a list of one.
func (v *Value) Elements() []Value {
	switch v.Shape {
	case Absent:
		return nil
	case List:
		return v.Items
	default:
		return []Value{*v}
	}
}
