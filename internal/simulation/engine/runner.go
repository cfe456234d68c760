package engine

import (
	"context"

	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/internal/simulation/importance"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/tables"
)

// Options are the choices that leave the metrics as they are.
type Options struct {
	// Trace is how many leading replications record their events.
	Trace int
	// Verify checks every shortcut against its plain counterpart.
	Verify bool
	// Shortfalls is how many are wanted for a table, in whole leading replications. Blocks may list more.
	Shortfalls int
}

// Runner simulates blocks, reusing its memory. It is not safe for concurrent use.
type Runner struct {
	sim       *Simulation
	options   Options
	history   *history.History
	recorders *tables.Recorders
	// estimator is nil until the first block.
	estimator *importance.Estimator
	observers []history.ShortfallObserver
}

// NewRunner returns a runner with its own copy of the solvers.
func (sim *Simulation) NewRunner(o Options) *Runner {
	h := sim.NewHistory(sim.Study.Replications, o.Verify)
	return &Runner{sim: sim, options: o, history: h, recorders: sim.tables.NewRecorders(h.View(), false)}
}

// Simulation returns what the runner runs.
func (r *Runner) Simulation() *Simulation { return r.sim }

// Run simulates a block. If it is interrupted, it returns the replications that it finished, with the error.
func (r *Runner) Run(ctx context.Context, span Span) (b *Block, err error) {
	if r.estimator == nil {
		if r.estimator, err = r.sim.importance.NewEstimator(ctx, r.history); err != nil {
			return nil, err
		}
	}
	b = r.sim.newBlock(span, r.estimator.Planned())
	lister := r.sim.shortfalls.NewLister(span.First, r.options.Shortfalls)
	var levels stats.Histogram[int64]
	levels.Reset()
	for b.Count < span.Count && err == nil {
		err = r.addReplication(ctx, b, lister, &levels)
	}
	r.sim.AddTargetLevels(&levels, b.First, b.Count)
	b.Levels, b.LevelWidth, b.Figures = levels.Bins(), levels.Width, r.recorders.Take()
	b.Shortfalls, b.Listed = lister.Close(b.First, b.Count)
	return b, err
}

// addReplication changes the block only once the replication has reached the horizon.
func (r *Runner) addReplication(ctx context.Context, b *Block, lister *tables.ShortfallLister, levels *stats.Histogram[int64]) error {
	h, pass := r.history, history.Pass{Purpose: history.Measured, Replication: b.First + b.Count, Shortfalls: r.observers[:0]}
	if pass.Replication < r.options.Trace {
		pass.Purpose = history.Traced
	}
	r.recorders.Observe(&pass)
	lister.Observe(&pass)
	r.estimator.Observe(&pass)
	r.observers = pass.Shortfalls
	if err := h.Play(ctx, pass); err != nil {
		return err
	}
	b.Count, b.Events, b.Trace = b.Count+1, b.Events+h.View().Events(), append(b.Trace, h.Trace()...)
	if h.IsLossy() {
		b.Lossy++
	}
	b.Values = r.recorders.Finish(h.AppendMetrics(b.Values))
	lister.Finish()
	levels.Absorb(h.Levels())
	h.AddPeriods(b.Periods, b.PeriodUnserved, b.PeriodShort)
	r.estimator.Add(b.sums())
	return r.estimator.Rerun(ctx, b.sums())
}
