package engine

import (
	"context"

	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/internal/simulation/tables"
)

// Sampler finds the metrics of replications, which are those of a Runner, and spends nothing on why.
// It is not safe for concurrent use.
type Sampler struct {
	sim       *Simulation
	history   *history.History
	recorders *tables.Recorders
}

// NewSampler returns one that expects to play so many replications.
func (sim *Simulation) NewSampler(replications int, verify bool) *Sampler {
	h := sim.NewHistory(replications, verify)
	return &Sampler{sim, h, sim.tables.NewRecorders(h.View(), true)}
}

// Simulation returns what it samples.
func (s *Sampler) Simulation() *Simulation { return s.sim }

// Run returns each replication's metrics in turn.
func (s *Sampler) Run(ctx context.Context, span Span) ([]float64, error) {
	values := make([]float64, 0, span.Count*len(s.sim.Metrics))
	for i := range span.Count {
		pass := history.Pass{Purpose: history.Measured, Replication: span.First + i}
		s.recorders.Observe(&pass)
		if err := s.history.Play(ctx, pass); err != nil {
			return nil, err
		}
		values = s.recorders.Finish(s.history.AppendMetrics(values))
	}
	return values, nil
}
