package batch

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/availsim/availsim/internal/base/ordered"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/work/parts"
)

// job is one block. The jobs of a scenario share its simulation, which the first to need it prepares.
type job struct {
	parts.Key
	simulation func() (*engine.Simulation, error)
}

type finished struct {
	parts.Key
	sim   *engine.Simulation
	block *engine.Block
}

// source says where the blocks come from.
type source int

const (
	storedOrSimulated source = iota
	storedOnly
	// missingOnly passes over the stored blocks, for a shard.
	missingOnly
)

// work gets a shard's blocks, stores those that it simulates, and hands them all to consume in order.
func (b *Batch) work(ctx context.Context, shard Shard, from source, consume func(finished, error) error) error {
	total, done := 0, 0
	for number, key := range b.plan.blocks() {
		if shard.owns(number) {
			total += key.Count
		}
	}
	b.Progress(0, total)
	jobs := func(yield func(job) bool) {
		current := job{Key: parts.Key{Scenario: -1}}
		for number, key := range b.plan.blocks() {
			if key.Scenario != current.Scenario {
				current.simulation = sync.OnceValues(func() (*engine.Simulation, error) { return b.prepare(ctx, key.Scenario) })
			}
			current.Key = key
			if shard.owns(number) && !yield(current) {
				return
			}
		}
	}
	journal := parts.NewWriter(b.folder.Path(partsFolder), b.origin(), shard.String())
	newWorker := func() func(context.Context, job) (finished, error) {
		return (&worker{batch: b, from: from, journal: journal}).do
	}
	err := ordered.Run(ctx, b.Workers, jobs, newWorker, func(f finished, err error) error {
		done += f.Count
		b.Progress(done, total)
		return consume(f, err)
	})
	return errors.Join(err, journal.Close())
}

type worker struct {
	batch   *Batch
	from    source
	journal *parts.Writer
	runner  *engine.Runner
}

func (w *worker) do(ctx context.Context, j job) (f finished, err error) {
	b := w.batch
	f.Key = j.Key
	if w.from == missingOnly && b.stored.Has(j.Key) {
		return f, nil
	}
	if f.sim, err = j.simulation(); err != nil {
		return f, err
	}
	if b.stored != nil && w.from != missingOnly && !b.Verify {
		f.block = b.stored.Load(j.Key)
	}
	switch {
	case f.block != nil:
		return f, nil
	case w.from == storedOnly:
		return f, fmt.Errorf("a part of scenario %q changed during the merge; merge again", b.scenarios[j.Scenario].Name)
	case w.runner == nil || w.runner.Simulation() != f.sim:
		options := b.Options.Options
		options.Shortfalls = b.shortfallRows()
		w.runner = f.sim.NewRunner(options)
	}
	f.block, err = w.runner.Run(ctx, engine.Span{First: j.First, Count: j.Count})
	if err != nil || b.stored == nil {
		return f, err
	}
	if err := w.journal.Append(j.Scenario, f.block); err != nil {
		return f, fmt.Errorf("%w; finished work is kept, so free some space and give the same command again", err)
	}
	return f, nil
}

// RunShard simulates and stores what is missing of one shard.
func (b *Batch) RunShard(ctx context.Context, shard Shard) error {
	err := b.work(ctx, shard, missingOnly, func(_ finished, err error) error { return err })
	if b.folder.isComplete(b.manifest) { // a twin did the same work, and it has been merged
		b.folder.tidy()
	}
	return err
}
