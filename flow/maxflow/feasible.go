package maxflow

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// Feasible returns a flow that meets all demand, by filling every edge that enters the sink
// (none of which may be undirected), or a [*flow.InfeasibleError]. The solution has no cut.
//
// It reports linear if the O(m) method of Haeupler and Tarjan applied. That is so at least when
// there are no minimums, supply suffices, and the rest of the graph is strongly connected
// by edges that could each carry all the demand. Otherwise it uses the given algorithm.
func Feasible(g *flow.Graph, a Algorithm) (s flow.Solution, linear bool, err error) {
	if err := validate(g, a); err != nil {
		return s, false, err
	}
	filled := *g
	filled.Edges = slices.Clone(g.Edges)
	for i, e := range g.Edges {
		if e.To == g.Sink && e.From != g.Sink {
			filled.Edges[i].Min = max(e.Min, e.Capacity)
		}
	}
	if err := filled.Validate(); err != nil {
		return s, false, err
	}
	if flows := routeThroughRoot(g); flows != nil {
		return flow.Solution{Value: residual.Kept(g, flows, g.Sink), Flows: flows}, true, nil
	}
	p, err := findFeasible(&filled, a)
	if err != nil {
		return s, false, err
	}
	return p.solution(), false, nil
}
