package loader

import (
	"fmt"
	"strings"
	"sync"

	"github.com/availsim/availsim/internal/input/table"
)

// inputs reads and parses each file once for all the variants of one study. It is safe for concurrent use.
type inputs struct {
	read Reader
	// substitutes maps a path in the study to the file to read in its place.
	standIns map[string]string

	mu     sync.Mutex // guards the three maps
	files  map[string]input
	tables map[string]*tableRows
	sheets map[sheetKey][]*parsedSheet
}

type input struct{ content, shownAs string }

// Reader returns a file that a study names, and what to call that file in messages.
type Reader func(name string) (content, shownAs string, err error)

// newInputs returns an empty cache. substitutes is the study's `files` key.
func newInputs(read Reader, substitutes value) *inputs {
	in := &inputs{read: read, standIns: map[string]string{}, files: map[string]input{}, tables: map[string]*tableRows{}, sheets: map[sheetKey][]*parsedSheet{}}
	for name, substitute := range substitutes.fields() {
		in.standIns[name] = substitute.text
	}
	return in
}

// preload reads a file without parsing it. A failure is reported when the file is used.
func (in *inputs) preload(name string) {
	in.mu.Lock()
	defer in.mu.Unlock()
	_, _ = in.file(name)
}

// contents returns every file read so far, under the name that the study gives it.
func (in *inputs) contents() map[string]string {
	in.mu.Lock()
	defer in.mu.Unlock()
	contents := map[string]string{}
	for name, f := range in.files {
		contents[name] = f.content
	}
	return contents
}

// releaseTables frees the parsed rows, and keeps the files.
func (in *inputs) releaseTables() {
	in.mu.Lock()
	defer in.mu.Unlock()
	clear(in.tables)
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

// fileOptions are the keys that say how to read a file.
type fileOptions struct {
	sheet, encoding string
	mark            table.Mark
}

// readFileOptions reads them from a table, a profile or a series.
func readFileOptions(r *record) fileOptions {
	return fileOptions{r.text("sheet"), r.text("encoding"), read(r, "decimal", func(s string) (table.Mark, error) {
		switch strings.ToLower(s) {
		case "point", ".":
			return '.', nil
		case "comma", ",":
			return ',', nil
		}
		return 0, fmt.Errorf("%q is not a decimal mark; write point or comma", s)
	}, 0)}
}

// openTable parses a file that the study names. The caller holds the lock.
func (in *inputs) openTable(name string, how fileOptions, o table.Options) (*table.Table, error) {
	f, err := in.file(name)
	if err != nil {
		return nil, err
	}
	o.Sheet, o.Encoding = how.sheet, how.encoding
	return table.Parse(f.shownAs, f.content, o)
}
