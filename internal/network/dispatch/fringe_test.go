package dispatch

import (
	"math/rand/v2"
	"testing"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
)

// woodland is a forest with a few more edges, loops and parallel ones among them. Some of its trees are tall.
func woodland(r *rand.Rand) *flow.Graph {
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

func TestTheCoreAndItsFringeDeliverWhatTheNetworkDoes(t *testing.T) {
	value := func(g *flow.Graph) int64 {
		s, err := maxflow.Max(g, maxflow.Default)
		if err != nil {
			t.Fatal(err)
		}
		return s.Value
	}
	peeled := 0
	for seed := range uint64(1000) {
		r := rand.New(rand.NewPCG(seed, 0))
		g := woodland(r)
		f, core := peel(g, nil)
		if f == nil {
			continue
		}
		peeled++
		for change := range 30 {
			if got, want := value(core)+f.local, value(g); got != want || core.Nodes >= g.Nodes {
				t.Fatalf("seed %d, change %d: got %d, want %d", seed, change, got, want)
			}
			a := r.IntN(len(g.Edges))
			g.Edges[a].Capacity = r.Int64N(3) * r.Int64N(12)
			if u := &f.uses[a]; u.kind == inCore {
				core.Edges[u.index].Capacity = g.Edges[a].Capacity
			} else {
				f.setCapacity(u, g.Edges[a].Capacity)
			}
			f.flush(func(edge int32, capacity int64) { core.Edges[edge].Capacity = capacity })
		}
	}
	if peeled < 500 {
		t.Errorf("only %d networks had a tree", peeled)
	}
}
