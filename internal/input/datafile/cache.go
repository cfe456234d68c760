// Package datafile reads the files that a study names: tables as the rows of a section, and series as sheets of numbers.
//
// It decides which column holds which field, and in what unit. A Cache reads each file once.
package datafile

import (
	"fmt"
	"strings"
	"sync"

	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// Cache reads and parses each file once for all the variants of one study. It is safe for concurrent use.
type Cache struct {
	read Reader
	// substitutes maps a path in the study to the file to read in its place.
	substitutes map[string]string

	mu     sync.Mutex // guards the three maps
	files  map[string]cachedFile
	tables map[string]*tableRows
	sheets map[sheetKey][]*parsedSheet
}

type cachedFile struct{ content, shownAs string }

// Reader returns a file that a study names, and what to call that file in messages.
type Reader func(name string) (content, shownAs string, err error)

// NewCache returns an empty cache. substitutes is the study's `files` key.
func NewCache(read Reader, substitutes tree.Value) *Cache {
	c := &Cache{read: read, substitutes: map[string]string{}, files: map[string]cachedFile{}, tables: map[string]*tableRows{}, sheets: map[sheetKey][]*parsedSheet{}}
	for name, substitute := range substitutes.Fields() {
		c.substitutes[name] = substitute.Text
	}
	return c
}

// Preload reads a file without parsing it. A failure is reported when the file is used.
func (c *Cache) Preload(name string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, _ = c.file(name)
}

// Contents returns every file read so far, under the name that the study gives it.
func (c *Cache) Contents() map[string]string {
	c.mu.Lock()
	defer c.mu.Unlock()
	contents := map[string]string{}
	for name, f := range c.files {
		contents[name] = f.content
	}
	return contents
}

// ReleaseTables frees the parsed rows, and keeps the files.
func (c *Cache) ReleaseTables() {
	c.mu.Lock()
	defer c.mu.Unlock()
	clear(c.tables)
}

// file returns a file that the study names. The caller holds the lock.
func (c *Cache) file(name string) (cachedFile, error) {
	if f, ok := c.files[name]; ok {
		return f, nil
	}
	actual := name
	if standIn, ok := c.substitutes[name]; ok {
		actual = standIn
	}
	content, shownAs, err := c.read(actual)
	if err != nil {
		return cachedFile{}, err
	}
	c.files[name] = cachedFile{content, shownAs}
	return c.files[name], nil
}

// FileOptions are the keys that say how to read a file.
type FileOptions struct {
	sheet, encoding string
	mark            table.Mark
}

// ReadFileOptions reads those keys of a table, a profile or a series.
func ReadFileOptions(r *schema.Record) FileOptions {
	return FileOptions{r.Text("sheet"), r.Text("encoding"), schema.Read(r, "decimal", func(s string) (table.Mark, error) {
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
func (c *Cache) openTable(name string, how FileOptions, o table.Options) (*table.Table, error) {
	f, err := c.file(name)
	if err != nil {
		return nil, err
	}
	o.Sheet, o.Encoding = how.sheet, how.encoding
	return table.Parse(f.shownAs, f.content, o)
}
