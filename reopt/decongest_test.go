package reopt_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/testkit/flowtest"
	"github.com/availsim/availsim/reopt"
)

var decongesters = map[string]func(*flow.Graph, []int64) (reopt.Relief, error){
	"two stages": reopt.Decongest, "agents": reopt.DecongestWithAgents,
}

// Theorem 1: the two stages reach the new maximum. Theorem 2: the throughput lost is what the dual network could not carry.
func TestTwoStagesFromAMaximum(t *testing.T) {
	for name, decongest := range decongesters {
		for seed := range uint64(200) {
			r := rand.New(rand.NewPCG(seed, 1))
			g := flowtest.Grid(r, 7)
			before := must(maxflow.Max(g, maxflow.Default))
			for range 1 + r.IntN(30) {
				g.Edges[r.IntN(len(g.Edges))].Capacity /= 2 + r.Int64N(50)
			}
			got, want := must(decongest(g, before.Flows)), must(maxflow.Max(g, maxflow.Default))
			if err := flow.Verify(g, flow.Solution{Value: got.Value, Flows: got.Flows, SourceSide: want.SourceSide}); err != nil {
				t.Fatalf("%s, seed %d: Theorem 1: %v", name, seed, err)
			}
			if before.Value-want.Value != got.Displaced-got.Rerouted {
				t.Fatalf("%s, seed %d: Theorem 2: lost %d, but %+v", name, seed, before.Value-want.Value, got)
			}
		}
	}
}

func TestAnyFlowMovesToTheNearestFeasibleValue(t *testing.T) {
	for name, decongest := range decongesters {
		for seed := range uint64(2000) {
			r := rand.New(rand.NewPCG(seed, 2))
			g := flowtest.Random(r, 2+r.IntN(6), false)
			today, err := maxflow.Max(g, maxflow.Default)
			if err != nil {
				continue
			}
			for i := range g.Edges {
				if e := &g.Edges[i]; r.IntN(3) == 0 {
					if e.Capacity = flowtest.Capacity(r); !e.Undirected && seed%2 == 0 {
						e.Min = r.Int64N(3)
					}
				}
			}
			got, err := decongest(g, today.Flows)
			if least, most, feasible := flowtest.ByCuts(g); feasible {
				err = errors.Join(err, flow.VerifyFlow(g, got.Flows, min(max(today.Value, least), most)))
			} else {
				err = flowtest.CheckInfeasible(g, err)
			}
			if err != nil {
				t.Fatalf("%s, seed %d: %v", name, seed, err)
			}
		}
	}
}

func TestUnbalancedFlowsAreRefused(t *testing.T) {
	if _, err := reopt.Decongest(twoTrains(), []int64{40, 30, 0, 0, 0, 0, 0}); err == nil {
		t.Error("accepted")
	}
}
