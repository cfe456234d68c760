package maxflow

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// problem is a graph with a feasible flow in net, whose leading links are the graph's edges.
type problem struct {
	graph    *flow.Graph
	links    []residual.Link
	net      *residual.Network
	minimums int64
}

// findFeasible puts its minimum on every edge. An extra source then offers the excess that
// this leaves and an extra sink takes the deficit, while the real terminals are joined.
// The minimums can be kept exactly when a maximum flow between the extras moves it all.
func findFeasible(g *flow.Graph, a Algorithm) (*problem, error) {
	if err := validate(g, a); err != nil {
		return nil, err
	}
	if err := residual.Crossed(g); err != nil {
		return nil, err
	}
	p := &problem{graph: g, links: residual.Links(g, standIn(g))}
	for _, e := range g.Edges {
		p.minimums += e.Min
	}
	if p.minimums == 0 {
		p.net = residual.New(g.Nodes, p.links)
		return p, nil
	}
	offer, take := int32(g.Nodes), int32(g.Nodes+1)
	join := residual.Link{From: int32(g.Sink), To: int32(g.Source), Low: -p.minimums - 1, High: p.minimums + 1}
	links := append(slices.Clone(p.links), join)
	for v, excess := range residual.Excess(g.Nodes, p.links) {
		if excess > 0 {
			links = append(links, residual.Link{From: offer, To: int32(v), High: excess})
		} else if excess < 0 {
			links = append(links, residual.Link{From: int32(v), To: take, High: -excess})
		}
	}
	p.net = residual.New(g.Nodes+2, links)
	methods[a](p.net, offer, take)
	tree := residual.NewTree(p.net)
	tree.Grow(1, residual.None, offer)
	if len(tree.Order) > 1 {
		return nil, residual.Trapped(tree.Reached()[:g.Nodes])
	}
	for _, extra := range p.net.Forward[len(p.links):] {
		p.net.Room[extra], p.net.Room[p.net.Mate[extra]] = 0, 0
	}
	return p, nil
}

// standIn returns a capacity that no optimal flow needs, to take the place of Unlimited.
func standIn(g *flow.Graph) int64 {
	ceiling, total := g.Ceiling(), int64(1)
	for _, e := range g.Edges {
		total += e.Min
		if e.Capacity != flow.Unlimited {
			total += min(e.Capacity, ceiling)
		}
	}
	return min(total, ceiling)
}

func (p *problem) solution() flow.Solution {
	s := flow.Solution{Flows: p.net.Flows(p.links)}
	residual.CancelCycles(p.graph.Nodes, p.links, s.Flows)
	s.Value = residual.Kept(p.graph, s.Flows, p.graph.Sink)
	return s
}
