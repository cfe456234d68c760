package engine

import (
	"context"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/ordered"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/tables"
)

const (
	// QuantileSample is how many leading replications the quantiles are taken from.
	QuantileSample = 1_000_000
	// FewLosses is the number of replications with a loss below which an interval cannot be trusted.
	FewLosses = 50
)

// Totals merges blocks, which must come in order. Its memory stops growing at QuantileSample replications.
type Totals struct {
	sim     *Simulation
	merged  *Block
	metrics []stats.Moments
	samples [][]float64
	levels  stats.Histogram[float64]
	figures tables.Totals
}

// NewTotals returns the totals of no replications.
func (sim *Simulation) NewTotals() *Totals {
	t := &Totals{
		sim: sim, merged: sim.newBlock(Span{}, nil),
		metrics: make([]stats.Moments, len(sim.Metrics)), samples: make([][]float64, len(sim.Metrics)),
	}
	t.levels.Reset()
	t.figures = sim.tables.NewTotals()
	return t
}

// Replications returns how many have been merged.
func (t *Totals) Replications() int { return t.merged.Count }

// Fits reports whether a block read from a file has the shape of this simulation's.
func (t *Totals) Fits(b *Block) bool {
	items := len(t.sim.importance.Items)
	return len(b.Values) == b.Count*len(t.metrics) && len(b.Periods) == len(t.merged.Periods) &&
		len(b.Failures) == items && len(b.DownHours) == items && len(b.Avoidable) == items &&
		max(len(b.PeriodUnserved), len(b.PeriodShort)) <= len(b.Periods) && t.figures.Fits(b.Figures) &&
		len(b.Rerun) == len(b.Regained) && (len(b.Worth)+len(b.RegainedWorth) == 0 || len(b.Worth) == items && len(b.RegainedWorth) == len(b.Rerun)) &&
		(t.merged.Count == 0 || slices.Equal(b.Rerun, t.merged.Rerun) && len(b.Worth) == len(t.merged.Worth))
}

// Add merges the next block.
func (t *Totals) Add(b *Block) {
	m := t.merged
	if m.Count == 0 {
		m.Rerun, m.Regained = b.Rerun, make([]stats.Moments, len(b.Rerun))
		m.Worth, m.RegainedWorth = make([]stats.Moments, len(b.Worth)), make([]stats.Moments, len(b.RegainedWorth))
	}
	for row := range slices.Chunk(b.Values, len(t.metrics)) {
		for i, x := range row {
			t.metrics[i].Add(x)
			if m.Count < QuantileSample && !math.IsNaN(x) {
				t.samples[i] = append(t.samples[i], x)
			}
		}
		m.Count++
	}
	m.Events, m.Lossy = m.Events+b.Events, m.Lossy+b.Lossy
	mergeEach(m.Periods, b.Periods)
	mergeEach(m.PeriodUnserved, b.PeriodUnserved)
	mergeEach(m.PeriodShort, b.PeriodShort)
	mergeEach(m.Avoidable, b.Avoidable)
	mergeEach(m.Regained, b.Regained)
	mergeEach(m.Worth, b.Worth)
	mergeEach(m.RegainedWorth, b.RegainedWorth)
	for i := range b.Failures {
		m.Failures[i] += b.Failures[i]
		m.DownHours[i] += b.DownHours[i]
	}
	t.figures.Add(b.Figures)
	t.levels.Widen(b.LevelWidth)
	for _, bin := range b.Levels {
		t.levels.Add(bin.Top, float64(bin.Weight))
	}
}

func mergeEach(into, from []stats.Moments) {
	for i := range from {
		into[i].Merge(from[i])
	}
}

// Precise reports whether the study's precision has been reached, on enough losses to believe it.
func (t *Totals) Precise() bool {
	unserved := t.metrics[measure.Unserved]
	const leastFactor = 1.959 // spares the exact factor until it matters
	wanted := t.sim.Study.Precision * unserved.Mean
	return wanted > 0 && t.merged.Count%t.sim.Study.Weathers == 0 && t.merged.Lossy >= FewLosses && leastFactor*unserved.SE() <= wanted &&
		stats.StudentFactor(unserved.N)*unserved.SE() <= wanted
}

// Run simulates the study on some goroutines. If it is interrupted, the result
// covers the replications finished without a gap, and comes with the error.
func (sim *Simulation) Run(ctx context.Context, workers int, o Options) (*Result, error) {
	totals := sim.NewTotals()
	newWorker := func() func(context.Context, Span) (*Block, error) { return sim.NewRunner(o).Run }
	err := ordered.Run(ctx, workers, sim.Blocks(), newWorker, func(b *Block, err error) error {
		if b != nil {
			totals.Add(b)
		}
		if err == nil && totals.Precise() {
			return ordered.ErrEnough
		}
		return err
	})
	return totals.Result(), err
}
