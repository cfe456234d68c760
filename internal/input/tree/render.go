package tree

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// RenderBlock writes a mapping as YAML, with a line for each row. It encodes a long list
// in chunks, since the library needs far more memory than the text.
func RenderBlock(root Value) string {
	const rowsAtOnce = 1000
	var out strings.Builder
	write := func(key string, field Value, withKey bool) {
		text := Render(Value{Shape: Mapping, Keys: []string{key}, Items: []Value{field}}, 2)
		if !withKey {
			_, text, _ = strings.Cut(text, "\n")
		}
		out.WriteString(text + "\n")
	}
	for key, field := range root.Fields() {
		if field.Shape != List || len(field.Items) == 0 {
			write(key, field, true)
			continue
		}
		first := true
		for rows := range slices.Chunk(field.Items, rowsAtOnce) {
			write(key, Value{Shape: List, Items: rows}, first)
			first = false
		}
	}
	return out.String()
}

// Render writes a value as YAML that Parse reads back the same, with all below depth on one line.
func Render(v Value, depth int) string {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(toNode(v, depth)), encoder.Close()); err != nil {
		panic(err) // toNode builds only valid nodes, and a buffer cannot fail
	}
	return strings.TrimSuffix(out.String(), "\n")
}

func toNode(v Value, depth int) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: v.Text}
	switch v.Shape {
	case Absent:
		if v.Text == "" {
			n.Value = "null"
		}
		return n
	case Scalar:
		if n.ShortTag() == "!!null" || v.Text == "<<" {
			n.Style = yaml.DoubleQuotedStyle
		}
		return n
	case List:
		n.Kind = yaml.SequenceNode
		for _, item := range v.Items {
			n.Content = append(n.Content, toNode(item, depth-1))
		}
	case Mapping:
		n.Kind = yaml.MappingNode
		for key, field := range v.Fields() {
			n.Content = append(n.Content, toNode(Text(key, v.Pos), 0), toNode(field, depth-1))
		}
	}
	if depth <= 0 {
		n.Style = yaml.FlowStyle
	}
	return n
}

// Written returns a scalar's text, and anything else as YAML on one line.
func (v *Value) Written() string {
	if v.Shape == Scalar {
		return v.Text
	}
	return Render(*v, 0)
}
