package reopt_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/reopt"
)

// joinedWithin returns, in order, those of some nodes that edges with capacity join to one of them.
func joinedWithin(g *flow.Graph, nodes []int, root int) []int {
	joined := map[int]bool{root: slices.Contains(nodes, root)}
	for range nodes {
		for _, e := range g.Edges {
			if e.Capacity > 0 && (joined[e.From] || joined[e.To]) && slices.Contains(nodes, e.From) && slices.Contains(nodes, e.To) {
				joined[e.From], joined[e.To] = true, true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(nodes), func(v int) bool { return !joined[v] })
}

func TestStarvedNodesAreThoseWhereMoreSupplyWouldHelp(t *testing.T) {
	value := func(g flow.Graph, extra ...flow.Edge) int64 {
		g.Edges = slices.Concat(g.Edges, extra)
		s, err := maxflow.Max(&g, maxflow.Default)
		if err != nil {
			t.Fatal(err)
		}
		return s.Value
	}
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		g := flow.Graph{Nodes: 3 + r.IntN(8), Sink: 1, Edges: make([]flow.Edge, 1+r.IntN(25))}
		for i := range g.Edges {
			g.Edges[i] = flow.Edge{From: r.IntN(g.Nodes), To: r.IntN(g.Nodes), Capacity: r.Int64N(6), Undirected: r.IntN(3) == 0}
		}
		s, err := reopt.NewMax(&g)
		if err != nil {
			t.Fatal(err)
		}
		for range 10 {
			var want []int
			for v := 2; v < g.Nodes; v++ {
				if value(g, flow.Edge{From: g.Source, To: v, Capacity: 1}) > value(g) {
					want = append(want, v)
				}
			}
			if got := slices.Sorted(slices.Values(s.Starved(nil))); !slices.Equal(got, want) {
				t.Fatalf("seed %d: got %v, want %v", seed, got, want)
			}
			for _, v := range r.Perm(g.Nodes)[:r.IntN(g.Nodes)] {
				if got, want := slices.Sorted(slices.Values(s.StarvedWith(v, nil))), joinedWithin(&g, want, v); !slices.Equal(got, want) {
					t.Fatalf("seed %d: with %d are %v, want %v", seed, v, got, want)
				}
			}
			if solution, err := s.Solution(); err != nil || flow.Verify(&g, solution) != nil {
				t.Fatalf("seed %d: the solver is left with no certificate: %v", seed, err)
			}
			i := r.IntN(len(g.Edges))
			g.Edges[i].Capacity = r.Int64N(6)
			s.SetCapacity(i, g.Edges[i].Capacity)
		}
	}
}
