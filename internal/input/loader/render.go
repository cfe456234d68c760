package loader

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// renderStudy writes a mapping as YAML, with a line for each row. It encodes a long list
// in chunks, since the library needs far more memory than the text.
func renderStudy(root value) string {
	const rowsAtOnce = 1000
	var out strings.Builder
	write := func(key string, field value, withKey bool) {
		text := render(value{shape: mapping, keys: []string{key}, items: []value{field}}, 2)
		if !withKey {
			_, text, _ = strings.Cut(text, "\n")
		}
		out.WriteString(text + "\n")
	}
	for key, field := range root.fields() {
		if field.shape != list || len(field.items) == 0 {
			write(key, field, true)
			continue
		}
		first := true
		for rows := range slices.Chunk(field.items, rowsAtOnce) {
			write(key, value{shape: list, items: rows}, first)
			first = false
		}
	}
	return out.String()
}

// render writes a value as YAML that parseYAML reads back the same, with all below depth on one line.
func render(v value, depth int) string {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(toNode(v, depth)), encoder.Close()); err != nil {
		panic(err) // toNode builds only valid nodes, and a buffer cannot fail
	}
	return strings.TrimSuffix(out.String(), "\n")
}

func toNode(v value, depth int) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: v.text}
	switch v.shape {
	case absent:
		if v.text == "" {
			n.Value = "null"
		}
		return n
	case scalar:
		if n.ShortTag() == "!!null" || v.text == "<<" {
			n.Style = yaml.DoubleQuotedStyle
		}
		return n
	case list:
		n.Kind = yaml.SequenceNode
		for _, item := range v.items {
			n.Content = append(n.Content, toNode(item, depth-1))
		}
	case mapping:
		n.Kind = yaml.MappingNode
		for key, field := range v.fields() {
			n.Content = append(n.Content, toNode(text(key, v.pos), 0), toNode(field, depth-1))
		}
	}
	if depth <= 0 {
		n.Style = yaml.FlowStyle
	}
	return n
}

// written returns a scalar's text, and anything else as YAML on one line.
func (v *value) written() string {
	if v.shape == scalar {
		return v.text
	}
	return render(*v, 0)
}
