// Package maxflow solves a flow problem from scratch, by any of ten methods.
//
// Every method accepts minimums and unlimited capacities, and returns the same value.
// None recurses. Costs are for n nodes, m edges and a largest capacity U.
package maxflow

import (
	"fmt"
	"maps"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// Algorithm names a method. [Algorithms] lists them.
type Algorithm string

// Default starts with shortest paths, and turns to push-relabel if they prove many and long.
const Default Algorithm = ""

// A method sends all that fits from s to t, on top of the flow that the network holds.
type method func(net *residual.Network, s, t int32)

var methods = map[Algorithm]method{
	Default:                 pathsThenPushes,
	"ford-fulkerson":        fordFulkerson,
	"edmonds-karp":          edmondsKarp,
	"widest-path":           widestPath,
	"capacity-scaling":      capacityScaling,
	"shortest-path":         shortestPath,
	"scaling-shortest-path": scalingShortestPath,
	"dinic":                 dinic,
	"dynamic-trees":         dynamicTrees,
	"bit-scaling":           bitScaling,
	"ghost-edges":           ghostEdges,
}

// Algorithms returns the names of the methods in alphabetical order.
func Algorithms() []Algorithm {
	return slices.Sorted(maps.Keys(methods))[1:] // Default sorts first
}

// Max returns a maximum flow of g, with the minimum cut nearest the source and no needless
// circulation. The error is a [*flow.InfeasibleError] or a [*flow.UnboundedError] when there is none.
func Max(g *flow.Graph, a Algorithm) (flow.Solution, error) {
	return solve(g, a, g.Source, g.Sink)
}

// Min returns a flow of least value that keeps every minimum, with the errors of [Max].
// The value is negative if flow can run from the sink to the source.
func Min(g *flow.Graph, a Algorithm) (flow.Solution, error) {
	return solve(g, a, g.Sink, g.Source)
}

// solve finds a feasible flow, then sends all it can from one terminal to the other.
func solve(g *flow.Graph, a Algorithm, from, to int) (flow.Solution, error) {
	p, err := findFeasible(g, a)
	if err != nil {
		return flow.Solution{}, err
	}
	if path := residual.UnlimitedPath(g, from, to); path != nil {
		return flow.Solution{}, &flow.UnboundedError{Path: path}
	}
	methods[a](p.net, int32(from), int32(to))
	tree := residual.NewTree(p.net)
	tree.Grow(1, residual.None, int32(from))
	s := p.solution()
	s.SourceSide = tree.Reached()[:g.Nodes]
	if from != g.Source {
		for v := range s.SourceSide {
			s.SourceSide[v] = !s.SourceSide[v]
		}
	}
	if max(s.Value, -s.Value)+p.minimums >= g.Ceiling() {
		return flow.Solution{}, flow.ErrOverflow
	}
	return s, nil
}

func validate(g *flow.Graph, a Algorithm) error {
	if methods[a] == nil {
		return fmt.Errorf("maxflow: no algorithm %q; choose from %v", a, Algorithms())
	}
	return g.Validate()
}
