package residual_test

import (
	"math/rand/v2"
	"testing"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

func TestPushRelabelGivesACertifiedMaximum(t *testing.T) {
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := &flow.Graph{Nodes: 2 + random.IntN(20), Sink: 1}
		for range random.IntN(60) {
			g.Edges = append(g.Edges, flow.Edge{
				From: random.IntN(g.Nodes), To: random.IntN(g.Nodes), Capacity: random.Int64N(10), Undirected: random.IntN(3) == 0,
			})
		}
		links := residual.Links(g, g.Ceiling())
		net := residual.New(g.Nodes, links)
		net.PushRelabel(0, 1)
		tree := residual.NewTree(net)
		tree.Grow(1, residual.None, 0)
		flows := net.Flows(links)
		if err := flow.Verify(g, flow.Solution{Value: residual.Kept(g, flows, 1), Flows: flows, SourceSide: tree.Reached()}); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}
