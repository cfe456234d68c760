package loader

import (
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// packer turns the rows of a section into cells as they are parsed. Rows that are written alike share a layout.
type packer struct {
	active  bool
	layouts []*layout
}

// enter is told of each key at the top level.
func (p *packer) enter(key string) { p.active = key == continued || sections[table.Key(key)] != nil }

func (p *packer) pack(row value) value {
	const mostLayouts = 64
	if !p.active || row.shape != mapping || len(row.keys) == 0 {
		return row
	}
	packed, lines := value{shape: mapping, pos: row.pos, cells: make([]string, len(row.keys))}, make([]int32, len(row.keys))
	for i, field := range row.items {
		if lines[i] = field.pos.Line - row.pos.Line; field.shape == scalar {
			packed.cells[i] = field.text
		} else {
			packed.items = append(packed.items, field)
		}
	}
	i := slices.IndexFunc(p.layouts, func(l *layout) bool { return slices.Equal(l.lines, lines) && slices.Equal(l.keys, row.keys) })
	if i < 0 {
		if len(p.layouts) == mostLayouts {
			p.layouts = p.layouts[:0]
		}
		i, p.layouts = len(p.layouts), append(p.layouts, &layout{keys: row.keys, lines: lines})
	}
	packed.layout = p.layouts[i]
	return packed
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
