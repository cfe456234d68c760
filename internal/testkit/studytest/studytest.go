// Package studytest helps tests to load studies and to judge estimates.
package studytest

import (
	"math"
	"testing"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/stats"
)

// Files holds tables by name.
type Files map[string]string

// Document parses the text of study.yaml and applies PATH=VALUE overrides.
func Document(text string, files Files, sets ...string) (*loader.Document, error) {
	d, err := loader.Parse("study.yaml", text, func(name string) (string, string, error) {
		if content, ok := files[name]; ok {
			return content, name, nil
		}
		return "", "", diag.Usage("cannot read %s", name)
	})
	if err != nil {
		return nil, err
	}
	overrides, err := loader.ParseOverrides("--set ", sets)
	if err != nil {
		return nil, err
	}
	return d.With(overrides...)
}

// Load returns the model of a study, or its problems.
func Load(text string, files Files, sets ...string) (*model.Study, error) {
	d, err := Document(text, files, sets...)
	if err != nil {
		return nil, err
	}
	return d.Study()
}

// Must returns the model of a study that must be sound.
func Must(t testing.TB, text string, sets ...string) *model.Study {
	t.Helper()
	s, err := Load(text, nil, sets...)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return s
}

// Agree fails unless an estimate is within four standard errors of want, and that error is under a share of want.
func Agree(t testing.TB, name string, got stats.Estimate, want, share float64) {
	t.Helper()
	if ok := got.SE <= share*math.Abs(want)+1e-12 && math.Abs(got.Mean-want) <= 4*got.SE+1e-9*math.Abs(want); !ok { // NaN fails too
		t.Errorf("%s = %v (se %v), want %v", name, got.Mean, got.SE, want)
	}
}
