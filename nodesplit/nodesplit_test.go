package nodesplit

import (
	"math/rand/v2"
	"testing"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
)

// textbook splits every node, and leaves out what is stopped.
func textbook(nodes []Node, edges []flow.Edge, stopped []bool) *flow.Graph {
	g := &flow.Graph{Nodes: 2*len(nodes) + 2, Source: 2 * len(nodes), Sink: 2*len(nodes) + 1}
	for v, node := range nodes {
		if !node.Limited {
			node.Capacity = flow.Unlimited
		}
		if !stopped[v] {
			g.Edges = append(g.Edges, flow.Edge{From: 2 * v, To: 2*v + 1, Capacity: node.Capacity},
				flow.Edge{From: g.Source, To: 2 * v, Capacity: node.Supply}, flow.Edge{From: 2*v + 1, To: g.Sink, Capacity: node.Demand})
		}
	}
	for i, e := range edges {
		if stopped[len(nodes)+i] {
			continue
		}
		if g.Edges = append(g.Edges, flow.Edge{From: 2*e.From + 1, To: 2 * e.To, Capacity: e.Capacity}); e.Undirected {
			g.Edges = append(g.Edges, flow.Edge{From: 2*e.To + 1, To: 2 * e.From, Capacity: e.Capacity})
		}
	}
	return g
}

func TestStoppingComponentsMatchesTheTextbookSplit(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 0))
		nodes, edges := make([]Node, 2+r.IntN(5)), make([]flow.Edge, r.IntN(40))
		stopped := make([]bool, len(nodes)+len(edges))
		for v := range nodes {
			nodes[v] = Node{Supply: r.Int64N(2) * 20, Demand: r.Int64N(3) * 8, Capacity: r.Int64N(20), Limited: r.IntN(3) == 0, Unreliable: r.IntN(2) == 0}
			stopped[v] = (nodes[v].Unreliable || nodes[v].Limited) && r.IntN(3) == 0
		}
		for i := range edges {
			edges[i] = flow.Edge{From: r.IntN(len(nodes)), To: r.IntN(len(nodes)), Capacity: r.Int64N(5), Undirected: r.IntN(2) == 0}
			stopped[len(nodes)+i] = r.IntN(4) == 0
		}
		net, err := Split(nodes, edges)
		if err != nil {
			t.Fatal(err)
		}
		for c, isStopped := range stopped {
			for _, a := range net.ArcsOf(c) {
				if isStopped {
					net.Graph.Edges[a].Capacity = 0
				}
			}
		}
		got, _ := maxflow.Max(&net.Graph, maxflow.Default)
		want, err := maxflow.Max(textbook(nodes, edges, stopped), maxflow.Default)
		if err != nil || got.Value != want.Value {
			t.Fatalf("seed %d: %d, want %d (%v)", seed, got.Value, want.Value, err)
		}
	}
}

func TestSplitRefusesWhatIsNoNetwork(t *testing.T) {
	for _, e := range []flow.Edge{{To: 2}, {From: -1}, {To: 1, Capacity: -1}, {To: 1, Min: 1, Capacity: 1, Undirected: true}} {
		if _, err := Split(make([]Node, 2), []flow.Edge{e}); err == nil {
			t.Errorf("%+v is taken", e)
		}
	}
}
