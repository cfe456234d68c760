package maxflow_test

import (
	"fmt"
	"log"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
)

func ExampleMax() {
	g := &flow.Graph{Nodes: 4, Source: 0, Sink: 3, Edges: []flow.Edge{
		{From: 0, To: 1, Capacity: 10},
		{From: 0, To: 2, Capacity: 2},
		{From: 1, To: 2, Capacity: 3, Undirected: true},
		{From: 1, To: 3, Capacity: 4},
		{From: 2, To: 3, Capacity: flow.Unlimited},
	}}
	s, err := maxflow.Max(g, maxflow.Default)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("value", s.Value, "bottleneck edges", g.Cut(s.SourceSide))
	// Output: value 9 bottleneck edges [1 2 3]
}

func ExampleMin() {
	g := &flow.Graph{Nodes: 3, Source: 0, Sink: 2, Edges: []flow.Edge{
		{From: 0, To: 1, Capacity: 10},
		{From: 1, To: 2, Min: 4, Capacity: 10},
	}}
	s, _ := maxflow.Min(g, "dinic")
	fmt.Println(s.Value)
	g.Edges[0].Capacity = 3
	_, err := maxflow.Min(g, "dinic")
	fmt.Println(err)
	// Output:
	// 4
	// flow: infeasible: nodes [0 2] must take in more than they can pass on
}
