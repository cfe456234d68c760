package nodesplit_test

import (
	"fmt"
	"log"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/nodesplit"
	"github.com/availsim/availsim/reopt"
)

// Two compressors stand side by side between a field and a terminal, and the larger fails.
func Example() {
	const field, small, large, terminal = 0, 1, 2, 3
	nodes := []nodesplit.Node{
		field: {Supply: 12}, small: {Capacity: 4, Limited: true}, large: {Unreliable: true}, terminal: {Demand: 10},
	}
	net, err := nodesplit.Split(nodes, []flow.Edge{
		{From: field, To: small, Capacity: 8}, {From: small, To: terminal, Capacity: 8},
		{From: field, To: large, Capacity: 8}, {From: large, To: terminal, Capacity: 8},
	})
	if err != nil {
		log.Fatal(err)
	}
	solver, err := reopt.NewMax(&net.Graph)
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range net.ArcsOf(large) {
		solver.SetCapacity(int(a), 0)
	}
	solution, err := solver.Solution()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solution.Value, net.EdgeFlows(solution.Flows))
	// Output: 4 [4 4 0 0]
}
