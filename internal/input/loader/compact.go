package loader

import (
	"slices"
)

// packer stores the rows of a long list as cells while they are parsed. Rows with the same keys on the same lines share a layout.
type packer struct {
	// holdsRows reports whether the list under a top-level key is to be compacted, and active is its answer for the current key.
	holdsRows func(key string) bool
	active    bool
	layouts   []*layout
}

// enter must be called with each top-level key, before its value is parsed.
func (p *packer) enter(key string) { p.active = key == continued || p.holdsRows(key) }

func (p *packer) pack(row value) value {
	const mostLayouts = 64
	if !p.active || row.shape != mapping || len(row.keys) == 0 {
		return row
	}
	packed, lines := value{shape: mapping, pos: row.pos, cells: make([]string, len(row.keys))}, make([]int32, len(row.keys))
	for i, field := range row.items {
		lines[i] = field.pos.Line - row.pos.Line
		if field.shape == scalar {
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
