package solver

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
)

// forest is a forest with a few more edges, loops and parallel ones among them. Some of its trees are tall.
func forest(r *rand.Rand) *flow.Graph {
	g := &flow.Graph{Nodes: 3 + r.IntN(12), Sink: 1}
	reach := g.Nodes
	if r.IntN(20) == 0 {
		g.Nodes, reach = 3*tallestTree, 1
	}
	add := func(from, to int, undirected bool) {
		g.Edges = append(g.Edges, flow.Edge{From: from, To: to, Capacity: r.Int64N(12), Undirected: undirected})
	}
	for v := 2; v < g.Nodes; v++ {
		if v > 2 && r.IntN(10*g.Nodes/reach) > 0 {
			ends := [2]int{v, v - 1 - r.IntN(min(reach, v-2))}
			first := r.IntN(2)
			add(ends[first], ends[1-first], r.IntN(2) == 0)
		}
		for range r.IntN(3) {
			if r.IntN(2) == 0 {
				add(g.Source, v, false)
			} else {
				add(v, g.Sink, false)
			}
		}
	}
	for range r.IntN(4) {
		add(2+r.IntN(g.Nodes-2), 2+r.IntN(g.Nodes-2), r.IntN(2) == 0)
	}
	return g
}

func maxFlow(t *testing.T, g *flow.Graph) int64 {
	t.Helper()
	s, err := maxflow.Max(g, maxflow.Default)
	if err != nil {
		t.Fatal(err)
	}
	return s.Value
}

func mustSolve(t *testing.T, g *flow.Graph, kept ...int32) *Solver {
	t.Helper()
	s, err := New(CopyGraph(g), MaxFlow, kept...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestValueIsThatOfASolveFromScratch(t *testing.T) {
	reduced := 0
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 0))
		g := forest(r)
		pattern, verifier := mustSolve(t, g), &Verifier{}
		if core, _ := pattern.Core(nil); core.Nodes < g.Nodes {
			reduced++
		}
		s, intact := pattern.Fork(verifier), maxFlow(t, g)
		for change := 0; change < 30 && len(g.Edges) > 0; change++ {
			for range 1 + r.IntN(3) {
				edge := r.IntN(len(g.Edges))
				g.Edges[edge].Capacity = r.Int64N(3) * r.Int64N(12)
				s.SetCapacity(int32(edge), g.Edges[edge].Capacity)
			}
			if got, _ := s.Value(); got != maxFlow(t, g) || verifier.Fault != nil {
				t.Fatalf("seed %d, change %d: got %d, want %d; fault: %v", seed, change, got, maxFlow(t, g), verifier.Fault)
			}
		}
		if got, _ := pattern.Fork(nil).Value(); got != intact {
			t.Fatalf("seed %d: a later fork starts at %d, want %d", seed, got, intact)
		}
	}
	if reduced < 300 {
		t.Errorf("only %d graphs were reduced", reduced)
	}
}

func TestKeptEdgesCarryInTheCoreWhatTheyDoInTheGraph(t *testing.T) {
	reduced := 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		g := forest(r)
		var kept []int32
		for i, e := range g.Edges {
			if e.To == g.Sink {
				kept = append(kept, int32(i))
			}
		}
		pattern := mustSolve(t, g, kept...)
		core, inCore := pattern.Core(kept)
		if core.Nodes < g.Nodes {
			reduced++
		}
		s, watched := pattern.Fork(nil), CopyGraph(core)
		s.WatchCore(func(edge int32, capacity int64) { watched.Edges[edge].Capacity = capacity })
		for change := 0; change < 10 && len(kept) > 0; change++ {
			edge := r.IntN(len(g.Edges))
			g.Edges[edge].Capacity = r.Int64N(12)
			s.SetCapacity(int32(edge), g.Edges[edge].Capacity)
			s.Value()
			some, someOfCore := CopyGraph(g), CopyGraph(watched)
			for i := range kept {
				if r.IntN(2) == 0 {
					some.Edges[kept[i]].Capacity, someOfCore.Edges[inCore[i]].Capacity = 0, 0
				}
			}
			if got, want := maxFlow(t, someOfCore), maxFlow(t, some); got != want {
				t.Fatalf("seed %d, change %d: got %d, want %d", seed, change, got, want)
			}
		}
	}
	if reduced < 100 {
		t.Errorf("only %d graphs were reduced", reduced)
	}
}

func TestTheVerifierCatchesAWrongValue(t *testing.T) {
	g := &flow.Graph{Nodes: 4, Sink: 1, Edges: []flow.Edge{{From: 0, To: 2, Capacity: 5}, {From: 2, To: 3, Capacity: 4}, {From: 3, To: 1, Capacity: 6}}}
	verifier := &Verifier{}
	s := mustSolve(t, g).Fork(verifier)
	s.trees.delivered++
	s.Value()
	if verifier.Fault == nil {
		t.Error("no fault was found")
	}
}

func TestAReaderLearnsJustTheSharesThatDiffer(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	log := NewShareLog(make([]float64, 12))
	known := slices.Repeat([]float64{1}, 12)
	reader := NewReader(known)
	for round := range 500 {
		for range r.IntN(3 * len(log.ring)) { // so that the ring often overflows
			log.Set(r.Int32N(12), float64(r.IntN(3))/2)
		}
		var want []int32
		for c, share := range log.Shares() {
			if known[c] != share {
				known[c], want = share, append(want, int32(c))
			}
		}
		if got := slices.Sorted(slices.Values(log.Read(&reader))); !slices.Equal(got, want) {
			t.Fatalf("round %d: got %v, want %v", round, got, want)
		}
	}
}
