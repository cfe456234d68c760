package batch

import (
	"context"
	"errors"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/base/ordered"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/output"
)

// Run simulates whatever is not yet stored, merges, and returns the first scenario's result.
// An interrupted plain run keeps its finished replications: their result comes with the error.
func (b *Batch) Run(ctx context.Context) (*engine.Result, error) {
	return b.merge(ctx, storedOrSimulated)
}

// Tidy clears what a killed merge left beside the tables of a complete sweep.
func (b *Batch) Tidy() {
	if b.manifest.Complete && b.IsSweep() {
		b.folder.tidy()
	}
}

// Merge is Run for stored parts alone. It refuses if some are missing.
func (b *Batch) Merge(ctx context.Context) (*engine.Result, error) {
	if status := b.Status(); status.Done < status.Total {
		return nil, diag.Usage("cannot merge %s: %s", b.folder, status.Remedy())
	}
	return b.merge(ctx, storedOnly)
}

// Interrupted reports an error that comes from the end of a context.
func Interrupted(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// merger folds blocks, in order, into totals and tables.
type merger struct {
	batch    *Batch
	manifest output.Manifest
	tables   *tables  // nil with no folder
	pairs    *pairing // nil in a plain run
	scenario int
	totals   *engine.Totals
	first    *engine.Result
}

func (b *Batch) merge(ctx context.Context, from source) (*engine.Result, error) {
	m := &merger{batch: b, manifest: b.manifest}
	m.manifest.Replications, m.manifest.Events = 0, 0
	var err error
	if b.command == sweepCommand {
		if m.pairs, err = newPairing(b.folder); err != nil {
			return nil, err
		}
		defer m.pairs.close()
	}
	if b.folder != "" {
		m.tables = b.newTables()
		defer m.tables.Discard()
	}
	err = b.work(ctx, Shard{}, from, m.add)
	partial := Interrupted(err) && b.command == runCommand && m.totals != nil && m.totals.Replications() > 0
	if err != nil && !partial {
		return nil, err
	}
	m.finishScenario()
	if m.tables == nil || partial && b.manifest.Complete {
		return m.first, err
	}
	m.manifest.Complete, m.manifest.Notes = !partial, m.first.Notes()
	if failure := m.tables.Commit(&m.manifest); failure != nil {
		return m.first, failure
	}
	b.manifest = m.manifest
	if partial {
		return m.first, err
	}
	if m.pairs != nil {
		m.pairs.close() // Windows cannot remove an open file
	}
	return m.first, b.folder.removeParts()
}

func (m *merger) add(f finished, err error) error {
	if f.block == nil {
		return err
	}
	if m.totals == nil || f.Scenario != m.scenario {
		m.finishScenario()
		m.scenario, m.totals = f.Scenario, f.sim.NewTotals()
	}
	if !m.totals.Fits(f.block) {
		return diag.Usage("the parts in %s were made by program version %s and do not fit this one, %s; merge them with that version",
			m.batch.folder, m.manifest.ProgramVersion, Version())
	}
	m.totals.Add(f.block)
	if m.tables != nil {
		err = errors.Join(err, m.tables.addBlock(m.batch.scenarios[f.Scenario].Name, f.sim, f.block))
	}
	if m.pairs != nil {
		err = errors.Join(err, m.pairs.add(f))
	}
	if err == nil && m.totals.Precise() {
		return ordered.ErrEnough
	}
	return err
}

func (m *merger) finishScenario() {
	if m.totals == nil {
		return
	}
	result, name := m.totals.Result(), m.batch.scenarios[m.scenario].Name
	if m.scenario == 0 {
		m.first = result
	}
	m.manifest.Replications += result.Replications
	m.manifest.Events += result.Events
	if m.tables != nil {
		m.tables.addResult(name, result)
	}
	if m.pairs != nil {
		m.tables.addComparison(name, m.scenario, m.pairs.finish(result, m.first))
	}
}
