// Package simtest helps tests to run studies.
package simtest

import (
	"context"
	"math"
	"testing"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/output"
)

// Prepare makes a study ready that must be sound.
func Prepare(t *testing.T, s *model.Study) *engine.Simulation {
	t.Helper()
	sim, err := engine.Prepare(context.Background(), s)
	if err != nil {
		t.Fatal(err)
	}
	return sim
}

// Simulate runs all its replications.
func Simulate(t *testing.T, sim *engine.Simulation, workers int) *engine.Result {
	t.Helper()
	r, err := sim.Run(context.Background(), workers, engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// Run loads a study and simulates it.
func Run(t *testing.T, text string, sets ...string) *engine.Result {
	t.Helper()
	return Simulate(t, Prepare(t, studytest.Must(t, text, sets...)), 2)
}

// Block runs some leading replications as one block.
func Block(t *testing.T, sim *engine.Simulation, replications int, o engine.Options) *engine.Block {
	t.Helper()
	b, err := sim.NewRunner(o).Run(context.Background(), engine.Span{Count: replications})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// Metric returns one that the result must have.
func Metric(t *testing.T, r *engine.Result, name string) stats.Estimate {
	t.Helper()
	for _, s := range r.Summaries {
		if s.Name == name {
			return s.Estimate
		}
	}
	t.Fatalf("no metric %s", name)
	return stats.Estimate{}
}

// SourceAndSink are the nodes s and t, for a flow of 10.
const SourceAndSink = "nodes: [{id: s, supply: 10}, {id: t, demand: 10}]\n"

// TankAndCrew is a study in which items have knock-on effects.
const TankAndCrew = `horizon: 4000
replications: 200
crews: [{id: c}]
types: {u: {capacity: 6, mttf: 150, mttr: 15, crew: c}}
nodes: [{id: s, supply: 12}, {id: tank, storage: {volume: 50}}, {id: t, demand: 10}]
edges:
- {id: a, from: s, to: tank, type: u}
- {id: b, from: s, to: tank, type: u, mttf: 300}
- {id: out, from: tank, to: t, mttf: 900, mttr: 5}
- {id: trivial, from: s, to: s, mttf: 1e5, mttr: 1}`

// CheckTablesAddUp requires the exceedance curve to give the mean throughput, and the other tables to sum to the loss.
func CheckTablesAddUp(t *testing.T, r *engine.Result) {
	t.Helper()
	sums, below := map[string]float64{}, 0.0
	want := map[string]int{"levels": measure.MeanThroughput, "periods": measure.Unserved, "period hours": measure.ShortfallHours, "losses": measure.Unserved}
	for row := range r.Rows("") {
		switch row := row.(type) {
		case output.Level:
			sums["levels"], below = sums["levels"]+(row.Throughput-below)*row.Exceedance, row.Throughput
		case output.Period:
			sums["periods"], sums["period hours"] = sums["periods"]+row.Unserved, sums["period hours"]+row.ShortfallHours
		case output.Loss:
			sums["losses"] += row.Loss
		case output.Demand:
			sums["demands"], want["demands"] = sums["demands"]+row.Unserved, measure.Unserved
		}
	}
	for table, metric := range want {
		if want := r.Summaries[metric].Mean; !Near(sums[table], want, 1e-9*(1+want)) {
			t.Fatalf("%s come to %v, want %v", table, sums[table], want)
		}
	}
}

// Near is false if either is NaN.
func Near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }
