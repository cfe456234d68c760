package engine_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestAvoidableLossAgreesWithExactEnumeration(t *testing.T) {
	for method, overlapping := range map[string]bool{"jump": false, "probe": true} {
		// The horizon is so short that most outages are cut by it.
		s := studytest.Must(t, smallNetwork(3, overlapping), "horizon=15", "replications=60000")
		r, base := simulate(t, prepare(t, s), 2), enumerate(s, model.None)
		shares := 0.0
		for _, owner := range s.Culprits() {
			kind, id := s.Identify(owner)
			c := r.Components[slices.IndexFunc(r.Components, func(c engine.Component) bool { return c.Kind == kind && c.ID == id })]
			if want := 15 * (enumerate(s, owner) - base); want > 1e-9 || c.Avoidable.Mean != 0 {
				studytest.Agree(t, method+" "+id, c.Avoidable, want, 0.1)
			}
			if shares += c.Share; c.Method != method {
				t.Errorf("%s: method %s, want %s", id, c.Method, method)
			}
		}
		if math.Abs(shares-1) > 1e-12 {
			t.Errorf("shares sum to %v", shares)
		}
	}
}

func TestProbesAreExactFarFromStationarity(t *testing.T) {
	// a is down from 10 to 30 and b from 20 to 25, in series. A jump at a's repair would claim 200.
	r := run(t, sourceAndSink+"horizon: 35\nreplications: 2\nedges: [{id: a, from: s, to: t, failure: fixed(10), repair: 20}]", "nodes.t.failure=fixed(20)", "nodes.t.repair=5")
	if c := r.Components[0]; c.ID != "a" || c.Avoidable.Mean != 150 || c.Failures != 1 || c.DownHours != 20 || r.Components[1].Avoidable.Mean != 0 {
		t.Errorf("%+v", r.Components)
	}
}

const tankAndCrew = `horizon: 4000
replications: 200
crews: [{id: c}]
types: {u: {capacity: 6, mttf: 150, mttr: 15, crew: c}}
nodes: [{id: s, supply: 12}, {id: tank, storage: {volume: 50}}, {id: t, demand: 10}]
edges:
- {id: a, from: s, to: tank, type: u}
- {id: b, from: s, to: tank, type: u, mttf: 300}
- {id: out, from: tank, to: t, mttf: 900, mttr: 5}
- {id: trivial, from: s, to: s, mttf: 1e5, mttr: 1}`

func TestRerunsEqualThePairedDifferenceOfTwoStudies(t *testing.T) {
	r := run(t, tankAndCrew, "reruns=3")
	for _, c := range r.Components[:3] {
		gain := metric(t, run(t, tankAndCrew, "edges."+c.ID+".failure_rate=0"), "delivered").Mean - metric(t, r, "delivered").Mean
		if c.Method != "rerun" || math.Abs(c.Avoidable.Mean-gain) > 1e-6 || gain <= 0 {
			t.Errorf("%+v, want %v", c, gain)
		}
	}
	if last, off := r.Components[3], run(t, tankAndCrew, "reruns=0"); last.ID != "trivial" || last.Method != engine.Approximate ||
		off.Components[0].Method != engine.Approximate || fmt.Sprint(off.Summaries) != fmt.Sprint(r.Summaries) {
		t.Errorf("%+v, and with no reruns %+v", last, off.Components[0])
	}
}

func wantLeader(t *testing.T, text, id, sparing string, share float64, sets ...string) {
	t.Helper()
	r := run(t, text, sets...)
	gain := metric(t, r, "unserved").Mean - metric(t, run(t, text, append(sets, sparing)...), "unserved").Mean
	if c := r.Components[0]; c.ID != id {
		t.Errorf("%+v leads, want %s", c, id)
	}
	studytest.Agree(t, id, r.Components[0].Avoidable, gain, share)
}

func TestAStandbyUnitIsNotCrowdedOutByTrivialCauses(t *testing.T) {
	text := `horizon: 1y
types: {pipe: {capacity: 1, mttf: 10y, mttr: 5h}}
standby: [{id: pumps, members: [A, B], switch_time: 2h}]
nodes: [{id: A, supply: 10, mttf: 500, mttr: 100}, {id: B, supply: 10}, {id: m}, {id: t, demand: 10}]
edges: [{from: A, to: m}, {from: B, to: m}` + strings.Repeat(", {from: m, to: t, type: pipe}", 12) + "]"
	wantLeader(t, text, "A", "nodes.A.failure_rate=0", 0.01)
	if c := run(t, text, "reruns=0").Components[0]; c.ID != "A" || math.Abs(c.Avoidable.Mean-20) > 0.5 {
		t.Errorf("with no reruns, %+v leads; want A, with one switch of 2 h", c)
	}
}

func TestRerunsFindARareButCostlyCause(t *testing.T) {
	const text = `horizon: 1y
replications: 20000
crews: [{id: c}]
nodes: [{id: s, supply: 10, mttf: 500y, mttr: 3000h, crew: c}, {id: t, demand: 10}]
edges: [{from: s, to: t, mttf: 1y, mttr: 1h}]`
	wantLeader(t, text, "s", "nodes.s.failure_rate=0", 0.3)
	// Here it fails often, but a store hides all but the longest repairs.
	wantLeader(t, text, "s", "nodes.s.failure_rate=0", 0.3,
		"nodes.s.mttf=1y", "nodes.s.mttr=10h", "nodes.s.supply=100", "nodes.t.storage=600", "edges.s-t.failure_rate=0")
}

func TestASoleCauseIsBlamedForTheWholeLoss(t *testing.T) {
	wantLeader(t, sourceAndSink+"horizon: 1y\nstart: steady\nedges: [{id: a, from: s, to: t, failure: 'empirical(0, 100, 200)', mttr: 10}]", "a", "edges.a.failure_rate=0", 0.01)
	wantLeader(t, sourceAndSink+"horizon: 20y\nreplications: 1\nedges: [{id: a, from: s, to: t, failure: fixed(100), repair: 10}]", "a", "edges.a.failure_rate=0", 0)
}
