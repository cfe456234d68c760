package search

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"os"

	"github.com/availsim/availsim/internal/base/atomicfile"
	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/internal/work/parts"
)

// keptOutcome is read only by the program and the search that wrote it.
type keptOutcome[T any] struct {
	Origin  parts.Origin
	Outcome T
}

// resume returns the outcome of a search that the folder holds, or else lets find go on with it.
// If find fails, what it returns comes with the error.
func resume[T any](l *lab, command, question string, changes []loader.Override, find func() (T, error)) (outcome T, err error) {
	if l.Folder == "" {
		return find()
	}
	claim, path := batch.NewSearch(l.Folder, command, question, l.document, changes), l.Folder.Path(batch.OutcomeFile)
	var kept keptOutcome[T]
	if data, err := os.ReadFile(path); err == nil && gob.NewDecoder(bytes.NewReader(data)).Decode(&kept) == nil && kept.Origin == claim.Origin() {
		return kept.Outcome, claim.Release()
	}
	if l.stored, l.journal, err = claim.Claim(l.Force); err != nil {
		return outcome, err
	}
	outcome, err = find()
	err = errors.Join(err, l.journal.Close())
	if diag.IsInput(err) {
		return outcome, errors.Join(err, claim.Release()) // the next question will be another, and should need no --force
	} else if err != nil {
		return outcome, err
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(keptOutcome[T]{claim.Origin(), outcome}); err != nil {
		return outcome, err
	}
	if err := atomicfile.Write(path, data.String()); err != nil {
		return outcome, err
	}
	return outcome, claim.Release()
}

// sweep simulates some designs in full, on the study's own replications, into a folder.
func (l *lab) sweep(ctx context.Context, folder batch.Folder, scenarios []loader.Scenario) error {
	options, before := l.Options.Options, l.simulated
	options.Lean, options.Warn = folder != l.Folder, func(string) {}
	options.Progress = func(done, total int) { l.Progress(before+done, before+total) }
	b, err := batch.NewSweep(l.document.WithScenarios(scenarios), options)
	if err == nil {
		err = b.Claim(ctx, folder, l.Force)
	}
	if err == nil && !b.Manifest().Complete {
		_, err = b.Run(ctx)
	}
	return err
}
