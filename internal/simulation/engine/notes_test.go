package engine_test

import (
	"math"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func notes(r *engine.Result) string { return strings.Join(r.Notes(), "\n") }

func TestTheBoundOnUnseenLossOnlyWidensTheWeathersInterval(t *testing.T) {
	const study = `horizon: 1y
profiles: {load: {step: 1y, column: x, file: [harsh.csv, mild.csv]}}
nodes: [{id: t, demand: 10, profile: load}, {id: s, at: t, supply: 9}]`
	files := studytest.Files{"harsh.csv": "x\n1\n", "mild.csv": "x\n0.1\n"}
	certain := simtest.Simulate(t, simtest.Prepare(t, studytest.MustLoad(t, study, files)), 2)
	hours := simtest.Metric(t, certain, "shortfall_hours")
	if !simtest.Near(hours.HalfWidth(), 1.962*hours.SE, 1) || hours.SE < 100 || strings.Contains(notes(certain), "replications") {
		t.Errorf("with nothing that can fail: %+v, %q", hours, certain.Notes())
	}
	unseen := simtest.Simulate(t, simtest.Prepare(t, studytest.MustLoad(t, study, files, "nodes.s.mttf=1e12", "nodes.s.mttr=1")), 2)
	if got := simtest.Metric(t, unseen, "shortfall_hours"); got.Low != hours.Low || !(got.High > hours.High) || !strings.Contains(notes(unseen), "No loss") {
		t.Errorf("with a rare failure: %+v, %q", got, unseen.Notes())
	}
}

func TestEveryMetricOfAnUnseenLossIsBounded(t *testing.T) {
	r := simtest.Run(t, `horizon: 10d
start_date: 2030-01-01
sharing: proportional
nodes: [{id: a, supply: 9, demand: 4, customers: 1, mttf: 1e12, mttr: 1}, {id: b, at: a, demand: 4, priority: 2}]`)
	chance := 1 - math.Pow(0.05, 1.0/1000)
	for name, worst := range map[string]float64{"shortfall_days": 10, "longest_shortfall_hours": 240, "peak_shortfall": 8, "unserved_priority_2": 1920, "saidi": 8760} {
		if got := simtest.Metric(t, r, name); got.Low != 0 || !simtest.Near(got.High, chance*worst, 1e-9) {
			t.Errorf("%s: %+v, want up to %v", name, got, chance*worst)
		}
	}
	if got := simtest.Metric(t, r, "saifi"); !math.IsNaN(got.High) {
		t.Errorf("saifi has no bound, but is %+v", got)
	}
}

func TestALossThroughADrainedStoreIsPointedOut(t *testing.T) {
	// The failure empties the battery, and nothing is to spare for filling it before the peak.
	const study = `horizon: 20
replications: 1
profiles: {peak: {step: 5, values: [1, 1, 1, 1.4]}}
nodes: [{id: t, demand: 10, profile: peak, storage: {volume: 20, initial: 1}}, {id: g, at: t, supply: 10, failure: fixed(90), age: 88, repair: 2}]`
	if got := notes(simtest.Run(t, study)); !strings.Contains(got, "(network), 20 flow·h comes from stores") {
		t.Error(got)
	}
	if got := notes(simtest.Run(t, study, "nodes.g.age=0", "nodes.t.storage.volume=5")); strings.Contains(got, "comes from stores") {
		t.Error("with no failure:", got)
	}
}

func TestCustomersWhoAreCutOnlyInPartArePointedOut(t *testing.T) {
	const study = "horizon: 1y\nsharing: proportional\nnodes: [{id: t, demand: 10, customers: 5}, {id: g, at: t, count: 2, supply: 5, mttf: 900, mttr: 9}]"
	if got := notes(simtest.Run(t, study)); !strings.Contains(got, "Customers lose 99% of their") {
		t.Error(got)
	}
	if got := notes(simtest.Run(t, study, "nodes.g.supply=10")); strings.Contains(got, "Customers lose") {
		t.Error("with whole outages alone:", got)
	}
}
