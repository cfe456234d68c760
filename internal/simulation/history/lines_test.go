package history_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

// Two like machines that fail whether or not they work. With e = mttf/(mttf+mttr), the level is uniform inside the buffer.
func TestTwoMachinesAndABufferMeetTheClosedForm(t *testing.T) {
	const failure, repair = 0.01, 0.1
	for _, volume := range []float64{0, 5, 50} {
		r := simtest.Run(t, fmt.Sprintf(`horizon: 20y
warmup: 1y
replications: 100
reruns: 0
store_order: downstream
types: {machine: {capacity: 1, mttf: 100, mttr: 10}}
nodes: [{id: in, supply: 1}, {id: b, storage: {volume: %v}}, {id: out, demand: 1}]
edges: [{from: in, to: b, type: machine}, {from: b, to: out, type: machine}]`, volume))
		up := repair / (failure + repair)
		studytest.Agree(t, "availability", simtest.Metric(t, r, "availability"), up*(1-(1-up)/(1+volume*(failure+repair)/2)), 0.002)
		if volume > 0 {
			studytest.Agree(t, "mean level", simtest.Metric(t, r, "store_b_mean_level"), 0.5, 0.02)
		}
	}
}

func TestALongLineDoesNotChatter(t *testing.T) {
	var nodes, edges strings.Builder
	const machines = 30
	for i := range machines {
		fmt.Fprintf(&nodes, "- {id: b%d, storage: {volume: %v, initial: 0.5}}\n", i+1, 0.1*float64(i%7)+float64(i%3))
		fmt.Fprintf(&edges, "- {from: b%d, to: b%d, capacity: 1.%d, mttf: 200, mttr: 5}\n", i, i+1, i%4)
	}
	r := simtest.Run(t, fmt.Sprintf("horizon: 2000\nreplications: 4\nreruns: 0\nstore_order: downstream\nnodes:\n- {id: b0, supply: 2}\n%sedges:\n%s", &nodes, &edges),
		fmt.Sprintf("nodes.b%d.demand=1", machines))
	// A failure or a repair can take each store to one limit.
	if perChange := float64(r.Events) / (4 * 2 * machines * 2000 / 205); perChange > machines || math.IsNaN(simtest.Metric(t, r, "store_b1_mean_level").Mean) {
		t.Errorf("%v events for each failure or repair", perChange)
	}
	simtest.CheckTablesAddUp(t, r)
}
