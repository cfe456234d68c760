package loader

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/tree"
)

// ReadFiles reads the tables that the document names, for Freeze. Study reports their problems.
func (d *Document) ReadFiles() {
	var tables, names []tree.Value
	for key := range schema.Sections {
		tables = append(tables, d.root.Get(key))
	}
	e := newEditor(d.root)
	for _, o := range d.waiting {
		if top := schema.ParsePath(o.Path)[0].Key(); top == "series" || top == "profiles" {
			e.apply(o, new(diag.List))
		} else if o.section() != "" {
			tables = append(tables, o.value)
		}
	}
	for _, section := range tables {
		for _, item := range section.Elements() {
			names = append(names, schema.FileOf(item))
		}
	}
	root := e.study()
	all := root.Get("series")
	for _, item := range slices.Concat(root.Get("profiles").Items, all.Elements()) {
		files := schema.FileOf(item)
		names = append(names, files.Elements()...)
	}
	for _, name := range names {
		if name.Shape == tree.Scalar {
			d.files.Preload(name.Text)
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
	copies, contents := tree.Value{Shape: tree.Mapping}, d.files.Contents()
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		content := contents[name]
		sum := sha256.Sum256([]byte(content))
		copied := fmt.Sprintf("inputs/%x-%s", sum[:12], unsafeInName.ReplaceAllString(path.Base(name), "_"))
		frozen.Files[copied] = content
		copies.Add(name, tree.Text(copied, diag.Pos{}))
	}
	root := tree.Value{Shape: tree.Mapping}
	for _, key := range schema.StudyForm.Keys() {
		field := d.root.Get(key)
		if key == "set" && len(d.waiting) > 0 && isSet(field) {
			field = asSet(d.waiting)
		}
		if key != "files" && field.Shape != tree.Absent {
			root.Add(key, field)
		}
	}
	if len(copies.Keys) > 0 {
		root.Add("files", copies)
	}
	frozen.Study = tree.RenderBlock(root)
	frozen.Hash = fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(frozen.Study)))
	return frozen
}
