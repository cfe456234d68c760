package reopt_test

import (
	"fmt"
	"log"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/reopt"
)

// twoTrains has two routes of 40 and 60, and a crossing of 10 that only a reroute uses.
func twoTrains() *flow.Graph {
	return &flow.Graph{Nodes: 5, Source: 0, Sink: 4, Edges: []flow.Edge{
		{From: 0, To: 1, Capacity: 40},
		{From: 1, To: 4, Capacity: 40},
		{From: 0, To: 2, Capacity: 60},
		{From: 2, To: 3, Capacity: 60},
		{From: 3, To: 4, Capacity: 60},
		{From: 2, To: 1, Capacity: 10},
		{From: 1, To: 3, Capacity: 10},
	}}
}

func ExampleSolver() {
	s, err := reopt.NewMax(twoTrains())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Value())
	s.SetCapacity(3, 0) // it fails
	fmt.Println(s.Value())
	s.SetCapacity(3, 60) // and is repaired
	fmt.Println(s.Value())
	// Output:
	// 100 true
	// 50 true
	// 100 true
}

func ExampleNewMin() {
	s, err := reopt.NewMin(twoTrains())
	if err != nil {
		log.Fatal(err)
	}
	s.SetMin(4, 25)
	fmt.Println(s.Value())
	s.SetCapacity(3, 0)
	fmt.Println(s.Value())
	// Output:
	// 25 true
	// 0 false
}

func ExampleDecongest() {
	g := twoTrains()
	g.Edges[3].Capacity = 30
	r, err := reopt.Decongest(g, []int64{40, 40, 60, 60, 60, 0, 0})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("displaced", r.Displaced, "rerouted", r.Rerouted, "value", r.Value)
	// Output: displaced 30 rerouted 10 value 80
}
