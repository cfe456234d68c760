package solver

import (
	"slices"

	"github.com/availsim/availsim/flow"
)

// outlet stands for the edges at the source and the sink of the one node by which flow can leave a core, as a plant's does by its tank.
// The solver is left to find the most that can reach that node. What the node's own stores and demand do is then arithmetic,
// where opening and closing them would move the cut from one end of the network to the other.
type outlet struct {
	// sides has an entry per edge of the core: the sum that it is part of, or none.
	sides      []int8
	capacities []int64
	sums       [2]int64
}

const supplySide, demandSide = 0, 1

// findOutlet returns nil unless all the edges into the sink that can have capacity leave one node. It then gives that node an edge of limit in their place.
func findOutlet(core *flow.Graph, canDrain func(edge int32) bool, limit int64) *outlet {
	node, exit := none, none
	for i, e := range core.Edges {
		if e.To == core.Sink && canDrain(int32(i)) {
			if node != none && node != e.From {
				return nil
			}
			node, exit = e.From, i
		}
	}
	if node == none {
		return nil
	}
	o := &outlet{sides: make([]int8, len(core.Edges)), capacities: make([]int64, len(core.Edges))}
	for i := range core.Edges {
		switch e := &core.Edges[i]; {
		case e.From == core.Source && e.To == node:
			o.sides[i] = supplySide
		case e.From == node && e.To == core.Sink:
			o.sides[i] = demandSide
		default:
			o.sides[i] = none
			continue
		}
		o.setCapacity(int32(i), core.Edges[i].Capacity)
		core.Edges[i].Capacity = 0
	}
	core.Edges[exit].Capacity = limit
	return o
}

func (o *outlet) clone() *outlet {
	if o == nil {
		return nil
	}
	return &outlet{o.sides, slices.Clone(o.capacities), o.sums}
}

func (o *outlet) setCapacity(edge int32, capacity int64) {
	o.sums[o.sides[edge]] += capacity - o.capacities[edge]
	o.capacities[edge] = capacity
}

// delivers takes the most that can reach the node.
func (o *outlet) delivers(reaching int64) int64 {
	return min(reaching+o.sums[supplySide], o.sums[demandSide])
}
