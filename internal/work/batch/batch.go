package batch

import (
	"context"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/work/parts"
	"github.com/availsim/availsim/output"
)

const (
	runCommand   = "run"
	sweepCommand = "sweep"
)

// Options say how a batch is carried out. None changes a metric.
type Options struct {
	engine.Options
	Workers int
	// Lean leaves out what only says why: reruns, losses and the table of shortfalls.
	Lean bool
	// Warn hears each warning about the inputs once.
	Warn func(string)
	// Progress hears of finished replications, on one goroutine.
	Progress func(done, total int)
}

// Batch is a list of scenarios and the folder, if any, that their results go to.
type Batch struct {
	Options
	command   string
	document  *loader.Document
	scenarios []loader.Scenario
	plan      *plan
	// first is kept from Check, so that a plain run prepares its network only once.
	first *engine.Simulation

	folder   Folder
	manifest output.Manifest
	stored   *parts.Index
}

// NewRun returns the batch of a study alone, whatever its sweep and optimise blocks say.
func NewRun(d *loader.Document, o Options) *Batch {
	return &Batch{Options: o, command: runCommand, document: d.Without("sweep", "optimise"), scenarios: []loader.Scenario{{Name: loader.BaseScenario}}}
}

// NewSweep returns the batch of a study's scenarios.
func NewSweep(d *loader.Document, o Options) (*Batch, error) {
	scenarios, err := d.Scenarios()
	return &Batch{Options: o, command: sweepCommand, document: d, scenarios: scenarios}, err
}

// Open returns the batch that a folder was claimed for, from the inputs frozen in it.
func Open(ctx context.Context, f Folder, o Options) (*Batch, error) {
	m, err := f.Manifest()
	if err != nil {
		return nil, err
	}
	if m.Command == SizeCommand || m.Command == OptimiseCommand {
		return nil, diag.Usage("the search in %s is not finished; give the same %s command again, which resumes it", f, m.Command)
	}
	d, err := loader.Load(f.Path(output.StudyFile))
	if err != nil {
		return nil, err
	}
	b := NewRun(d, o)
	if m.Command == sweepCommand {
		if b, err = NewSweep(d, o); err != nil {
			return nil, err
		}
	}
	b.folder, b.manifest, b.Trace = f, m, m.Trace
	if m.Complete {
		return b, f.requireTables(m)
	}
	if b.freeze().Hash != m.InputsHash {
		return nil, diag.Usage("the inputs frozen in %s have been changed or lost since the work began; restore them, or start again with --force", f)
	}
	b.plan = readPlan(f, len(b.scenarios))
	if b.plan == nil {
		if err := b.Check(ctx); err != nil {
			return nil, err
		}
	}
	return b, b.scanParts()
}

// Scenarios returns how many there are.
func (b *Batch) Scenarios() int { return len(b.scenarios) }

// Manifest returns the folder's manifest, as of the batch's last step.
func (b *Batch) Manifest() output.Manifest { return b.manifest }

// IsSweep reports whether the batch is a sweep, and not a plain run.
func (b *Batch) IsSweep() bool { return b.command == sweepCommand }

// First returns the first scenario, ready to run, once Check has passed.
func (b *Batch) First() *engine.Simulation { return b.first }

// FirstStudy returns the model of the first scenario.
func (b *Batch) FirstStudy() (*model.Study, error) {
	if b.first != nil {
		return b.first.Study, nil
	}
	return b.study(0)
}

func (b *Batch) study(i int) (*model.Study, error) {
	d, err := b.document.With(b.scenarios[i].Overrides...)
	if err != nil {
		return nil, err
	}
	return d.Study()
}

func (b *Batch) prepare(ctx context.Context, i int) (*engine.Simulation, error) {
	if i == 0 && b.first != nil {
		return b.first, nil
	}
	s, err := b.study(i)
	if err != nil {
		return nil, err
	}
	if len(b.scenarios) == 1 {
		b.document.ReleaseTables()
	}
	if b.command == sweepCommand && s.Precision > 0 {
		s.Precision = 0
		s.Warnings = append(s.Warnings, "a sweep ignores precision: every scenario runs all its replications, so that they stay paired")
	}
	if b.Lean {
		s.Reruns, s.Losses = 0, model.NoLosses
	}
	sim, err := engine.Prepare(ctx, s)
	if err != nil {
		return nil, err
	}
	sim.KeepToFormat(b.manifest.FormatVersion)
	return sim, sim.CheckTrace(b.Options.Options)
}

// freeze captures the inputs of every scenario. Check reports those that cannot be read.
func (b *Batch) freeze() loader.Frozen {
	b.document.ReadFiles()
	for _, s := range b.scenarios {
		if d, err := b.document.With(s.Overrides...); err == nil {
			d.ReadFiles()
		}
	}
	return b.document.Freeze()
}

func (b *Batch) wanted(inputs loader.Frozen) output.Manifest {
	m := output.Manifest{
		FormatVersion: output.FormatVersion, ProgramVersion: Version(), Command: b.command,
		InputsHash: inputs.Hash, Trace: b.Trace, Scenarios: len(b.scenarios),
	}
	m.Name, m.Seed = b.document.Identity()
	return m
}

// Preview is Claim without writing anything.
func (b *Batch) Preview(ctx context.Context, f Folder, force bool) error {
	if err := b.Check(ctx); err != nil {
		return err
	}
	b.folder, b.manifest, b.stored = f, b.wanted(b.freeze()), new(parts.Index)
	held, err := f.Manifest()
	if err != nil {
		return nil //nolint:nilerr // nothing is stored yet
	}
	if conflict := f.conflict(held, b.manifest); conflict != nil {
		if force {
			return nil
		}
		return conflict
	}
	b.manifest = held
	return b.scanParts()
}

// Claim checks the batch, unless the folder shows that this has been done, and takes the folder for it.
func (b *Batch) Claim(ctx context.Context, f Folder, force bool) error {
	inputs := b.freeze()
	wanted := b.wanted(inputs)
	if held, err := f.Manifest(); err == nil && f.conflict(held, wanted) == nil && b.command == sweepCommand {
		if held.Complete && f.requireTables(held) == nil {
			b.folder, b.manifest = f, held
			f.tidy()
			return nil
		}
		b.plan = readPlan(f, len(b.scenarios))
	}
	planned := b.plan != nil
	if !planned {
		if err := b.Check(ctx); err != nil {
			return err
		}
	}
	held, err := f.claim(wanted, inputs, force)
	if err != nil {
		return err
	}
	b.folder, b.manifest = f, held
	b.manifest.Trace = b.Trace
	if held.Complete && b.command == runCommand { // the same run again, perhaps with another --trace
		if err := f.removeParts(); err != nil {
			return err
		}
	}
	b.manifest.Complete = held.Complete && f.requireTables(held) == nil
	if b.manifest.Complete && b.command == sweepCommand { // merged since the look above
		f.tidy()
		return nil
	}
	if b.manifest.Complete != held.Complete {
		if err := f.writeManifest(b.manifest); err != nil {
			return err
		}
	}
	if !planned {
		if err := b.plan.write(f); err != nil {
			return err
		}
	}
	return b.scanParts()
}

func (b *Batch) origin() parts.Origin {
	return parts.Origin{InputsHash: b.manifest.InputsHash, ProgramVersion: b.manifest.ProgramVersion, Trace: b.Trace}
}

func (b *Batch) scanParts() (err error) {
	b.stored, err = parts.Scan(b.folder.partFiles(), b.origin())
	return err
}
