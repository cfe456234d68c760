package history_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

// Each trace was worked out from the study's rules. An entry is: hour, id, event, throughput.
var stories = map[string]struct {
	study, trace string
	metrics      map[string]float64
}{
	"events at one instant act together, and one at the horizon does not happen": {
		simtest.SourceAndSink + `horizon: 0.5
edges:
- {id: a, from: s, to: t, failure: 0.1, repair: 0.2}
- {id: b, from: s, to: t, failure: 0.3, repair: 0.05}`,
		"0.1 a failure 10; 0.3 a repair 10; 0.3 b failure 10; 0.35 b repair 10; 0.4 a failure 10",
		map[string]float64{"shortfalls": 0, "availability": 1},
	},
	"a warm-up is not measured": {
		simtest.SourceAndSink + "horizon: 20\nwarmup: 12\nedges: [{id: a, from: s, to: t, failure: 10, repair: 5}]",
		"0 a failed_at_start 0; 3 a repair 10; 13 a failure 0; 18 a repair 10",
		map[string]float64{"shortfalls": 2, "outage_hours": 8},
	},
	"the worst mode or group rules": {
		simtest.SourceAndSink + `horizon: 30
edges: [{id: a, from: s, to: t, capacity: 10, modes: [{id: worn, failure: 10, repair: 15, remaining: 70%}]}]
groups: [{id: storm, members: [a], failure: 20, repair: 7, remaining: 0.2}]`,
		"10 a failure 7; 20 storm failure 2; 25 a repair 2; 27 storm repair 10",
		map[string]float64{"unserved": 86},
	},
	"a spare comes first, then the crew, then the delay": {
		simtest.SourceAndSink + `horizon: 40
crews: [{id: c, size: 1}]
spares: [{id: k, stock: 0, lead_time: 5}]
edges:
- {id: a, from: s, to: t, capacity: 5, failure: 20, delay: 1, repair: 2, spare: k, crew: c}
- {id: b, from: s, to: t, capacity: 5, failure: 22, repair: 8, crew: c}`,
		"20 a failure 5; 20 a wait_for_spare 5; 22 b failure 0; 22 b repair_start 0; 25 k delivery 0; 25 a wait_for_crew 0; " +
			"30 b repair 5; 30 a repair_start 5; 33 a repair 10",
		map[string]float64{"crew_c_utilisation": 11.0 / 40, "crew_c_mean_wait": 2.5, "spare_k_stockouts": 1, "spare_k_mean_wait": 5},
	},
	"maintenance pauses one unit's ageing and renews another's": {
		simtest.SourceAndSink + `horizon: 29
edges: [{id: a, from: s, to: t, capacity: 5, failure: 15, repair: 1}, {id: b, from: s, to: t, capacity: 5, failure: 15, repair: 1}]
maintenance:
- {id: look, members: [a], first: 10, every: 100, duration: 2}
- {id: mend, members: [b], first: 10, every: 100, duration: 3, renews: true}`,
		"10 look maintenance_start 0; 10 mend maintenance_start 0; 12 look maintenance_end 5; 13 mend maintenance_end 10; " +
			"17 a failure 5; 18 a repair 10; 28 b failure 5",
		nil,
	},
	"a failed start calls in the next unit": {
		simtest.SourceAndSink + `horizon: 19
types: {u: {failure: 10, repair: 5}}
edges: [{id: a, from: s, to: t, type: u}, {id: b, from: s, to: t, type: u}]
standby: [{id: p, members: [a, b], switch_time: 1, start_failure: 1}]`,
		"10 a failure 0; 10 a standby_stop 0; 10 b standby_start 0; 11 b start_failure 0; 15 a repair 0; 15 a standby_start 0; " +
			"16 b repair 0; 16 a start_failure 0; 16 b standby_start 0; 17 b start_failure 0",
		nil,
	},
	"a standby unit does not age, and keeps the duty": {
		simtest.SourceAndSink + `horizon: 25
types: {u: {failure: 10, repair: 5}}
edges: [{id: a, from: s, to: t, type: u}, {id: b, from: s, to: t, type: u}]
standby: [{id: p, members: [a, b], switch_time: 1}]`,
		"10 a failure 0; 10 a standby_stop 0; 10 b standby_start 0; 11 b standby_run 10; 15 a repair 10; " +
			"21 b failure 0; 21 b standby_stop 0; 21 a standby_start 0; 22 a standby_run 10",
		nil,
	},
	"stores are drawn and filled in order, and serve the first class first": {
		`horizon: 39
nodes:
- {id: s, supply: 12, failure: 20, repair: 10}
- {id: near, storage: {volume: 20}}
- {id: far, storage: {volume: 18, draw_rate: 6}}
- {id: vital, demand: 4}
- {id: other, demand: 6, priority: 2}
edges: [{from: s, to: far}, {from: far, to: near}, {from: near, to: vital}, {from: near, to: other}]`,
		"20 s failure 10; 22 near store_empty 6; 25 far store_empty 0; 30 s repair 10",
		map[string]float64{"unserved_priority_1": 20, "unserved_priority_2": 42, "store_near_empty_hours": 8, "store_far_empty_hours": 14},
	},
	"nothing ages while the plant is stopped, except a group": {
		simtest.SourceAndSink + `horizon: 30
age_when_stopped: false
edges: [{id: a, from: s, to: t, failure: 12, repair: 1}]
groups: [{id: g, members: [a], failure: 10, repair: 4}]`,
		"10 g failure 0; 14 g repair 10; 16 a failure 0; 17 a repair 10; 24 g failure 0; 28 g repair 10",
		nil,
	},
}

func TestStories(t *testing.T) {
	for name, story := range stories {
		t.Run(name, func(t *testing.T) {
			sim := simtest.Prepare(t, studytest.Must(t, story.study, "replications=1"))
			var got []string
			for _, e := range simtest.Block(t, sim, 1, engine.Options{Trace: 1, Verify: true}).Trace {
				got = append(got, fmt.Sprint(e.Hours, " ", e.ID, " ", e.Event, " ", e.Throughput))
			}
			if trace := strings.Join(got, "; "); trace != story.trace {
				t.Errorf("\n got %s\nwant %s", trace, story.trace)
			}
			for name, want := range story.metrics {
				studytest.Agree(t, name, simtest.Metric(t, simtest.Simulate(t, sim, 1), name), want, 0)
			}
		})
	}
}
