package plant_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/availsim/availsim/internal/simulation/tables"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

const oneLine = "reruns: 0\n" + simtest.SourceAndSink + "edges: [{id: e, from: s, to: t, capacity: 10, %s}]\n"

func TestMinimalRepairFollowsTheCumulativeHazard(t *testing.T) {
	for law, survival := range map[string]func(float64) float64{
		"weibull(shape=3, scale=700h)": distuv.Weibull{K: 3, Lambda: 700}.Survival,
		"lognormal(mu=6, sigma=0.3)":   distuv.LogNormal{Mu: 6, Sigma: 0.3}.Survival,
		"gamma(shape=4, mean=400h)":    distuv.Gamma{Alpha: 4, Beta: 0.01}.Survival,
	} {
		r := simtest.Run(t, fmt.Sprintf(oneLine, `failure: "`+law+`", repair: 1s, restores: 0, age: 300`), "horizon=1000", "replications=3000")
		studytest.Agree(t, law, simtest.Metric(t, r, "shortfalls"), math.Log(survival(300)/survival(1300)), 0.01)
	}
}

func TestAPacedLifeIsAPoissonProcessOfThatIntensity(t *testing.T) {
	r := simtest.Run(t, fmt.Sprintf(oneLine, "mttf: 50, repair: 1s, failure_profile: storm")+"profiles: {storm: {step: 10, values: [0.5, 3, 0]}}",
		"horizon=315", "replications=3000")
	studytest.Agree(t, "failures", simtest.Metric(t, r, "shortfalls"), (10*35+5+15)/50.0, 0.01)
}

func TestAHiddenFailureWaitsForItsInspection(t *testing.T) {
	r := simtest.Run(t, fmt.Sprintf(oneLine, "mttf: 400, repair: 0, hidden: true")+"maintenance: [{id: test, members: [e], every: 100, duration: 0, inspects: true}]",
		"horizon=5000", "replications=2000")
	studytest.Agree(t, "availability", simtest.Metric(t, r, "availability"), 4*-math.Expm1(-0.25), 0.002)
	if stages := r.Losses(tables.ByStage); len(stages) != 1 || stages[0].Name != "undetected" {
		t.Errorf("stages: %v", stages)
	}
}

// With exponential times the line goes round up, down and ramping, and may fail again while it ramps.
func TestARampIsAThirdStateOfAMarkovChain(t *testing.T) {
	const failure, repair, ramp = 1.0 / 50, 1.0 / 5, 1.0 / 20
	r := simtest.Run(t, fmt.Sprintf(oneLine, `mttf: 50, mttr: 5, ramp_up: {duration: "exponential(mean=20)", remaining: 0.4}`), "horizon=5000", "warmup=300", "replications=1000")
	down := failure / (failure + repair)
	ramping := down * repair / (failure + ramp)
	studytest.Agree(t, "availability", simtest.Metric(t, r, "availability"), 1-down-0.6*ramping, 0.002)
}

// Parts in series that age only while they run make one cycle: the first to fail stops the other's clock.
func TestAgeingWhileRunningMakesOneCycle(t *testing.T) {
	r := simtest.Run(t, fmt.Sprintf(oneLine, "modes: [{mttf: 20, mttr: 10, while: running}, {mttf: 40, mttr: 5, while: running}]"), "horizon=5000", "warmup=200", "replications=1000")
	studytest.Agree(t, "availability", simtest.Metric(t, r, "availability"), 1/(1+10.0/20+5.0/40), 0.002)
}

func TestAGeneratorThatCarriesNoFlowHasAnAvoidableLoss(t *testing.T) {
	const study = `
horizon: 20000
warmup: 300
replications: 600
nodes: [{id: s, supply: 10}, {id: t, demand: 10}, {id: G1, mttf: 90, mttr: 10}, {id: G2, mttf: 90, mttr: 10}, {id: G3, mttf: 90, mttr: 10}]
edges: [{id: e, from: s, to: t}]
needs: [{id: air, members: [e], of: [power]}, {id: power, of: [G1, G2, G3], at_least: 2}]
`
	for method, sets := range map[string][]string{"jump": nil, "probe": {"nodes.G3.repair=10"}} {
		r := simtest.Run(t, study, sets...)
		studytest.Agree(t, "availability", simtest.Metric(t, r, "availability"), 0.972, 0.001)
		if c := r.Components[1]; string(c.Method) != method {
			t.Errorf("%s is measured by %s, want %s", c.ID, c.Method, method)
		} else {
			studytest.Agree(t, c.ID, c.Avoidable, 10*20000*0.1*2*0.1*0.9, 0.02)
		}
	}
}
