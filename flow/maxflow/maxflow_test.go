package maxflow_test

import (
	"errors"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/testkit/flowtest"
)

func eachAlgorithm(t *testing.T, test func(t *testing.T, a maxflow.Algorithm)) {
	t.Helper()
	if n := len(maxflow.Algorithms()); n != 10 {
		t.Fatalf("%d algorithms", n)
	}
	for _, a := range maxflow.Algorithms() {
		t.Run(string(a), func(t *testing.T) { test(t, a) })
	}
}

func TestSmallGraphsAgreeWithEveryCut(t *testing.T) {
	eachAlgorithm(t, func(t *testing.T, a maxflow.Algorithm) {
		for seed := range uint64(1500) {
			r := rand.New(rand.NewPCG(seed, 1))
			g := flowtest.Random(r, 2+r.IntN(6), seed%2 == 0)
			most, badMost := maxflow.Max(g, a)
			least, badLeast := maxflow.Min(g, a)
			if err := errors.Join(flowtest.Check(g, true, most, badMost), flowtest.Check(g, false, least, badLeast)); err != nil {
				t.Fatalf("seed %d: %v\n%+v", seed, err, g)
			}
		}
	})
}

func gonumValue(g *flow.Graph) int64 {
	graph := simple.NewWeightedDirectedGraph(0, 0)
	for v := range g.Nodes {
		graph.AddNode(simple.Node(v))
	}
	add := func(from, to int, capacity int64) { // through a new node, since gonum has no parallel edges
		middle := simple.Node(graph.Nodes().Len())
		graph.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(from), T: middle, W: float64(capacity)})
		graph.SetWeightedEdge(simple.WeightedEdge{F: middle, T: simple.Node(to), W: float64(capacity)})
	}
	for _, e := range g.Edges {
		if e.From == e.To {
			continue
		}
		if add(e.From, e.To, e.Capacity); e.Undirected {
			add(e.To, e.From, e.Capacity)
		}
	}
	return int64(network.MaxFlowDinic(graph, simple.Node(g.Source), simple.Node(g.Sink), 1e-9))
}

func TestLargerGraphsAgreeWithGonum(t *testing.T) {
	var graphs []*flow.Graph
	var want []int64
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 2))
		g := flowtest.Grid(r, 8)
		if seed%2 == 0 {
			g = flowtest.Random(r, 30, false)
			for i := range g.Edges {
				g.Edges[i].Capacity = r.Int64N(1 << (1 + r.IntN(14)))
			}
		}
		graphs, want = append(graphs, g), append(want, gonumValue(g))
	}
	eachAlgorithm(t, func(t *testing.T, a maxflow.Algorithm) {
		for i, g := range graphs {
			s, err := maxflow.Max(g, a)
			if err = errors.Join(err, flow.Verify(g, s)); err != nil || s.Value != want[i] {
				t.Fatalf("graph %d: value %d, want %d: %v", i, s.Value, want[i], err)
			}
		}
	})
}

func TestALongChainNeedsNoDeepStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	const length = 50_000
	g := &flow.Graph{Nodes: length + 1, Sink: length}
	for v := range length {
		g.Edges = append(g.Edges, flow.Edge{From: v, To: v + 1, Capacity: 7})
	}
	g.Edges[length/2].Capacity = 5
	eachAlgorithm(t, func(t *testing.T, a maxflow.Algorithm) {
		if s, err := maxflow.Max(g, a); err != nil || s.Value != 5 {
			t.Errorf("value %d, want 5: %v", s.Value, err)
		}
	})
}

func TestNeedlessCirculationIsRemoved(t *testing.T) {
	g := &flow.Graph{Nodes: 4, Sink: 3, Edges: []flow.Edge{
		{From: 0, To: 1, Capacity: 1}, {From: 1, To: 2, Capacity: 9}, {From: 2, To: 1, Capacity: 9}, {From: 2, To: 3, Capacity: 1},
	}}
	eachAlgorithm(t, func(t *testing.T, a maxflow.Algorithm) {
		if s, _ := maxflow.Max(g, a); !slices.Equal(s.Flows, []int64{1, 1, 0, 1}) {
			t.Errorf("flows %v", s.Flows)
		}
	})
}

func TestOverflowAndUnknownAlgorithmAreErrors(t *testing.T) {
	g := &flow.Graph{Nodes: 2, Sink: 1, Edges: []flow.Edge{{To: 1, Capacity: 1 << 62}, {To: 1, Capacity: 1 << 62}}}
	if _, err := maxflow.Max(g, maxflow.Default); !errors.Is(err, flow.ErrOverflow) {
		t.Errorf("got %v", err)
	}
	if _, err := maxflow.Max(g, "simplex"); err == nil {
		t.Error("an unknown algorithm was accepted")
	}
}

// supplyAndDemand returns a ring with chords whose capacities just equal the total demand.
func supplyAndDemand(r *rand.Rand) (g *flow.Graph, total int64) {
	n := 2 + r.IntN(6)
	g = &flow.Graph{Nodes: n + 2, Source: n, Sink: n + 1}
	for range 1 + r.IntN(n) {
		amount := 1 + r.Int64N(5)
		total += amount
		g.Edges = append(g.Edges, flow.Edge{From: r.IntN(n), To: g.Sink, Capacity: amount}, flow.Edge{From: g.Source, To: r.IntN(n), Capacity: amount + r.Int64N(2)})
	}
	for v := range n {
		g.Edges = append(g.Edges, flow.Edge{From: v, To: (v + 1) % n, Capacity: total}, flow.Edge{From: r.IntN(n), To: r.IntN(n), Capacity: total, Undirected: v%2 == 0})
	}
	return g, total
}

func TestFeasibleIsLinearWhenItsConditionsHoldAndRightOtherwise(t *testing.T) {
	general := 0
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 3))
		g, total := supplyAndDemand(r)
		for i := 0; i < len(g.Edges) && seed%2 == 1; i++ {
			if g.Edges[i].To != g.Sink && r.IntN(2) == 0 {
				g.Edges[i].Capacity = r.Int64N(total)
			}
		}
		s, linear, err := maxflow.Feasible(g, maxflow.Default)
		var infeasible *flow.InfeasibleError
		if _, most, _ := flowtest.ByCuts(g); most < total && errors.As(err, &infeasible) {
			continue
		}
		if err = errors.Join(err, flow.VerifyFlow(g, s.Flows, total)); err != nil || seed%2 == 0 && !linear {
			t.Fatalf("seed %d: linear %t: %v", seed, linear, err)
		}
		if !linear {
			general++
		}
	}
	if general == 0 {
		t.Error("the general method was never tried")
	}
}

func BenchmarkAlgorithms(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	dense := &flow.Graph{Nodes: 1000, Sink: 1}
	for range 10_000 {
		dense.Edges = append(dense.Edges, flow.Edge{From: r.IntN(1000), To: r.IntN(1000), Capacity: 1 + r.Int64N(100)})
	}
	scattered := flowtest.Grid(r, 71)
	scattered.Edges = scattered.Edges[:len(scattered.Edges)-2*71]
	for v := range 71 * 71 {
		if draw := r.Float64(); draw < 0.06 {
			scattered.Edges = append(scattered.Edges, flow.Edge{From: scattered.Source, To: v, Capacity: 90 + r.Int64N(100)})
		} else if draw < 0.46 {
			scattered.Edges = append(scattered.Edges, flow.Edge{From: v, To: scattered.Sink, Capacity: 5 + r.Int64N(26)})
		}
	}
	for name, g := range map[string]*flow.Graph{"random": dense, "mesh": scattered, "grid": flowtest.Grid(r, 71)} {
		for _, a := range maxflow.Algorithms() {
			b.Run(name+"/"+string(a), func(b *testing.B) {
				for b.Loop() {
					if _, err := maxflow.Max(g, a); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
