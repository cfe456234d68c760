// Package study loads, builds and checks reliability studies, for package sim to run.
//
// Keys, paths and values are those of a study file, which docs/study.md describes.
// An error lists every problem found, each on its own line with its place and a remedy.
package study

import (
	"context"
	"slices"

	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
)

// Study is a study that has been checked. It never changes, and is safe for concurrent use.
type Study model.Handle

// Load reads a study file and its tables. Each override is PATH=VALUE, as for the flag --set.
func Load(path string, overrides ...string) (*Study, error) {
	d, err := loader.Load(path)
	if err != nil {
		return nil, err
	}
	return check(d, overrides)
}

// Parse is [Load] for YAML or JSON held in memory. Path names it in messages, and its tables are looked for beside that path.
func Parse(path string, content []byte, overrides ...string) (*Study, error) {
	d, err := loader.Parse(path, string(content), loader.Beside(path))
	if err != nil {
		return nil, err
	}
	return check(d, overrides)
}

func check(d *loader.Document, assignments []string) (*Study, error) {
	overrides, err := loader.ParseOverrides("", assignments)
	if err != nil {
		return nil, err
	}
	if d, err = d.With(overrides...); err != nil {
		return nil, err
	}
	m, err := d.Study()
	if err != nil {
		return nil, err
	}
	if _, err := engine.Prepare(context.Background(), m); err != nil {
		return nil, err
	}
	s := Study(model.Seal(m))
	return &s, nil
}

// Name returns the study's name.
func (s *Study) Name() string { return model.Handle(*s).Open().Name }

// Warnings returns what is legal in the study but may not be meant.
func (s *Study) Warnings() []string { return slices.Clone(model.Handle(*s).Open().Warnings) }
