package maxflow_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
)

var longShapes = []string{"chain", "narrow", "undirected", "ring", "ladder", "halves", "scattered", "scarce", "minimums"}

// long returns a network of n nodes in a row, whose paths are many and long.
func long(shape string, n int) *flow.Graph {
	random := rand.New(rand.NewPCG(1, 2))
	g := &flow.Graph{Nodes: n + 2, Source: n, Sink: n + 1}
	join := func(from, to, capacity int, undirected bool) {
		g.Edges = append(g.Edges, flow.Edge{From: from, To: to, Capacity: int64(capacity), Undirected: undirected})
	}
	for v := range n {
		supply, demand, width, next := 0, 1+random.IntN(9), 10*n, v+1
		switch shape {
		case "narrow":
			width = 3*n + random.IntN(n)
		case "ring":
			next, width = next%n, 3*n
		case "ladder":
			if next, width = v+2, 3*n+random.IntN(n); v%2 == 0 && v+1 < n {
				join(v, v+1, n, true)
			}
		case "halves":
			if v < n/2 {
				supply, demand = demand, 0
			}
		case "scattered":
			supply = 1 + random.IntN(9)
		case "scarce":
			supply = random.IntN(5)
		}
		if v == 0 && shape != "halves" && shape != "scattered" {
			supply = 10 * n
		}
		if next < n {
			join(v, next, width, shape != "chain" && shape != "narrow" && shape != "minimums")
		}
		join(g.Source, v, supply, false)
		if join(v, g.Sink, demand, false); shape == "minimums" {
			g.Edges[len(g.Edges)-1].Min = 1
		}
	}
	return g
}

func TestLongNetworksGetACertifiedMaximum(t *testing.T) {
	for _, shape := range longShapes {
		g := long(shape, 8000)
		s, err := maxflow.Max(g, maxflow.Default)
		if err == nil {
			err = flow.Verify(g, s)
		}
		if err != nil {
			t.Errorf("%s: %v", shape, err)
		}
	}
}

func BenchmarkLongNetworks(b *testing.B) {
	for _, shape := range longShapes {
		for _, n := range []int{5000, 50_000} {
			g := long(shape, n)
			b.Run(fmt.Sprint(shape, "/", n), func(b *testing.B) {
				for b.Loop() {
					if _, err := maxflow.Max(g, maxflow.Default); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
