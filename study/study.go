// Package study loads, builds, changes and checks reliability studies, for package sim to run.
//
// Keys, paths and values are those of a study file, which docs/study.md describes.
// An error lists every problem found, each on its own line with its place and a remedy.
package study

import (
	"cmp"
	"context"

	"github.com/availsim/availsim/configs"
	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/simulation/engine"
)

// Study never changes, and is safe for concurrent use. Each of its files is read once, when it is first needed.
type Study loader.Handle

func seal(d *loader.Document, err error) (*Study, error) {
	if err != nil {
		return nil, err
	}
	s := Study(loader.Seal(d))
	return &s, nil
}

func (s *Study) document() *loader.Document { return loader.Handle(*s).Document() }

// Load reads a study file and its tables, and checks that it can be run. Each override is PATH=VALUE, as for the flag --set.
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

// Open reads a study file, and leaves the checks to the function of package sim that is given it.
// That saves time on a large study, and suits one that needs no horizon, or that only its changes make whole.
func Open(path string) (*Study, error) { return seal(loader.Load(path)) }

// OpenEncoded is [Open] for a study file in a named encoding, such as "windows-1251" or "gbk". Each table names its own.
func OpenEncoded(path, encoding string) (*Study, error) { return seal(loader.LoadAs(path, encoding)) }

// Example is [Open] for one of the studies in package configs, such as "gas".
func Example(name string) (*Study, error) {
	content, err := configs.Files.ReadFile(name + ".yaml")
	if err != nil {
		return nil, diag.Usage("there is no example %q", name)
	}
	return seal(loader.Parse(name+".yaml", string(content), func(file string) (string, string, error) {
		if table, err := configs.Files.ReadFile(file); err == nil {
			return string(table), file, nil
		}
		return loader.Beside(".")(file) // a table named by a change
	}))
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
	if err == nil {
		_, err = engine.Prepare(context.Background(), m)
	}
	return seal(d, err)
}

// Change gives a path, such as "edges.p1.capacity", a value in YAML.
type Change struct {
	Path, Value string
	// Origin, if set, is the place that messages give for the change.
	Origin string
}

// With returns the study with some changes, made in order. Like [Open], it leaves most checks until it is used.
func (s *Study) With(changes ...Change) (*Study, error) {
	var problems diag.List
	overrides := make([]loader.Override, len(changes))
	for i, c := range changes {
		var err error
		overrides[i], err = loader.NewOverride(cmp.Or(c.Origin, c.Path+"="+c.Value), c.Path, c.Value)
		problems.Add(diag.Pos{}, err)
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return seal(s.document().With(overrides...))
}

// Name returns the study's name.
func (s *Study) Name() string {
	name, _ := s.document().Identity()
	return name
}

// Warnings returns what is legal in the study but may not be meant. A study that has errors has none.
func (s *Study) Warnings() []string {
	m, err := s.document().Network()
	if err != nil {
		return nil
	}
	return m.Warnings
}

// IsInvalid reports whether an error of this module is the fault of its input, for which the command exits with 2.
func IsInvalid(err error) bool { return diag.IsInput(err) }
