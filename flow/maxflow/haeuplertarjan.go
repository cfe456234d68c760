package maxflow

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// routeThroughRoot meets all demand along one tree into a root and one out of it, or returns nil.
// Supply moves toward the root only as far as leaves room for the demand that will later
// pass the same way, so no edge carries more than the total demand.
func routeThroughRoot(g *flow.Graph) []int64 {
	flows := make([]int64, len(g.Edges))
	demand := make([]int64, g.Nodes)
	root, total := residual.None, int64(0)
	for i, e := range g.Edges {
		if e.Min > 0 {
			return nil
		}
		if e.To == g.Sink && e.From != g.Sink && e.Capacity > 0 {
			root, flows[i] = int32(e.From), e.Capacity
			demand[root] += e.Capacity
			total += e.Capacity
		}
	}
	if total == 0 {
		return flows
	}
	links := wideLinks(g, total)
	net := residual.New(g.Nodes, links)
	in, out := residual.NewTree(net), residual.NewTree(net)
	in.GrowBack(total, root)
	out.Grow(total, residual.None, root)
	below := slices.Clone(demand) // the demand of each node and its descendants in out
	for _, v := range slices.Backward(out.Order[1:]) {
		below[net.Tail(out.Via[v])] += below[v]
	}
	supply, missing := make([]int64, g.Nodes), total
	for i, e := range g.Edges {
		if e.From == g.Source && e.To != g.Source && in.Depth[e.To] != residual.None {
			flows[i] = min(e.Capacity, missing)
			supply[e.To] += flows[i]
			missing -= flows[i]
		}
	}
	if below[root] < total || missing > 0 {
		return nil
	}
	for _, v := range slices.Backward(in.Order[1:]) {
		amount := min(supply[v], total-below[v])
		net.Push(net.Mate[in.Via[v]], amount)
		supply[v] -= amount
		supply[net.Tail(in.Via[v])] += amount
	}
	for _, v := range slices.Backward(out.Order[1:]) {
		amount := demand[v] - supply[v]
		net.Push(out.Via[v], amount)
		demand[net.Tail(out.Via[v])] += amount
	}
	for i, carried := range net.Flows(links) {
		flows[i] += carried
	}
	return flows
}

// wideLinks closes every edge that touches a terminal or cannot carry the total.
func wideLinks(g *flow.Graph, total int64) []residual.Link {
	links := residual.Links(g, total)
	for i, e := range g.Edges {
		if e.Capacity < total || e.From == g.Source || e.To == g.Source || e.From == g.Sink || e.To == g.Sink {
			links[i].Low, links[i].High = 0, 0
		}
	}
	return links
}
