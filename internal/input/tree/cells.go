package tree

import (
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
)

// compactor stores the rows of a long list as cells while they are parsed. Rows with the same keys on the same lines share a layout.
type compactor struct {
	// holdsRows reports whether the list under a top-level key is to be compacted, and active is its answer for the current key.
	holdsRows func(key string) bool
	active    bool
	layouts   []*Layout
}

// enter must be called with each top-level key, before its value is parsed.
func (c *compactor) enter(key string) { c.active = key == continued || c.holdsRows(key) }

func (c *compactor) compact(row Value) Value {
	const mostLayouts = 64
	if !c.active || row.Shape != Mapping || len(row.Keys) == 0 {
		return row
	}
	compact, lines := Value{Shape: Mapping, Pos: row.Pos, cells: make([]string, len(row.Keys))}, make([]int32, len(row.Keys))
	for i, field := range row.Items {
		lines[i] = field.Pos.Line - row.Pos.Line
		if field.Shape == Scalar {
			compact.cells[i] = field.Text
		} else {
			compact.Items = append(compact.Items, field)
		}
	}
	i := slices.IndexFunc(c.layouts, func(l *Layout) bool { return slices.Equal(l.lines, lines) && slices.Equal(l.keys, row.Keys) })
	if i < 0 {
		if len(c.layouts) == mostLayouts {
			c.layouts = c.layouts[:0]
		}
		i, c.layouts = len(c.layouts), append(c.layouts, &Layout{keys: row.Keys, lines: lines})
	}
	compact.layout = c.layouts[i]
	return compact
}

func (v *Value) compactFields(yield func(string, Value) bool) {
	others := v.Items
	for i, key := range v.layout.keys {
		field := Text(v.cells[i], diag.Pos{Source: v.Pos.Source, Line: v.Pos.Line + v.layout.lines[i]})
		if field.Text == "" {
			field, others = others[0], others[1:]
		}
		if !yield(key, field) {
			return
		}
	}
}

// Layout says which field each column of a table holds, if any.
type Layout struct {
	keys     []string
	defaults Value
	// canonical maps the synonyms of a key to one name, so that a cell hides a default under any of them.
	canonical func(key string) string
	// lines is nil for a table. For rows in the study file, lines[i] is the line of key i less that of its row,
	// and fields that are not scalars have an empty cell and are kept, in order, in the row's Items.
	lines []int32
}

// NewLayout describes a table in which column i holds the field keys[i], or none if that is empty.
func NewLayout(keys []string, defaults Value, canonical func(key string) string) *Layout {
	return &Layout{keys: keys, defaults: defaults, canonical: canonical}
}

// Row returns the mapping that a table's cells stand for. It shares their memory.
func (l *Layout) Row(cells []string, pos diag.Pos) Value {
	return Value{Shape: Mapping, Pos: pos, cells: cells, layout: l}
}

// Cell returns one cell of a table's row.
func (v *Value) Cell(column int) Value {
	return Text(v.cells[column], diag.Pos{Source: v.Pos.Source, Line: v.Pos.Line, Column: int32(column + 1)})
}

// HasCellFor reports whether a table's row has its own value for a key, or for a synonym of it.
func (v *Value) HasCellFor(key string) bool {
	for i, own := range v.layout.keys {
		if v.cells[i] != "" && v.layout.canonical(own) == v.layout.canonical(key) {
			return true
		}
	}
	return false
}
