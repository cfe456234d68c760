package engine_test

import (
	"math"
	"slices"
	"testing"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestASamplerFindsTheMetricsOfARunner(t *testing.T) {
	const study = `
horizon: 2000
price: 2
discount_rate: 10%
crews: [{id: c}]
profiles: {load: {step: 12h, values: [1, 0.6]}}
nodes: [{id: s, supply: 12}, {id: a, demand: 6}, {id: b, at: a, demand: 4}]
edges: [{id: p, from: s, to: a, count: 2, capacity: 6, mttf: 200, mttr: 30, crew: c, repair_cost: 5}]`
	for _, sets := range [][]string{
		nil, {"nodes.a.profile=load", "nodes.a.storage=50", "warmup=100"}, {"sharing=proportional", "nodes.b.price=9", "nodes.b.customers=3", "nodes.b.priority=2"},
	} {
		sim := simtest.Prepare(t, studytest.Must(t, study, sets...))
		want := simtest.Block(t, sim, 30, engine.Options{}).Values[10*len(sim.Metrics):]
		got, err := sim.NewSampler(20, false).Run(t.Context(), engine.Span{First: 10, Count: 20})
		if err != nil || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
			t.Errorf("%v: got %v, %v; want %v", sets, got, err, want)
		}
	}
}
