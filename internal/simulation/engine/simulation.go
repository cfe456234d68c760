// Package engine runs a study's replications, and merges what they find into a result.
//
// Replications are run in blocks whose bounds depend on the study alone, and Totals takes
// the blocks in order. So results are the same to the last bit however the work is shared out.
package engine

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/internal/simulation/importance"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/tables"
)

// Simulation is a study made ready to run. It is safe for concurrent use.
type Simulation struct {
	*history.Setup
	// Metrics are those of the history, then those of the tables.
	Metrics []measure.Metric

	tables     tables.Set
	importance *importance.Analysis
	shortfalls tables.ShortfallQuota
	blockSize  int
}

// Prepare lays out and solves the intact network, and refuses a study that cannot be simulated.
func Prepare(ctx context.Context, s *model.Study) (*Simulation, error) {
	setup, err := history.Prepare(ctx, s)
	if err != nil {
		return nil, err
	}
	sim := &Simulation{Setup: setup, tables: tables.For(setup), importance: importance.New(setup)}
	sim.Metrics, sim.blockSize = append(setup.Metrics(), sim.tables.Metrics()...), sim.chooseBlockSize()
	return sim, nil
}

// KeepToFormat leaves out the results that blocks of an older format lack, so that they can be merged. It cannot then run.
func (sim *Simulation) KeepToFormat(version int) {
	switch version {
	case 1:
		firstNew := slices.IndexFunc(sim.Metrics, func(m measure.Metric) bool { return m.Name == measure.ShortfallDays })
		sim.Metrics, sim.tables = sim.Metrics[:firstNew], tables.Set{}
	case 2:
		sim.Metrics = slices.DeleteFunc(sim.Metrics, func(m measure.Metric) bool { return m.Name == measure.MAIFI })
	}
}

// HasLosses reports whether there is a table of losses.
func (sim *Simulation) HasLosses() bool { return sim.tables.HasLosses() }

// CheckTrace refuses to trace replications whose events a block could not hold in memory.
func (sim *Simulation) CheckTrace(o Options) error {
	const mostEvents = 5_000_000
	if expected := sim.Study.ExpectedEvents(); o.Trace > 0 && expected > mostEvents {
		return diag.Usage("--trace: a replication has about %.2g events, past the limit of 5e6 for tracing; shorten it with --set horizon=...", expected)
	}
	return nil
}

// Span is a run of replications.
type Span struct{ First, Count int }

// Blocks yields the blocks in order.
func (sim *Simulation) Blocks() iter.Seq[Span] { return Blocks(sim.Study.Replications, sim.blockSize) }

// BlockSize returns the number of replications in every block but the last.
func (sim *Simulation) BlockSize() int { return sim.blockSize }

// Blocks cuts replications into spans of one size.
func Blocks(replications, size int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for first := 0; first < replications && yield(Span{first, min(size, replications-first)}); {
			first += size
		}
	}
}

// chooseBlockSize aims at about ten milliseconds of work. A long run of a large network
// gets larger blocks, since each one stores a few numbers per component.
func (sim *Simulation) chooseBlockSize() int {
	const workPerBlock, workPerItem, fewestBlocks, largest = 1 << 17, 2000, 64, 1024
	work := sim.WorkPerReplication()
	size := max(workPerBlock/work, min(workPerItem*float64(len(sim.importance.Items))/work, float64(sim.Study.Replications/fewestBlocks)))
	// A block's histogram counts ticks in 64 bits.
	count := max(1, int(min(size, largest, math.MaxInt64/2/float64(sim.Study.Horizon))))
	if count > sim.Study.Weathers { // so that a precision can be checked after each block
		count -= count % sim.Study.Weathers
	}
	return count
}
