package solver

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/availsim/availsim/flow"
)

const testLimit = 1000

// trains is stages of units from a feed to a tank, joined as a plant's are by open edges, with a few crossovers.
func trains(r *rand.Rand) (g *flow.Graph, open []bool) {
	const feed, tank = 2, 3
	g = &flow.Graph{Nodes: 4, Sink: 1}
	add := func(from, to int, isOpen, undirected bool) {
		capacity := r.Int64N(12)
		if isOpen {
			capacity = testLimit
		}
		g.Edges, open = append(g.Edges, flow.Edge{From: from, To: to, Capacity: capacity, Undirected: undirected}), append(open, isOpen)
	}
	for range 1 + r.IntN(3) {
		before := []int{feed}
		for range 1 + r.IntN(25) {
			var outlets []int
			for range 1 + r.IntN(2) + 20*(r.IntN(40)/39) {
				in, out := g.Nodes, g.Nodes+1
				g.Nodes += 2
				add(in, out, false, r.IntN(30) == 0)
				for i, v := range before {
					if i == 0 || r.IntN(20) > 0 {
						add(v, in, r.IntN(30) > 0, false)
					}
				}
				outlets = append(outlets, out)
			}
			before = outlets
		}
		for _, v := range before {
			add(v, tank, true, false)
		}
	}
	for range r.IntN(3) {
		add(2+r.IntN(g.Nodes-2), 2+r.IntN(g.Nodes-2), r.IntN(3) == 0, false)
	}
	for _, ends := range [][2]int{{g.Source, feed}, {g.Source, tank}, {tank, g.Sink}, {tank, g.Sink}} {
		add(ends[0], ends[1], false, false)
	}
	if r.IntN(4) == 0 {
		add(2+r.IntN(g.Nodes-2), g.Sink, false, false)
	}
	return g, open
}

func TestReducedTrainsCarryWhatTheWholeGraphDoes(t *testing.T) {
	var reduced, outlets int
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 3))
		g, open := trains(r)
		pattern, err := newSolver(CopyGraph(g), MaxFlow, nil, &usage{limit: testLimit, open: slices.Clone(open), togglesStores: seed%2 == 0})
		if err != nil {
			t.Fatal(err)
		}
		if 3*len(pattern.core.Edges) < len(g.Edges) {
			reduced++
		}
		if pattern.outlet != nil {
			outlets++
		}
		s := pattern.Fork(nil)
		for change := range 40 {
			for range 1 + r.IntN(20) {
				if edge := r.IntN(len(g.Edges)); !open[edge] {
					g.Edges[edge].Capacity = min(r.Int64N(40), 1) * (3 + r.Int64N(12))
					s.SetCapacity(int32(edge), g.Edges[edge].Capacity)
				}
			}
			if got, _ := s.Value(); got != maxFlow(t, g) {
				t.Fatalf("seed %d, change %d: got %d, want %d", seed, change, got, maxFlow(t, g))
			}
		}
	}
	if reduced < 150 || outlets < 75 {
		t.Errorf("only %d graphs were much reduced, and %d had an outlet", reduced, outlets)
	}
}

func TestAHubIsSplitAndCarriesTheSame(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 4))
		const hub, spokes = 2, 20
		g := &flow.Graph{Nodes: hub + 1 + spokes, Sink: 1, Edges: []flow.Edge{{From: 0, To: hub, Capacity: testLimit}, {From: hub, To: 1, Capacity: 3}}}
		for v := hub + 1; v < g.Nodes; v++ {
			for _, ends := range [][2]int{{hub, v}, {v, hub + r.IntN(spokes)}, {v, g.Sink}} {
				g.Edges = append(g.Edges, flow.Edge{From: ends[0], To: ends[1], Capacity: r.Int64N(9), Undirected: ends[1] != g.Sink && r.IntN(2) == 0})
			}
		}
		s, err := newSolver(CopyGraph(g), MaxFlow, nil, &usage{limit: testLimit, open: make([]bool, len(g.Edges)), boundless: []int32{0}})
		if err != nil || splitHubs(g, []int32{0}, testLimit).Nodes < g.Nodes+spokes {
			t.Fatalf("seed %d: it was not split: %v", seed, err)
		}
		for range 30 {
			edge := 1 + r.IntN(len(g.Edges)-1)
			g.Edges[edge].Capacity = r.Int64N(9)
			s.SetCapacity(int32(edge), g.Edges[edge].Capacity)
			if got, _ := s.Value(); got != maxFlow(t, g) {
				t.Fatalf("seed %d: got %d, want %d", seed, got, maxFlow(t, g))
			}
		}
	}
}
