package history_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

// The store gains in the warm-up just what the sun gives, and then meets a demand until it is empty.
func TestAProfileRepeatsBackThroughTheWarmup(t *testing.T) {
	const study = `horizon: 3
replications: 1
profiles: {sun: {step: %s, values: [%s]}}
nodes:
- {id: pv, supply: 1, profile: sun, failure: fixed(%s), repair: 3}
- {id: store, at: pv, storage: {volume: 1e6, initial: 0}}
- {id: load, demand: 1e5}
edges: [{id: e, from: store, to: load}]
groups: [{id: g, members: [e], failure: fixed(2), age: 1.999999999, repair: %[3]s}]
warmup: %[3]s`
	weeks := "1" + strings.Repeat(", 0", 51) + ", 2, 9" // the 53rd is cut to a day
	for _, c := range []struct {
		step, values, warmup string
		gained               float64
	}{
		{"5", "1, 2, 4", "7", 2*2 + 5*4}, {"5", "1, 2, 4", "32", 2*4 + 2*35}, {"183d", "1, 3", "200d", 24 * (17 + 3*183)},
		{"1y", "2, 7, 7", "400d", 24 * 400 * 2}, {"1w", weeks, "367d", 24 * (7 + 2 + 2)},
	} {
		r := simtest.Run(t, fmt.Sprintf(study, c.step, c.values, c.warmup))
		if got := simtest.Metric(t, r, "delivered").Mean; math.Abs(got-c.gained) > 1e-3 {
			t.Errorf("%+v: the store gained %v", c, got)
		}
	}
}

func TestAPaceRepeatsBackThroughTheWarmup(t *testing.T) {
	// A life of 100 d passes at half pace in the first year of the profile, which is all that the warm-up sees.
	r := simtest.Run(t, simtest.SourceAndSink+`horizon: 100d
warmup: 150d
profiles: {stress: {step: 1y, values: [0.5, 9]}}
edges: [{from: s, to: t, failure: fixed(100d), failure_profile: stress, repair: 1y}]`, "replications=1")
	studytest.Agree(t, "outage", simtest.Metric(t, r, "outage_hours"), 50*24, 0)
}

func TestInspectionsReachBackThroughTheWarmupUnlessTheyAreNew(t *testing.T) {
	const study = simtest.SourceAndSink + `horizon: 4y
warmup: 4y
replications: 4000
edges: [{id: valve, from: s, to: t, mttf: 5y, repair: 0, hidden: true}]
maintenance: [{id: test, members: [valve], every: 1y, duration: 0, inspects: true}]`
	for _, sets := range [][]string{nil, {"maintenance.test.first=5mo"}, {"start_date=2021-01-01", "maintenance.test.every=year"}, {"maintenance.test.members=[s, valve]", "maintenance.test.stagger=7mo"}} {
		studytest.Agree(t, fmt.Sprint(sets), simtest.Metric(t, simtest.Run(t, study, sets...), "availability"), 5*-math.Expm1(-0.2), 0.003)
	}
	studytest.Agree(t, "a new regime", simtest.Metric(t, simtest.Run(t, study, "maintenance.test.first=4y"), "availability"), 1.25*(math.Exp(-0.8)-math.Exp(-1.6)), 0.03)
}

func TestARenewalAtTimeZeroNeedsAWarmup(t *testing.T) {
	const study = simtest.SourceAndSink + `horizon: 50
replications: 1
edges: [{id: e, from: s, to: t, failure: fixed(100), age: 70, repair: 5}]
maintenance: [{id: m, members: [e], every: 60, duration: 1, renews: true}]`
	studytest.Agree(t, "without", simtest.Metric(t, simtest.Run(t, study), "outage_hours"), 5, 0)
	studytest.Agree(t, "with", simtest.Metric(t, simtest.Run(t, study, "warmup=1"), "outage_hours"), 0, 0)
}

// The Python converters of release 2 wrote this group and this task.
func TestAHiddenFailureFoundAtTimeZeroHoldsAStoreThroughTheWarmup(t *testing.T) {
	r := simtest.Run(t, `horizon: 10
warmup: 10y
replications: 1
nodes: [{id: load, demand: 10, supply: 1}, {id: gate, at: load}, {id: battery, at: gate, storage: {volume: 100, initial: 0.45}}]
groups: [{id: stores held in warm-up, members: [gate], failure: fixed(4000000000s), age: 3999999999.99999s, repair: fixed(0), hidden: true}]
maintenance: [{id: end of warm-up, members: [gate], first: 0, every: 100y, duration: 0, inspects: true}]`)
	if got := simtest.Metric(t, r, "unserved").Mean; math.Abs(got-45) > 1e-6 || len(r.Study.Warnings) > 0 {
		t.Errorf("unserved is %v, want 45; warnings: %q", got, r.Study.Warnings)
	}
}

func TestASteadyStartTakesStores(t *testing.T) {
	r := simtest.Run(t, `horizon: 24
start: steady
replications: 4000
nodes: [{id: load, demand: 10}, {id: unit, at: load, supply: 10, unavailability: 0.5, mttr: 100y}, {id: battery, at: load, storage: {volume: 80, initial: 0.5}}]`)
	studytest.Agree(t, "unserved", simtest.Metric(t, r, "unserved"), 100, 0.02)
	studytest.Agree(t, "the unit's avoidable loss", r.Components[0].Avoidable, 100, 0.1)
}
