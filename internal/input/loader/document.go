// Package loader turns a study file and its tables into a checked model.
//
// A Document is the study as written. Overrides make new documents from it cheaply,
// and Study decodes one, reporting every problem at once.
package loader

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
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
}

// inputs reads each file once for all the documents made from one study.
type inputs struct {
	read Reader
	// standIns is the study's `files` key.
	standIns map[string]string

	mu       sync.Mutex
	files    map[string]input
	tables   map[string]*tableRows
	profiles map[string][]float64
}

type input struct{ content, shownAs string }

// Load reads a study file. Its tables are read when they are first needed.
func Load(file string) (*Document, error) {
	content, err := table.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return Parse(file, content, Beside(file))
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
	content, err := table.Decode(file, content)
	if err != nil {
		return nil, err
	}
	source := &diag.Source{File: file}
	root, err := parseYAML(source, content)
	if err != nil {
		return nil, err
	}
	if root.shape != mapping {
		return nil, diag.Errorf(diag.Pos{Source: source, Line: 1},
			"this is not a study, which has keys such as horizon, nodes and edges; `availsim init` writes one, and `availsim import` converts a network file")
	}
	d := &Document{withDefaults(root), &inputs{
		read: read, standIns: map[string]string{},
		files: map[string]input{}, tables: map[string]*tableRows{}, profiles: map[string][]float64{},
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

// WithoutSweep returns the document less its sweep block.
func (d *Document) WithoutSweep() *Document {
	return &Document{d.root.without(func(key string) bool { return table.Key(key) == "sweep" }), d.inputs}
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

// ReadFiles reads the tables that the document names, for Freeze. Study reports their problems.
func (d *Document) ReadFiles() {
	names := []value{}
	for key := range sections {
		section := d.root.get(key)
		for _, item := range section.elements() {
			names = append(names, fileOf(item))
		}
	}
	for _, profile := range d.root.get("profiles").items {
		names = append(names, profile.get("file"))
	}
	d.inputs.mu.Lock()
	defer d.inputs.mu.Unlock()
	for _, name := range names {
		if name.shape == scalar {
			_, _ = d.inputs.file(name.text)
		}
	}
}

// Frozen is a study that needs nothing outside one folder.
type Frozen struct {
	// Study is YAML, with its defaults and overrides written in.
	Study string
	// Files holds a copy of each table under its path from the study.
	Files map[string]string
	// Hash identifies the study and the content of its tables.
	Hash string
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9._-]+`)

// Freeze captures the document with every table read so far, so call ReadFiles on it, and on each scenario, first.
func (d *Document) Freeze() Frozen {
	d.inputs.mu.Lock()
	defer d.inputs.mu.Unlock()
	frozen := Frozen{Files: map[string]string{}}
	copies := value{shape: mapping}
	for _, name := range slices.Sorted(maps.Keys(d.inputs.files)) {
		content := d.inputs.files[name].content
		sum := sha256.Sum256([]byte(content))
		copied := fmt.Sprintf("inputs/%x-%s", sum[:12], unsafeInName.ReplaceAllString(path.Base(name), "_"))
		frozen.Files[copied] = content
		copies.add(name, text(copied, diag.Pos{}))
	}
	root := value{shape: mapping}
	for _, key := range studyForm.keys() {
		if field := d.root.get(key); key != "files" && field.shape != absent {
			root.add(key, field)
		}
	}
	if len(copies.keys) > 0 {
		root.add("files", copies)
	}
	frozen.Study = render(root, 2) + "\n"
	frozen.Hash = fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(frozen.Study)))
	return frozen
}

// HasSweep reports whether the study has a sweep block.
func (d *Document) HasSweep() bool { return d.root.get("sweep").shape != absent }

// Handle lets the public packages pass a document between them without showing it.
type Handle struct{ document *Document }

// Seal hides a document in a Handle.
func Seal(d *Document) Handle { return Handle{d} }

// Document returns what Seal hid.
func (h Handle) Document() *Document { return h.document }
