package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/steady"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

// With one crew, all of n pumps are down for about n! / 1000^n of the time: 2e-6, 6e-9, 2.4e-11 and 1.2e-13 for two to five.
const rarePumps = `
horizon: 1y
replications: 200
crews: [{id: c}]
nodes: [{id: s, supply: 100}, {id: t, demand: 10}]
edges: [{id: pump, from: s, to: t, count: 2, capacity: 10, mttf: 10000, mttr: 10, crew: c, capital_cost: 1}]
optimise:
  choices: {edges.pump.count: [1, 2, 3, 4, 5]}
  subject_to: ["demand_met >= 99.9999999%"]
`

func TestSteadyJudgesWhatTheReplicationsCannot(t *testing.T) {
	for _, c := range []struct {
		want string
		sets []string
	}{
		{"4", nil},
		{"3", []string{"optimise.subject_to=[availability >= 99.999999%]"}},
		{"4", []string{"optimise.subject_to=[unserved <= 1e-4]"}},
		{"5", []string{"optimise.subject_to=[shortfall_hours <= 1e-8]"}},
		{"4", []string{"profiles={day: {step: 12h, values: [1, 0.5]}}", "nodes.t.profile=day"}},
		{"", []string{"optimise.choices={edges.pump.count: [2, 3]}"}},
	} {
		found := optimise(t, rarePumps, c.sets...)
		notes := strings.Join(found.Notes, " ")
		if written(found.Best) != c.want || found.Unjudged() != nil || c.want != "" && !strings.Contains(notes, "so `steady` did") {
			t.Errorf("%v: got %q, want %q; %s", c.sets, written(found.Best), c.want, notes)
		}
	}
}

// Each of four stages needs four pumps, which lose 1e-12; three lose 1e-9.
func TestTheSearchClimbsPastDesignsThatSawNoLoss(t *testing.T) {
	var edges, choices []string
	for s := range 4 {
		edges = append(edges, fmt.Sprintf("{id: e%d, from: n%[1]d, to: n%d, count: 1, capacity: 10, mttf: 10000, mttr: 10, capital_cost: 1}", s, s+1))
		choices = append(choices, fmt.Sprintf("edges.e%d.count: [1, 2, 3, 4, 5, 6, 7]", s))
	}
	found := optimise(t, fmt.Sprintf("horizon: 1y\nreplications: 200\nedges: [%s]\noptimise: {choices: {%s}, subject_to: [availability >= 99.99999995%%]}\n",
		strings.Join(edges, ", "), strings.Join(choices, ", "))+"nodes: [{id: n0, supply: 10}, {id: n1}, {id: n2}, {id: n3}, {id: n4, demand: 10}]")
	if got := written(found.Best); got != "4 4 4 4" {
		t.Errorf("got %q; %v", got, found.Notes)
	}
}

func TestNoDesignIsNamedOnAConditionThatCannotBeJudged(t *testing.T) {
	for _, sets := range [][]string{
		{"nodes.s.storage.volume=1"},
		{"optimise.subject_to=[shortfalls <= 1e-6]"},
		{"horizon=20h", "optimise.choices={edges.pump.count: [3, 4]}"},
		{"profiles={long: {step: 1y, values: [1, 0.5]}}", "nodes.t.profile=long"},
	} {
		found := optimise(t, rarePumps, sets...)
		if found.Best != nil || found.Unjudged() == nil || !strings.Contains(strings.Join(found.Notes, " "), "cannot be judged") {
			t.Errorf("%v: got %q; %v", sets, written(found.Best), found.Notes)
		}
	}
	ctx, o := stopAfter(t, t.TempDir(), 1, 300)
	if early, err := Optimise(ctx, document(t, rarePumps, "edges.pump.count=3", "optimise.choices={edges.pump.count: [3, 4]}"), o); !errors.Is(err, context.Canceled) || early.Best != nil {
		t.Errorf("interrupted: %+v, %v", early, err)
	}
}

func TestALooseConditionNeedsNoLossToBeSeen(t *testing.T) {
	found := optimise(t, rarePumps, "nodes.s.storage.volume=1", "optimise.subject_to=[availability >= 99.99%, outage_hours <= 1, total_cost <= 2]")
	if written(found.Best) != "2" {
		t.Errorf("got %q; %v", written(found.Best), found.Notes)
	}
}

// Two units of 5, each down a tenth of the time, meet 75% of a demand of 12 and 99% of a demand of 1.
func TestTheLongRunRangeHoldsTheMeanOfTheWeatherYears(t *testing.T) {
	s, err := studytest.Load(`
horizon: 100h
nodes: [{id: load, demand: 10}, {id: unit, at: load, count: 2, supply: 5, mttf: 900, mttr: 100}]
series: [{id: load, file: [high.csv, low.csv], step: 1h, as: flow}]`, studytest.Files{"high.csv": "load\n12\n12\n", "low.csv": "load\n1\n1\n"})
	if err != nil {
		t.Fatal(err)
	}
	found, err := steady.Analyse(t.Context(), s, 1)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]float64{availability: 0.945, demandMet: 0.87, "unserved": 150.5, "shortfall_hours": 50.5} {
		e := longRunRange(found, measure.Number(name))
		isSingle := name == availability || name == "shortfall_hours"
		if !(e.Low-1e-9 <= want && want <= e.High+1e-9) || isSingle && math.Abs(e.High-e.Low) > 1e-9 {
			t.Errorf("%s: got %+v, want %g", name, e, want)
		}
	}
}

func TestSizeAsksForMoreReplicationsWhenItSawNoLoss(t *testing.T) {
	three := matching(t, "edges.pump.count=3")
	for _, q := range []Question{
		{Vary: "nodes.t.demand", Low: "5", High: "10", Metric: "unserved", Match: three},
		{Vary: "nodes.t.demand", Low: "5", High: "40", Metric: "unserved", Match: three},
		{Vary: "nodes.t.demand", Low: "35", High: "40", Metric: "unserved", Match: three},
		{Vary: "nodes.t.demand", Low: "5", High: "10", Metric: "unserved", Target: "1"},
		{Vary: "nodes.t.demand", Low: "5", High: "10", Metric: "unserved", Target: "1000"},
		{Vary: "edges.pump.mttr", Low: "1", High: "300", Metric: "availability", Target: "99.9999999%"},
		{Vary: "edges.pump.count", Low: "1", High: "6", Metric: "demand_met", Target: "99.9999999%"},
		{Vary: "edges.pump.count", Low: "1", High: "6", Metric: "unserved", Target: "0"},
	} {
		a, err := Size(t.Context(), document(t, rarePumps, "edges.pump.count=4"), q, options(2))
		if !diag.IsInput(err) || !strings.Contains(err.Error(), "run more replications") {
			t.Errorf("%v: got %+v, %v", q, a, err)
		}
	}
	if a := size(t, Question{Vary: "edges.pump.count", Low: "1", High: "6", Metric: "demand_met", Target: "99.99%"}, rarePumps); a.Value.Mean != 2 {
		t.Errorf("a target that the replications can judge: got %v", a.Value)
	}
}
