package engine

import (
	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/internal/simulation/importance"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/tables"
)

// Block is what some consecutive replications found. Its fields are stored, by name, in the parts of a result folder.
type Block struct {
	Span
	Events int64
	// Lossy counts the replications that did not deliver just what the baseline does.
	Lossy int
	// Values holds each replication's metrics in turn.
	Values []float64
	// Periods holds availabilities. The other two are in units times ticks, and ticks; a block of format 1 lacks them.
	Periods, PeriodUnserved, PeriodShort []stats.Moments
	// Levels holds the ticks spent at each distance below the intact throughput, in bins of LevelWidth units.
	Levels     []stats.Bin[int64]
	LevelWidth int64
	// These seven are an importance.Sums. A block of format 2 lacks the worths.
	Failures, DownHours     []float64
	Avoidable, Worth        []stats.Moments
	Rerun                   []int
	Regained, RegainedWorth []stats.Moments
	Trace                   []history.Event
	// Shortfalls lists those of the first Listed replications.
	Shortfalls []tables.Shortfall
	Listed     int
	// Figures holds those of each table, by its name.
	Figures map[string][]tables.Figure
}

// newBlock returns one with no replication yet.
func (sim *Simulation) newBlock(span Span, rerun []int) *Block {
	periods, sums := len(sim.PeriodEnds), sim.importance.NewSums(rerun)
	return &Block{
		Span: Span{First: span.First}, Values: make([]float64, 0, span.Count*len(sim.Metrics)),
		Periods: make([]stats.Moments, periods), PeriodUnserved: make([]stats.Moments, periods), PeriodShort: make([]stats.Moments, periods),
		Failures: sums.Failures, DownHours: sums.DownHours, Avoidable: sums.Avoidable, Rerun: sums.Rerun, Regained: sums.Regained,
		Worth: sums.Worth, RegainedWorth: sums.RegainedWorth,
	}
}

// sums shares the block's slices.
func (b *Block) sums() importance.Sums {
	return importance.Sums{
		Failures: b.Failures, DownHours: b.DownHours, Avoidable: b.Avoidable, Rerun: b.Rerun, Regained: b.Regained, Worth: b.Worth, RegainedWorth: b.RegainedWorth,
	}
}
