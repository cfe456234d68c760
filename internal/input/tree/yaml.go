package tree

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

const (
	maxDepth = 64
	// Aliases may make a file stand for this many values, plus so many per byte of its size.
	freeValues, valuesPerByte = 1_000_000, 4
)

var (
	yamlLine      = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	yamlDirective = regexp.MustCompile(`^((?:[ \t]*(?:#.*)?\n)*%YAML[ \t]+1\.)2\b`)
)

// parseYAML reads one YAML document.
func parseYAML(source *diag.Source, content string, holdsRows func(string) bool) (Value, error) {
	content = strings.ReplaceAll(content, "\u00A0", " ")          // text pasted from a web page has spaces that YAML would read as part of a key
	if m := yamlDirective.FindStringSubmatch(content); m != nil { // the library takes only 1.1, and the two differ in nothing that a study uses
		content = m[1] + "1" + content[len(m[0]):]
	}
	if cuts := findCuts(content, pieceSize); len(cuts) > 0 {
		if document, ok := parsePieces(source, content, cuts, holdsRows); ok {
			return document, nil
		}
	}
	return parseWhole(source, content, holdsRows)
}

func parseWhole(source *diag.Source, content string, holdsRows func(string) bool) (Value, error) {
	decoder, c := yaml.NewDecoder(strings.NewReader(content)), newConverter(source, content, holdsRows)
	var document Value
	for {
		var root yaml.Node
		if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
			return document, nil
		} else if err != nil {
			return Value{}, syntaxError(source, err)
		}
		next, err := c.convert(root.Content[0], 0)
		switch {
		case err != nil:
			return Value{}, err
		case document.Shape == Absent:
			document = next
		case next.Shape != Absent:
			return Value{}, diag.Errorf(next.Pos, "a second YAML document starts here; keep one study to a file")
		}
	}
}

func syntaxError(source *diag.Source, err error) error {
	pos, message := diag.Pos{Source: source, Line: 1}, err.Error()
	if m := yamlLine.FindStringSubmatch(message); m != nil {
		line, _ := strconv.ParseInt(m[1], 10, 32)
		pos.Line, message = max(int32(line), 1), message[len(m[0]):]
	}
	if strings.Contains(message, "max depth") {
		return tooDeep(pos)
	}
	return diag.Errorf(pos, "not valid YAML: %s; at or just below this line, check brackets and quotes, and indent with spaces, not tabs", message)
}

func tooDeep(pos diag.Pos) error {
	return diag.Errorf(pos, "nesting is past the depth limit of %d levels; a study needs fewer than ten", maxDepth)
}

type converter struct {
	source  *diag.Source
	anchors map[*yaml.Node]anchored
	room    int // values that the document may still stand for
	deepest int
	// addedLines were put into the text above the nodes at hand.
	addedLines int
	compactor
}

func newConverter(source *diag.Source, content string, holdsRows func(string) bool) *converter {
	return &converter{source: source, anchors: map[*yaml.Node]anchored{}, room: freeValues + valuesPerByte*len(content), compactor: compactor{holdsRows: holdsRows}}
}

func givenTwice(pos diag.Pos, key string) error {
	return diag.Errorf(pos, "the key %q is given twice; remove one", key)
}

type anchored struct {
	value        Value
	size, height int
}

func (c *converter) convert(n *yaml.Node, depth int) (Value, error) {
	v := Value{Pos: diag.Pos{Source: c.source, Line: int32(n.Line - c.addedLines)}}
	if n.Kind == yaml.AliasNode {
		return c.follow(n, v.Pos, depth)
	}
	if depth > maxDepth {
		return v, tooDeep(v.Pos)
	}
	room, deepest := c.room, c.deepest
	c.room, c.deepest = room-1-len(n.Value)/16, depth
	var err error
	switch n.Kind {
	case yaml.SequenceNode:
		v.Shape, v.Items = List, make([]Value, len(n.Content))
		for i := 0; i < len(n.Content) && err == nil; i++ {
			v.Items[i], err = c.convert(n.Content[i], depth+1)
			if depth == 1 && err == nil {
				v.Items[i] = c.compact(v.Items[i])
			}
		}
	case yaml.MappingNode:
		v.Shape = Mapping
		err = c.fill(&v, n, depth+1)
	default:
		v.Text = table.Clean(n.Value)
		if n.Tag != "!!null" && v.Text != "" {
			v.Shape = Scalar
		}
	}
	if n.Anchor != "" {
		c.anchors[n] = anchored{v, room - c.room, c.deepest - depth}
	}
	c.deepest = max(c.deepest, deepest)
	return v, err
}

func (c *converter) follow(n *yaml.Node, pos diag.Pos, depth int) (Value, error) {
	target, finished := c.anchors[n.Alias]
	c.room, c.deepest = c.room-target.size, max(c.deepest, depth+target.height)
	switch {
	case !finished:
		return Value{}, diag.Errorf(pos, "the alias *%s is inside its own anchor; remove it", n.Value)
	case c.room < 0:
		return Value{}, diag.Errorf(pos, "aliases expand past the limit of %d values and %d per byte of the file; use `types` for shared fields",
			freeValues, valuesPerByte)
	case c.deepest > maxDepth:
		return Value{}, tooDeep(pos)
	}
	return target.value, nil
}

// fill converts a mapping's fields, then adds those of its merge keys that it lacks.
func (c *converter) fill(v *Value, n *yaml.Node, depth int) error {
	v.Keys, v.Items = make([]string, 0, len(n.Content)/2), make([]Value, 0, len(n.Content)/2)
	seen := make(map[string]bool, len(n.Content)/2)
	var merged []Value
	for pair := range slices.Chunk(n.Content, 2) {
		key, err := c.convert(pair[0], depth)
		if err != nil {
			return err
		}
		if depth == 1 {
			c.enter(key.Text)
		}
		field, err := c.convert(pair[1], depth)
		switch {
		case err != nil:
			return err
		case pair[0].Tag == "!!merge":
			merged = append(merged, field.Elements()...)
			continue
		case seen[key.Text]:
			return givenTwice(key.Pos, key.Text)
		}
		seen[key.Text], field.Pos = true, key.Pos
		v.Add(key.Text, field)
	}
	for _, base := range merged {
		if base.Shape != Mapping {
			return diag.Errorf(base.Pos, "<< can merge only mappings; point it at one")
		}
		for key, field := range base.Fields() {
			if !seen[key] {
				seen[key] = true
				v.Add(key, field)
			}
		}
	}
	return nil
}
