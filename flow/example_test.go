package flow_test

import (
	"fmt"

	"github.com/availsim/availsim/flow"
)

func ExampleVerify() {
	g := &flow.Graph{Nodes: 3, Source: 0, Sink: 2, Edges: []flow.Edge{
		{From: 0, To: 1, Capacity: 5},
		{From: 1, To: 2, Capacity: 3},
	}}
	cut := []bool{true, true, false}
	fmt.Println(flow.Verify(g, flow.Solution{Value: 3, Flows: []int64{3, 3}, SourceSide: cut}))
	fmt.Println(flow.Verify(g, flow.Solution{Value: 2, Flows: []int64{2, 2}, SourceSide: cut}))
	// Output:
	// <nil>
	// flow: edge 1 crosses the cut with 2, not its limit 3
}
