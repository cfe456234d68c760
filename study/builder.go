package study

import (
	"encoding/json"
	"maps"
)

// Fields are the keys of one node, edge or other row, with their values as they would be written in a file.
type Fields map[string]string

// Builder puts a study together in code. The zero value is an empty study.
type Builder struct {
	rows     map[string][]Fields
	settings []string
}

// Add appends a row to a section such as "nodes", "edges", "modes" or "crews".
func (b *Builder) Add(section string, row Fields) {
	if b.rows == nil {
		b.rows = map[string][]Fields{}
	}
	b.rows[section] = append(b.rows[section], maps.Clone(row))
}

// Set gives a path, such as "horizon" or "nodes.tank.storage.volume", a value in YAML. It applies after every Add.
func (b *Builder) Set(path, value string) { b.settings = append(b.settings, path+"="+value) }

// Build checks the study. Tables are looked for in the working directory.
func (b *Builder) Build() (*Study, error) {
	rows := map[string][]Fields{}
	maps.Copy(rows, b.rows)
	content, err := json.MarshalIndent(rows, "", " ")
	if err != nil {
		return nil, err
	}
	return Parse("study", content, b.settings...)
}
