package reopt

import (
	"fmt"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// Relief is the outcome of [Decongest]. By Theorem 2 of the dual-network paper,
// Displaced less Rerouted is how far the value had to move.
type Relief struct {
	Value int64
	Flows []int64
	// Displaced is the excess that the new bounds left at nodes, and Rerouted the part that stage one found a way for.
	Displaced, Rerouted int64
}

// Decongest brings flows, which balance but need not be maximal, within the bounds of g, and changes their
// value as little as it can. It reroutes all it can, and only then drains the rest (Theorem 1).
// If g has no feasible flow the error is a [*flow.InfeasibleError].
func Decongest(g *flow.Graph, flows []int64) (Relief, error) { return decongest(g, flows, false) }

// DecongestWithAgents is [Decongest] in which each disturbed edge first reroutes its own excess, on
// its own goroutine. The value is the same; the flows may differ from one call to the next.
func DecongestWithAgents(g *flow.Graph, flows []int64) (Relief, error) {
	return decongest(g, flows, true)
}

func decongest(g *flow.Graph, flows []int64, withAgents bool) (Relief, error) {
	if err := checkBalanced(g, flows); err != nil {
		return Relief{}, err
	}
	if err := residual.Crossed(g); err != nil {
		return Relief{}, err
	}
	links, excess := residual.Links(g, g.Ceiling()), make([]int64, g.Nodes)
	var agents []agent
	for i := range links {
		l := &links[i]
		l.Flow = min(max(flows[i], l.Low), l.High)
		switch displaced := flows[i] - l.Flow; {
		case displaced > 0:
			agents = append(agents, agent{l.From, l.To, displaced})
		case displaced < 0:
			agents = append(agents, agent{l.To, l.From, -displaced})
		}
	}
	// The last link joins the sink to the source. It opens only for stage two.
	net := residual.New(g.Nodes, append(slices.Clip(links), residual.Link{From: int32(g.Sink), To: int32(g.Source)}))
	r := Relief{Displaced: imbalance(agents, excess)}
	if withAgents {
		runAgents(net, agents)
	}
	left := imbalance(agents, excess)
	left -= net.Balance(excess)
	r.Rerouted = r.Displaced - left
	joint := net.Forward[len(links)]
	net.Room[joint], net.Room[net.Mate[joint]] = left+1, left+1
	if net.Balance(excess) < left {
		return Relief{}, trappedExcess(net, excess)
	}
	r.Flows = net.Flows(links)
	r.Value = residual.Kept(g, r.Flows, g.Sink)
	return r, nil
}

func checkBalanced(g *flow.Graph, flows []int64) error {
	if err := g.Validate(); err != nil {
		return err
	}
	if len(flows) != len(g.Edges) {
		return fmt.Errorf("reopt: %d flows for %d edges", len(flows), len(g.Edges))
	}
	if slices.ContainsFunc(flows, func(f int64) bool { return f >= g.Ceiling() || f <= -g.Ceiling() }) {
		return flow.ErrOverflow
	}
	unbounded := *g
	unbounded.Edges = make([]flow.Edge, len(g.Edges))
	for i, e := range g.Edges {
		unbounded.Edges[i] = flow.Edge{From: e.From, To: e.To, Capacity: flow.Unlimited, Undirected: true}
	}
	return flow.VerifyFlow(&unbounded, flows, residual.Kept(g, flows, g.Sink))
}

// imbalance sets excess to what the agents still hold, and returns its positive part.
func imbalance(agents []agent, excess []int64) (total int64) {
	clear(excess)
	for _, a := range agents {
		excess[a.from] += a.amount
		excess[a.to] -= a.amount
	}
	for _, e := range excess {
		total += max(e, 0)
	}
	return total
}

func trappedExcess(net *residual.Network, excess []int64) error {
	var holders []int32
	for v, e := range excess {
		if e > 0 {
			holders = append(holders, int32(v))
		}
	}
	tree := residual.NewTree(net)
	tree.Grow(1, residual.None, holders...)
	return residual.Trapped(tree.Reached())
}
