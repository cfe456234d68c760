package engine_test

import (
	"context"
	"testing"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func prepare(t *testing.T, s *model.Study) *engine.Simulation {
	t.Helper()
	sim, err := engine.Prepare(context.Background(), s)
	if err != nil {
		t.Fatal(err)
	}
	return sim
}

func simulate(t *testing.T, sim *engine.Simulation, workers int) *engine.Result {
	t.Helper()
	r, err := sim.Run(context.Background(), workers, engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func run(t *testing.T, text string, sets ...string) *engine.Result {
	t.Helper()
	return simulate(t, prepare(t, studytest.Must(t, text, sets...)), 2)
}

func block(t *testing.T, sim *engine.Simulation, replications int, o engine.Options) *engine.Block {
	t.Helper()
	b, err := sim.NewRunner(o).Run(context.Background(), engine.Span{Count: replications})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func metric(t *testing.T, r *engine.Result, name string) stats.Estimate {
	t.Helper()
	for _, s := range r.Summaries {
		if s.Name == name {
			return s.Estimate
		}
	}
	t.Fatalf("no metric %s", name)
	return stats.Estimate{}
}

const sourceAndSink = "nodes: [{id: s, supply: 10}, {id: t, demand: 10}]\n"
