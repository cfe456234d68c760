// Package loader holds a study as written, and derives its variants: overrides, scenarios, design choices and frozen copies.
//
// It is the way in to the input packages. Load parses a Document (package tree), With overrides
// its keys (schema), and Study reads its tables (datafile) and checks it (decode).
package loader

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/datafile"
	"github.com/availsim/availsim/internal/input/decode"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// Document is a study as written, with its overrides. It is safe for concurrent use.
type Document struct {
	root  tree.Value
	files *datafile.Cache
	// warnings concern the encoding of the study file.
	warnings []diag.Problem
	// typeChanges are the overrides of types that have been applied.
	typeChanges []decode.TypeChange
}

// Load reads a study file. Its tables are read when they are first needed.
func Load(file string) (*Document, error) { return LoadAs(file, "") }

// LoadAs is Load for a study in a named encoding. An empty name leaves it to be detected.
func LoadAs(file, encoding string) (*Document, error) {
	content, err := table.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return parse(file, content, encoding, Beside(file))
}

// Beside reads paths relative to a study file, written with either kind of slash.
func Beside(file string) datafile.Reader {
	return func(name string) (string, string, error) {
		name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
		full := name
		if !filepath.IsAbs(name) {
			full = filepath.Join(filepath.Dir(file), name)
		}
		content, err := table.ReadFile(full)
		if _, absent := os.Stat(full); absent != nil && full != name {
			err = diag.Usage("%v, which is relative to the study", err)
		}
		return content, full, err
	}
}

// Parse is Load for a study held in memory.
func Parse(file, content string, read datafile.Reader) (*Document, error) {
	return parse(file, content, "", read)
}

func parse(file, content, encoding string, read datafile.Reader) (*Document, error) {
	content, warnings, err := table.DecodeAs(file, content, encoding)
	if err != nil {
		return nil, err
	}
	source := &diag.Source{File: file}
	root, err := parseText(source, content)
	if err != nil {
		return nil, err
	}
	if root.Shape != tree.Mapping {
		return nil, diag.Errorf(diag.Pos{Source: source, Line: 1},
			"this is not a study, which has keys such as horizon, nodes and edges; `availsim init` writes one, and `availsim import` converts a network file")
	}
	root = root.Without(func(key string) bool { return key == "$schema" })
	d := &Document{root: schema.WithDefaults(root), files: datafile.NewCache(read, root.Get("files")), warnings: warnings}
	return d, d.checkVersion()
}

func parseText(source *diag.Source, content string) (tree.Value, error) {
	if strings.Count(content, "from:")+strings.Count(content, `"from"`) > table.MaxRows {
		return tree.Value{}, diag.Errorf(diag.Pos{Source: source}, schema.TooManyEdges)
	}
	return tree.Parse(source, content, func(key string) bool { return schema.Sections[table.Key(key)] != nil })
}

// checkVersion comes before all else, since a newer format may have keys unknown here.
func (d *Document) checkVersion() error {
	v := d.root.Get("version")
	if version, err := quantity.Count(v.Text); err == nil && version > schema.Version {
		return diag.Errorf(v.Pos, "the study is in format version %d, but this program reads up to version %d; install a newer availsim", version, schema.Version)
	}
	return nil
}

func (d *Document) withRoot(root tree.Value) *Document {
	return &Document{root, d.files, d.warnings, d.typeChanges}
}

// Study checks the document and returns its model. The error lists every problem found.
func (d *Document) Study() (*model.Study, error) { return d.decode(true) }

// Network is Study for static questions, which need no horizon.
func (d *Document) Network() (*model.Study, error) { return d.decode(false) }

func (d *Document) decode(timed bool) (*model.Study, error) {
	var problems diag.List
	root, notes := d.resolve(&problems)
	notes.Warnings = slices.Concat(d.warnings, notes.Warnings)
	return decode.Study(decode.Input{Root: root, Notes: notes, Files: d.files, TypeChanges: d.typeChanges, Timed: timed}, &problems)
}

// resolve reads the tables, and applies the overrides that waited for them under `set`.
func (d *Document) resolve(problems *diag.List) (tree.Value, datafile.Notes) {
	root, notes := d.files.ExpandTables(d.root, problems)
	waiting := root.Get("set")
	if waiting.Shape != tree.Absent && waiting.Shape != tree.Mapping {
		problems.Addf(waiting.Pos, "set must be a mapping, written {PATH: VALUE, ...}")
	}
	if problems.Len() > 0 {
		return root, notes
	}
	for path, v := range waiting.Fields() {
		root = Override{path, v}.apply(root, problems)
	}
	return root, notes
}

// resolved is resolve for callers that need only the tree.
func (d *Document) resolved() (tree.Value, error) {
	var problems diag.List
	root, _ := d.resolve(&problems)
	return root, problems.Err()
}

// Without returns the document less some of its blocks.
func (d *Document) Without(blocks ...string) *Document {
	return d.withRoot(d.root.Without(func(key string) bool { return slices.Contains(blocks, schema.Canonical(table.Key(key))) }))
}

// ReleaseTables frees the rows kept for decoding the document again. They are read anew if it is.
func (d *Document) ReleaseTables() { d.files.ReleaseTables() }

// Identity returns the name and the seed as written, without checking the study.
func (d *Document) Identity() (name string, seed uint64) {
	seed, _ = quantity.Count(d.root.Get("seed").Text)
	return d.root.Get("name").Text, seed
}

// HasSweep reports whether the study has a sweep block.
func (d *Document) HasSweep() bool { return d.root.Get("sweep").Shape != tree.Absent }

// Handle lets the public packages pass a document between them without exposing it.
type Handle struct{ document *Document }

// Seal hides a document in a Handle.
func Seal(d *Document) Handle { return Handle{d} }

// Document returns what Seal hid.
func (h Handle) Document() *Document { return h.document }
