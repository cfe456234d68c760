package solver

import (
	"fmt"
	"slices"

	"github.com/availsim/availsim/flow"
)

// contraction merges the nodes that open edges make one, so that a train of stages is seen to be in series.
// An open edge is directed, never changes and can carry any flow. No merge changes what the other edges can carry together.
type contraction struct {
	graph *flow.Graph
	open  []bool
	// parent is a union-find forest. A pinned node is merged with no other.
	parent []int
	pinned []bool
}

// contract returns the node that each one becomes.
func contract(g *flow.Graph, open, kept []bool) []int {
	c := contraction{graph: g, open: open, parent: make([]int, g.Nodes), pinned: make([]bool, g.Nodes)}
	for v := range c.parent {
		c.parent[v] = v
	}
	if !slices.Contains(open, true) {
		return c.parent
	}
	c.pinned[g.Source], c.pinned[g.Sink] = true, true
	for i, e := range g.Edges {
		c.pinned[e.From] = c.pinned[e.From] || kept[i]
	}
	// Units that each feed all of the next stage have one outlet between them.
	first := map[string]int{}
	for v, targets := range c.neighbours(true) {
		if len(targets) > 1 {
			key := fmt.Sprint(targets)
			if _, seen := first[key]; !seen {
				first[key] = v
			}
			c.merge(v, first[key])
		}
	}
	// A node whose flow can go only to one other, or come only from one, is part of that.
	for _, forward := range []bool{true, false} {
		for v, others := range c.neighbours(forward) {
			if len(others) == 1 {
				c.merge(v, others[0])
			}
		}
	}
	for v := range c.parent {
		c.parent[v] = c.find(v)
	}
	return c.parent
}

// neighbours lists in order the nodes that each one leads to, or else is led to from. The list is nil unless all those edges are open.
func (c *contraction) neighbours(forward bool) [][]int {
	lists, mixed := make([][]int, c.graph.Nodes), make([]bool, c.graph.Nodes)
	for i, e := range c.graph.Edges {
		v, other := c.find(e.From), c.find(e.To)
		if !forward {
			v, other = other, v
		}
		switch {
		case v == other:
		case c.open[i]:
			lists[v] = append(lists[v], other)
		default:
			mixed[v], mixed[other] = true, mixed[other] || e.Undirected
		}
	}
	for v := range lists {
		slices.Sort(lists[v])
		lists[v] = slices.Compact(lists[v])
		if mixed[v] {
			lists[v] = nil
		}
	}
	return lists
}

func (c *contraction) find(v int) int {
	for ; c.parent[v] != v; v = c.parent[v] {
		c.parent[v] = c.parent[c.parent[v]]
	}
	return v
}

func (c *contraction) merge(u, v int) {
	if !c.pinned[u] && !c.pinned[v] {
		c.parent[c.find(u)] = c.find(v)
	}
}
