// Package loader turns a study file and its tables into a checked model.
//
// A Document is the study as written. Overrides make new documents from it cheaply,
// and Study decodes one, reporting every problem at once.
package loader

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// Document is a study as written, with its overrides. It is safe for concurrent use.
type Document struct {
	root   value
	inputs *inputs
	// typeChanges are the overrides of types that made it, which rows may hide.
	typeChanges []Override
}

// inputs reads each file once for all the documents made from one study.
type inputs struct {
	read Reader
	// standIns is the study's `files` key.
	standIns map[string]string
	// warnings concern the text of the study itself.
	warnings []diag.Problem

	mu     sync.Mutex
	files  map[string]input
	tables map[string]*tableRows
	sheets map[sheetKey][]*parsedSheet
}

type input struct{ content, shownAs string }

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

// Reader returns a file that a study names, and what to call that file in messages.
type Reader func(name string) (content, shownAs string, err error)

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
	d := &Document{root: withDefaults(root), inputs: &inputs{
		read: read, warnings: warnings, standIns: map[string]string{},
		files: map[string]input{}, tables: map[string]*tableRows{}, sheets: map[sheetKey][]*parsedSheet{},
	}}
	standIns := root.get("files")
	for name, standIn := range standIns.fields() {
		d.inputs.standIns[name] = standIn.text
	}
	return d, d.checkVersion()
}

func withDefaults(root value) value {
	base := filepath.Base(root.pos.File)
	name := [2]string{"name", table.Clean(strings.ToValidUTF8(strings.TrimSuffix(base, filepath.Ext(base)), "?"))}
	for _, d := range append([][2]string{name}, defaults...) {
		if root.get(d[0]).shape == absent {
			root = root.with(d[0], text(d[1], root.pos))
		}
	}
	return root
}

// checkVersion comes before all else, since a newer format may have keys unknown here.
func (d *Document) checkVersion() error {
	v := d.root.get("version")
	if version, err := quantity.Count(v.text); err == nil && version > Version {
		return diag.Errorf(v.pos, "the study is in format version %d, but this program reads up to version %d; install a newer availsim", version, Version)
	}
	return nil
}

// Without returns the document less some of its blocks.
func (d *Document) Without(blocks ...string) *Document {
	return &Document{d.root.without(func(key string) bool { return slices.Contains(blocks, role(table.Key(key))) }), d.inputs, d.typeChanges}
}

// file returns a file that the study names. The caller holds the lock.
func (in *inputs) file(name string) (input, error) {
	if f, ok := in.files[name]; ok {
		return f, nil
	}
	actual := name
	if standIn, ok := in.standIns[name]; ok {
		actual = standIn
	}
	content, shownAs, err := in.read(actual)
	if err != nil {
		return input{}, err
	}
	in.files[name] = input{content, shownAs}
	return in.files[name], nil
}

// ReleaseTables frees the rows kept for decoding the document again. They are read anew if it is.
func (d *Document) ReleaseTables() {
	d.inputs.mu.Lock()
	defer d.inputs.mu.Unlock()
	clear(d.inputs.tables)
}

// Identity returns the name and the seed as written, without checking the study.
func (d *Document) Identity() (name string, seed uint64) {
	seed, _ = quantity.Count(d.root.get("seed").text)
	return d.root.get("name").text, seed
}

// HasSweep reports whether the study has a sweep block.
func (d *Document) HasSweep() bool { return d.root.get("sweep").shape != absent }

// Handle lets the public packages pass a document between them without showing it.
type Handle struct{ document *Document }

// Seal hides a document in a Handle.
func Seal(d *Document) Handle { return Handle{d} }

// Document returns what Seal hid.
func (h Handle) Document() *Document { return h.document }
