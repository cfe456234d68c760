package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/configs"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestClosedForms(t *testing.T) {
	const unit = "{from: s, to: t, capacity: 10, mttf: 100, mttr: 25}"
	// A finite-source queue of three machines and one crew: the chances of 0 to 3 failed.
	queue := []float64{1, 3.0 / 4, 6.0 / 16, 6.0 / 64}
	sum := queue[0] + queue[1] + queue[2] + queue[3]
	for name, c := range map[string]struct {
		study, metric string
		want          float64
	}{
		"a start from new": {"horizon: 30\nreplications: 100000\nedges: [" + unit + "]", "availability", 0.8 + 0.2*(1-math.Exp(-1.5))/1.5},
		"a long warm-up":   {"horizon: 30\nwarmup: 400\nreplications: 50000\nedges: [" + unit + "]", "availability", 0.8},
		"outage frequency": {"horizon: 1000\nstart: steady\nreplications: 5000\nedges: [" + unit + "]", "shortfalls", 8.2},
		"a steady start with any law and a delay": {
			"horizon: 15\nstart: steady\nreplications: 100000\nedges: [{from: s, to: t, failure: 'uniform(20, 60)', delay: 4, repair: 'gamma(2, 6)'}]",
			"shortfalls", 0.2 + 15.0/50,
		},
		"a queue for one crew": {
			"horizon: 5000\nwarmup: 300\nreplications: 300\ncrews: [{id: c}]\ntypes: {m: {capacity: 1, mttf: 40, mttr: 10, crew: c}}\n" +
				"edges: [{from: s, to: t, type: m}, {from: s, to: t, type: m}, {from: s, to: t, type: m}]",
			"crew_c_utilisation", 1 - queue[0]/sum,
		},
		"no stock adds the lead time": {
			"horizon: 9000\nwarmup: 500\nspares: [{id: k, stock: 0, lead_time: exponential(75)}]\nedges: [{from: s, to: t, mttf: 100, mttr: 25, spare: k}]",
			"availability", 0.5,
		},
		"each start that fails costs a repair and a switch": { // 100 h up per (1 + 1/3) × 30 h down
			"horizon: 9000\nwarmup: 500\nedges: [{id: a, from: s, to: t, mttf: 100, mttr: 25}]\nstandby: [{id: b, members: [a], switch_time: 5, start_failure: 25%}]",
			"availability", 100.0 / 140,
		},
		"units in series that stop together": {
			"horizon: 9000\nwarmup: 500\nage_when_stopped: false\nedges: [{from: s, to: t, modes: [{mttf: 100, mttr: 25}, {mttf: 50, mttr: 25}]}]",
			"availability", 1 / 1.75,
		},
		"renewal before wear-out": { // a life is uniform on 0 to 200 h, each 100 h; repairs take no time
			"horizon: 1000\nreplications: 5000\nspares: [{id: k, stock: 0, lead_time: 1s}]\nedges: [{id: a, from: s, to: t, failure: 'uniform(0, 200)', repair: 0, spare: k}]\n" +
				"maintenance: [{id: m, members: [a], every: 100, duration: 0, renews: true}]",
			"spare_k_stockouts", 10 * (math.Exp(0.5) - 1),
		},
	} {
		studytest.Agree(t, name, simtest.Metric(t, simtest.Run(t, simtest.SourceAndSink+c.study, "reruns=0"), c.metric), c.want, 0.01)
	}
}

func TestATankCoversShortOutages(t *testing.T) {
	// It holds 10 h of demand and refills almost at once, so an exponential outage of mean 10 h loses 10/e hours.
	r := simtest.Run(t, `horizon: 20000
nodes: [{id: s, supply: 1e6, mttf: 90, mttr: 10}, {id: t, demand: 1, storage: {volume: 10}}]
edges: [{from: s, to: t}]`, "warmup=300", "replications=300")
	studytest.Agree(t, "unserved", simtest.Metric(t, r, "unserved"), 200*10/math.E, 0.01)
}

func TestPublishedFiguresOfRTS79(t *testing.T) {
	files := studytest.Files{}
	for _, name := range []string{"rts79-generation.yaml", "rts79-load.csv", "rts79-units.csv"} {
		data, _ := configs.Files.ReadFile(name)
		files[name] = string(data)
	}
	s, err := studytest.Load(files["rts79-generation.yaml"], files, "replications=10000")
	if err != nil {
		t.Fatal(err)
	}
	sim := simtest.Prepare(t, s)
	r := simtest.Simulate(t, sim, 2)
	studytest.Agree(t, "LOLE", simtest.Metric(t, r, "shortfall_hours"), 9.39418, 0.02)
	studytest.Agree(t, "EENS", simtest.Metric(t, r, "unserved"), 1176, 0.03)
	// A traced replication visits every step of the profile; an untraced one skips nearly all.
	if skipped, stepped := simtest.Block(t, sim, 20, engine.Options{}), simtest.Block(t, sim, 20, engine.Options{Trace: 20}); !slices.Equal(skipped.Values, stepped.Values) {
		t.Error("skipping steps changed the metrics")
	}
}

func smallNetwork(seed uint64, overlapping bool) string {
	r := rand.New(rand.NewPCG(seed, 9))
	text := "horizon: 500\nstart: steady\nnodes: [{id: 0, supply: 9, mttf: 200, mttr: 10}, {id: 1}, {id: 2, capacity: 6, mttf: 80, mttr: 10}, {id: 3, demand: 7}]\nedges:\n"
	for i, ends := range [][2]int{{0, 1}, {0, 2}, {1, 3}, {2, 3}, {1, 2}, {r.IntN(4), r.IntN(4)}} {
		more := ""
		if overlapping && i < 2 {
			more = ", modes: [{mttf: 30, mttr: 30, remaining: 0.5}]"
		}
		text += fmt.Sprintf("- {from: %d, to: %d, capacity: %d, directed: %t, mttf: %d, mttr: 10%s}\n", ends[0], ends[1], 2+r.IntN(6), r.IntN(2) == 0, 40+r.IntN(60), more)
	}
	return text + "groups: [{id: g, members: [0-1, 2-3], mttf: 150, repair: 'lognormal(10, 5)'}]"
}

// enumerate returns the long-run mean throughput when one owner never fails.
func enumerate(s *model.Study, suppressed model.Owner) (mean float64) {
	r := &reference{Study: s, modes: make([]refMode, len(s.Modes)), duty: make([]string, s.Components())}
	for failed := range 1 << len(s.Modes) {
		chance := 1.0
		for i := range s.Modes {
			q := s.Modes[i].Unavailability()
			if r.modes[i].phase = "up"; failed>>i&1 == 0 {
				q = 1 - q
			} else if s.Modes[i].Owner != suppressed {
				r.modes[i].phase = "repair"
			}
			chance *= q
		}
		mean += chance * r.serve(r.supplied()).throughput
	}
	return mean
}

func TestIntervalsCoverExactEnumeration(t *testing.T) {
	const trials = 400
	covered := 0
	for seed := range uint64(trials) {
		s := studytest.Must(t, smallNetwork(seed, false), "replications=100", fmt.Sprint("seed=", seed))
		got, want := simtest.Simulate(t, simtest.Prepare(t, s), 1).Summaries[measure.MeanThroughput], enumerate(s, model.None)
		if got.Low <= want && want <= got.High {
			covered++
		}
	}
	if share := float64(covered) / trials; share < 0.92 || share > 0.98 {
		t.Errorf("%v of the intervals cover the exact value", share)
	}
}

func TestResultsDoNotDependOnWorkers(t *testing.T) {
	sim := simtest.Prepare(t, studytest.Must(t, simtest.TankAndCrew, "replications=3000", "precision=2%", "reruns=2"))
	one := simtest.Simulate(t, sim, 1)
	unserved := one.Summaries[measure.Unserved]
	if !one.Precise || one.Replications == 3000 || unserved.HalfWidth() > unserved.Mean/50 {
		t.Errorf("stopped after %d replications, at %+v", one.Replications, unserved)
	}
	for _, workers := range []int{2, 8} {
		if fmt.Sprint(one) != fmt.Sprint(simtest.Simulate(t, sim, workers)) {
			t.Errorf("%d workers differ from one", workers)
		}
	}
}

func TestDrawsBelongToTheirOwner(t *testing.T) {
	history := func(edges string) (times []float64) {
		for _, e := range simtest.Block(t, simtest.Prepare(t, studytest.Must(t, simtest.SourceAndSink+"horizon: 500\nedges: "+edges)), 2, engine.Options{Trace: 2}).Trace {
			if e.ID == "a" {
				times = append(times, e.Hours)
			}
		}
		return times
	}
	const a = "{id: a, from: s, to: t, mttf: 50, mttr: 5}"
	if alone := history("[" + a + "]"); len(alone) < 10 || !slices.Equal(alone, history("[{id: b, from: s, to: t, mttf: 9, mttr: 1}, "+a+"]")) {
		t.Error("another edge changed the history of a")
	}
}

func TestNoLossSeenIsNotCertainty(t *testing.T) {
	r := simtest.Run(t, simtest.SourceAndSink+"horizon: 10\nprecision: 10%\nreplications: 3000\nedges: [{from: s, to: t, mttf: 1e12, mttr: 1}]")
	a := r.Summaries[measure.Availability]
	if notes := strings.Join(r.Notes(), " "); r.Replications != 3000 || a.Mean != 1 || a.High != 1 || math.Abs(a.Low-(1-stats.UnseenChance(3000))) > 1e-12 ||
		!strings.Contains(notes, "No loss") || !strings.Contains(notes, "availsim steady") {
		t.Errorf("%+v: %s", a, notes)
	}
}

func TestAnInterruptedRunReturnsTheContextsError(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := simtest.Prepare(t, studytest.Must(t, simtest.TankAndCrew)).Run(ctx, 2, engine.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFlowsAreExactAcrossTheirRange(t *testing.T) {
	for name, c := range map[string]struct {
		nodes, edge        string
		intact, shortHours float64
	}{
		"decimals":              {"{id: s, supply: 0.1}, {id: t, supply: 0.7, demand: 0.8}", "", 0.8, 0},
		"a stand-in for no end": {"{id: s, supply: 1e18}, {id: t, demand: 0.000123}", ", capacity: 1e18", 0.000123, 0},
		"an unreachable demand": {"{id: s, supply: 1e18}, {id: t, demand: 1e18}", ", capacity: 0.3", 0.3, 10},
		"thirds, to 16 digits":  {"{id: s, supply: 0.3333333333333333}, {id: t, supply: 0.6666666666666667, demand: 1}", "", 1, 0},
		"bits per second":       {"{id: s, supply: 4e17}, {id: t, demand: unlimited}", "", 4e17, 0},
		"very small flows":      {"{id: s, supply: 3e-20}, {id: t, demand: 4e-20}", "", 3e-20, 10},
	} {
		r := simtest.Run(t, "horizon: 10\nreplications: 1\nnodes: ["+c.nodes+"]\nedges: [{from: s, to: t"+c.edge+"}]")
		if r.IntactThroughput() != c.intact || simtest.Metric(t, r, "shortfall_hours").Mean != c.shortHours || simtest.Metric(t, r, "availability").Mean != 1 {
			t.Errorf("%s: intact %v, %+v", name, r.IntactThroughput(), r.Summaries)
		}
		studytest.Agree(t, name, simtest.Metric(t, r, "delivered"), 10*c.intact, 0)
	}
}

func TestRoundingMakesNoShortfall(t *testing.T) {
	for _, factor := range []float64{2.0 / 3, 1.0 / 3, 1.0 / 7, math.Pi / 4} {
		r := simtest.Run(t, fmt.Sprintf(`horizon: 10
profiles: {p: {step: 1, values: [%v, 1]}}
nodes: [{id: a, supply: 2, profile: p}, {id: b, supply: 1, profile: p}, {id: t, demand: 1.5, profile: p}, {id: u, demand: 1.5, profile: p}]
edges: [{from: a, to: t}, {from: b, to: t}, {from: t, to: u, capacity: 1.5, profile: p}]`, factor))
		if hours := simtest.Metric(t, r, "shortfall_hours").Mean; hours != 0 {
			t.Errorf("a factor of %v gives %v h of shortfall", factor, hours)
		}
	}
}

func TestAStartCanFailByAModeThatNeverFailsOfItself(t *testing.T) {
	r := simtest.Run(t, simtest.SourceAndSink+`horizon: 110
standby: [{id: p, members: [a, b], start_failure: 1}]
edges:
- {id: a, from: s, to: t, failure: fixed(100), repair: 50}
- {id: b, from: s, to: t, modes: [{failure_rate: 0, repair: 3}, {failure: fixed(1y), repair: 500}]}`)
	if i := slices.IndexFunc(r.Components, func(c engine.Component) bool { return c.ID == "b" }); r.Components[i].Failures != 4 {
		t.Errorf("b should fail to start at hours 100, 103, 106 and 109: %+v", r.Components)
	}
}

func TestNetworksThatCannotBeSimulatedAreRefused(t *testing.T) {
	for want, text := range map[string]string{
		"some reach 1e+18": "nodes: [{id: a, supply: 12345.6}, {id: b, supply: 1e18}, {id: t, demand: inf}]\n" +
			"edges: [{from: a, to: t}, {from: b, to: t}]\nstandby: [{id: x, members: [a, b]}]",
		"unlimited: nothing bounds supply at s, edge s-t, demand at t": "nodes: [{id: s, supply: inf}, {id: t, demand: inf}]\nedges: [{from: s, to: t}]",
		"delivers nothing": simtest.SourceAndSink + "edges: [{from: t, to: s}]",
		"fill_rate":        "nodes: [{id: s, supply: inf, storage: {volume: 1}}, {id: t, demand: 1}]\nedges: [{from: s, to: t}]",
		"cannot fit":       "nodes: [{id: s, supply: 0.001}, {id: t, demand: 1}]\nedges: [{from: s, to: t}, {from: t, to: t, min_flow: 1e15}]",
	} {
		if _, err := engine.Prepare(context.Background(), studytest.Must(t, "horizon: 1\n"+text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEventsAllocateNothing(t *testing.T) {
	offshore, _ := configs.Files.ReadFile("offshore.yaml")
	runner := simtest.Prepare(t, studytest.Must(t, string(offshore), "horizon=1000y", "period=1000y", "reruns=0")).NewRunner(engine.Options{})
	var b *engine.Block
	allocations := testing.AllocsPerRun(2, func() { b, _ = runner.Run(t.Context(), engine.Span{Count: 1}) })
	if allocations > 100 || b.Events < 50_000 {
		t.Errorf("%v allocations for %d events", allocations, b.Events)
	}
}

func TestAvoidableLossAgreesWithExactEnumeration(t *testing.T) {
	for method, overlapping := range map[string]bool{"jump": false, "probe": true} {
		// The horizon is so short that most outages are cut by it.
		s := studytest.Must(t, smallNetwork(3, overlapping), "horizon=15", "replications=60000")
		r, base := simtest.Simulate(t, simtest.Prepare(t, s), 2), enumerate(s, model.None)
		shares := 0.0
		for _, owner := range s.Items() {
			kind, id := s.Identify(owner)
			c := r.Components[slices.IndexFunc(r.Components, func(c engine.Component) bool { return c.Kind == kind && c.ID == id })]
			if want := 15 * (enumerate(s, owner) - base); want > 1e-9 || c.Avoidable.Mean != 0 {
				studytest.Agree(t, method+" "+id, c.Avoidable, want, 0.1)
			}
			if shares += c.Share; string(c.Method) != method {
				t.Errorf("%s: method %s, want %s", id, c.Method, method)
			}
		}
		if math.Abs(shares-1) > 1e-12 {
			t.Errorf("shares sum to %v", shares)
		}
	}
}
