package engine_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/importance"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestMixedStudiesAgreeWithThePlainReference(t *testing.T) {
	compared, rerun := 0, 0
	for seed := range *studytest.Studies {
		text := studytest.Mixed(seed, false)
		s := studytest.LoadMixed(t, text)
		want := [2]map[string]float64{expected(s, 0), expected(s, s.WeatherOf(1))}
		sim, err := engine.Prepare(context.Background(), studytest.LoadMixed(t, studytest.Mixed(seed, seed%3 == 0), fmt.Sprint("reruns=", seed%3%2*2)))
		if err != nil {
			if availability := want[0]["availability"] + want[1]["availability"]; !math.IsNaN(availability) && !math.IsInf(availability, 0) {
				t.Fatalf("seed %d: %v\n%s", seed, err, text)
			}
			continue
		}
		compared++
		for i, got := range simtest.Block(t, sim, 2, engine.Options{Verify: seed%10 < 2}).Values {
			replication, name := i/len(sim.Metrics), sim.Metrics[i%len(sim.Metrics)].Name
			unknown := strings.HasPrefix(name, "spare_") || strings.HasSuffix(name, "_wait")
			neverFeasible := name == "mean_min_throughput" && math.IsNaN(got) && simtest.Near(want[replication]["infeasible_hours"], s.Horizon.Hours(), 1e-5)
			if !simtest.Near(got, want[replication][name], 1e-5*max(1, math.Abs(got)/100)) && !unknown && !neverFeasible {
				t.Fatalf("seed %d, replication %d: %s = %v, want %v\n%s", seed, replication, name, got, want[replication][name], text)
			}
		}
		r := simtest.Simulate(t, sim, 1)
		simtest.CheckTablesAddUp(t, r)
		for name, got := range figuresOf(r) {
			if want := (want[0][name] + want[1][name]) / 2; !simtest.Near(got, want, 1e-5) {
				t.Fatalf("seed %d: %s = %v, want %v\n%s", seed, name, got, want, text)
			}
		}
		for _, owner := range s.Items() {
			kind, id := s.Identify(owner)
			c := r.Components[slices.IndexFunc(r.Components, func(c engine.Component) bool { return c.Kind == kind && c.ID == id })]
			if c.Method != importance.ByRerun {
				continue
			}
			rerun++
			regained := (deliveredWithout(s, 0, owner) + deliveredWithout(s, s.WeatherOf(1), owner) - want[0]["delivered"] - want[1]["delivered"]) / 2
			if !simtest.Near(c.Avoidable.Mean, regained, 1e-5) {
				t.Fatalf("seed %d: %+v, want %v\n%s", seed, c, regained, text)
			}
		}
	}
	if compared < int(*studytest.Studies*3/4) || rerun < compared/4 {
		t.Errorf("only %d studies delivered anything, and %d items were rerun", compared, rerun)
	}
}
