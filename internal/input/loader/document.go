package loader

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// Document is a study as written, with its overrides. It is safe for concurrent use.
type Document struct {
	root   value
	inputs *inputs
	// warnings concern the encoding of the study file.
	warnings []diag.Problem
	// typeChanges are the overrides of types that have been applied.
	typeChanges []TypeChange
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
func Beside(file string) Reader {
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
func Parse(file, content string, read Reader) (*Document, error) {
	return parse(file, content, "", read)
}

func parse(file, content, encoding string, read Reader) (*Document, error) {
	content, warnings, err := table.DecodeAs(file, content, encoding)
	if err != nil {
		return nil, err
	}
	source := &diag.Source{File: file}
	root, err := parseText(source, content)
	if err != nil {
		return nil, err
	}
	if root.shape != mapping {
		return nil, diag.Errorf(diag.Pos{Source: source, Line: 1},
			"this is not a study, which has keys such as horizon, nodes and edges; `availsim init` writes one, and `availsim import` converts a network file")
	}
	root = root.without(func(key string) bool { return key == "$schema" })
	d := &Document{root: withDefaults(root), inputs: newInputs(read, root.get("files")), warnings: warnings}
	return d, d.checkVersion()
}

func parseText(source *diag.Source, content string) (value, error) {
	if strings.Count(content, "from:")+strings.Count(content, `"from"`) > table.MaxRows {
		return value{}, diag.Errorf(diag.Pos{Source: source}, tooManyEdges)
	}
	return parseTree(source, content, func(key string) bool { return sections[table.Key(key)] != nil })
}

// checkVersion comes before all else, since a newer format may have keys unknown here.
func (d *Document) checkVersion() error {
	v := d.root.get("version")
	if version, err := quantity.Count(v.text); err == nil && version > Version {
		return diag.Errorf(v.pos, "the study is in format version %d, but this program reads up to version %d; install a newer availsim", version, Version)
	}
	return nil
}

func (d *Document) withRoot(root value) *Document {
	return &Document{root, d.inputs, d.warnings, d.typeChanges}
}

// Study checks the document and returns its model. The error lists every problem found.
func (d *Document) Study() (*model.Study, error) { return d.decode(true) }

// Network is Study for static questions, which need no horizon.
func (d *Document) Network() (*model.Study, error) { return d.decode(false) }

func (d *Document) decode(timed bool) (*model.Study, error) {
	var problems diag.List
	root, notes := d.resolve(&problems)
	notes.Warnings = slices.Concat(d.warnings, notes.Warnings)
	return decodeStudy(Input{Root: root, Notes: notes, Files: d.inputs, TypeChanges: d.typeChanges, Timed: timed}, &problems)
}

// resolve reads the tables, and applies the overrides that waited for them under `set`.
func (d *Document) resolve(problems *diag.List) (value, Notes) {
	root, notes := d.inputs.expandTables(d.root, problems)
	waiting := root.get("set")
	if waiting.shape != absent && waiting.shape != mapping {
		problems.Addf(waiting.pos, "set must be a mapping, written {PATH: VALUE, ...}")
	}
	if problems.Len() > 0 {
		return root, notes
	}
	for path, v := range waiting.fields() {
		root = Override{path, v}.apply(root, problems)
	}
	return root, notes
}

// resolved is resolve for callers that need only the tree.
func (d *Document) resolved() (value, error) {
	var problems diag.List
	root, _ := d.resolve(&problems)
	return root, problems.Err()
}

// Without returns the document less some of its blocks.
func (d *Document) Without(blocks ...string) *Document {
	return d.withRoot(d.root.without(func(key string) bool { return slices.Contains(blocks, role(table.Key(key))) }))
}

// ReleaseTables frees the rows kept for decoding the document again. They are read anew if it is.
func (d *Document) ReleaseTables() { d.inputs.releaseTables() }

// Identity returns the name and the seed as written, without checking the study.
func (d *Document) Identity() (name string, seed uint64) {
	seed, _ = quantity.Count(d.root.get("seed").text)
	return d.root.get("name").text, seed
}

// HasSweep reports whether the study has a sweep block.
func (d *Document) HasSweep() bool { return d.root.get("sweep").shape != absent }

// Handle lets the public packages pass a document between them without exposing it.
type Handle struct{ document *Document }

// Seal hides a document in a Handle.
func Seal(d *Document) Handle { return Handle{d} }

// Document returns what Seal hid.
func (h Handle) Document() *Document { return h.document }
