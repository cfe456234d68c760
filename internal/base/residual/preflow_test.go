package residual

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/availsim/availsim/flow"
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
		for i := 0; seed%4 == 0 && i < 150; i++ { // a hub
			g.Edges = append(g.Edges, flow.Edge{From: g.Nodes - 1, To: random.IntN(g.Nodes), Capacity: random.Int64N(2), Undirected: true})
		}
		links := Links(g, g.Ceiling())
		net := New(g.Nodes, links)
		net.PushRelabel(0, 1)
		tree := NewTree(net)
		tree.Grow(1, None, 0)
		flows := net.Flows(links)
		if err := flow.Verify(g, flow.Solution{Value: Kept(g, flows, 1), Flows: flows, SourceSide: tree.Reached()}); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestPushesBalanceAsMuchAsRounds(t *testing.T) {
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		nodes := 2 + random.Int32N(20)
		links, start := make([]Link, random.IntN(60)), make([]int64, nodes)
		for i := range links {
			links[i] = Link{From: random.Int32N(nodes), To: random.Int32N(nodes), High: random.Int64N(10)}
		}
		for v := range start {
			start[v] = random.Int64N(21) - 10
		}
		net, excess := New(int(nodes), links), slices.Clone(start)
		if got, want := net.balanceByPushes(excess), New(int(nodes), links).Balance(slices.Clone(start)); got != want {
			t.Fatalf("seed %d: sent %d, want %d", seed, got, want)
		}
		for i, carried := range net.Flows(links) {
			links[i].Flow = carried
		}
		for v, gained := range Excess(int(nodes), links) {
			if excess[v] != start[v]+gained || excess[v] < min(start[v], 0) || excess[v] > max(start[v], 0) {
				t.Fatalf("seed %d: node %d had %d, gained %d and has %d", seed, v, start[v], gained, excess[v])
			}
		}
	}
}
