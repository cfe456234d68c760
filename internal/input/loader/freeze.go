package loader

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// ReadFiles reads the tables that the document names, for Freeze. Study reports their problems.
func (d *Document) ReadFiles() {
	names := []value{}
	for key := range sections {
		section := d.root.get(key)
		for _, item := range section.elements() {
			names = append(names, fileOf(item))
		}
	}
	root, waiting := d.root, d.root.get("set")
	for path, v := range waiting.fields() {
		if section, _, _ := strings.Cut(path, "."); table.Key(section) == "series" {
			root = Override{path, v}.apply(root, new(diag.List))
		}
	}
	all := root.get("series")
	for _, item := range slices.Concat(root.get("profiles").items, all.elements()) {
		files := fileOf(item)
		names = append(names, files.elements()...)
	}
	for _, name := range names {
		if name.shape == scalar {
			d.inputs.preload(name.text)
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
	frozen := Frozen{Files: map[string]string{}}
	copies, contents := value{shape: mapping}, d.inputs.contents()
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		content := contents[name]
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
	frozen.Study = renderStudy(root)
	frozen.Hash = fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(frozen.Study)))
	return frozen
}
