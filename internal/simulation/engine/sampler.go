package engine

import (
	"context"

	"github.com/availsim/availsim/internal/simulation/plant"
)

// Sampler finds the metrics of replications, which are those of a Runner, and spends nothing on why.
// It is not safe for concurrent use.
type Sampler struct{ runner *Runner }

// NewSampler returns one that expects to play so many replications.
func (sim *Simulation) NewSampler(replications int, verify bool) *Sampler {
	r := sim.newRunner(float64(replications)*sim.workPerReplication(), verify)
	for _, f := range sim.features {
		if _, figures, metrics := f.layout(); len(metrics) > 0 {
			s := newSheet(figures)
			r.sheets, r.recorders = append(r.sheets, s), append(r.recorders, f.newRecorder(r, s))
			if c, ok := last(r.recorders).(*cashier); ok {
				c.appraises = false
			}
		}
	}
	r.measuring = true
	return &Sampler{r}
}

// Simulation returns what it samples.
func (s *Sampler) Simulation() *Simulation { return s.runner.sim }

// Run returns each replication's metrics in turn.
func (s *Sampler) Run(ctx context.Context, span Span) ([]float64, error) {
	r := s.runner
	b := &Block{Values: make([]float64, 0, span.Count*len(r.sim.Metrics))}
	for i := range span.Count {
		r.levels.Reset()
		r.replication = span.First + i
		r.listen()
		if err := r.replicate(ctx, r.replication, plant.Nothing, noBlame); err != nil {
			return nil, err
		}
		b.Values = r.appendMetrics(b.Values)
		r.finishRecorders(b)
	}
	return b.Values, nil
}
