package tree

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// Parse reads JSON as JSON, whose escapes YAML lacks, and anything else as YAML.
// The lists under the top-level keys for which holdsRows is true are stored compactly.
func Parse(source *diag.Source, content string, holdsRows func(key string) bool) (Value, error) {
	start := strings.TrimLeft(content, " \t\r\n")
	if start == "" || !strings.ContainsAny(start[:1], `{["`) {
		return parseYAML(source, content, holdsRows)
	}
	if json.Valid([]byte(content)) {
		w := jsonWalker{rest: content, pos: diag.Pos{Source: source, Line: 1}, compactor: compactor{holdsRows: holdsRows}}
		return w.value(0)
	}
	v, err := parseYAML(source, content, holdsRows)
	var syntax *json.SyntaxError
	if err != nil && strings.HasSuffix(strings.ToLower(source.File), ".json") && errors.As(json.Unmarshal([]byte(content), &struct{}{}), &syntax) {
		pos := diag.Pos{Source: source, Line: int32(1 + strings.Count(content[:max(syntax.Offset-1, 0)], "\n"))}
		if strings.Contains(syntax.Error(), "max depth") {
			return v, tooDeep(pos)
		}
		return v, diag.Errorf(pos, "not valid JSON: %v; check the commas, brackets and quotes up to this line", syntax)
	}
	return v, err
}

// jsonWalker converts text that is known to be valid JSON. Unlike a json.Decoder, it knows
// its line, and its scalars share the memory of the text.
type jsonWalker struct {
	rest string
	pos  diag.Pos
	// keys and items are stacks of the fields of the mappings that are open.
	keys  []string
	items []Value
	compactor
}

// next skips to the next token that is not a comma or a colon, and returns its first byte.
func (w *jsonWalker) next() byte {
	for ; strings.IndexByte(" \t\r\n,:", w.rest[0]) >= 0; w.rest = w.rest[1:] {
		if w.rest[0] == '\n' {
			w.pos.Line++
		}
	}
	return w.rest[0]
}

func (w *jsonWalker) value(depth int) (Value, error) {
	first := w.next()
	v := Value{Pos: w.pos}
	switch {
	case depth > maxDepth:
		return v, tooDeep(v.Pos)
	case first == '{':
		return w.mapping(depth)
	case first == '[':
		for v.Shape, w.rest = List, w.rest[1:]; w.next() != ']'; {
			item, err := w.value(depth + 1)
			if err != nil {
				return v, err
			}
			if depth == 1 {
				item = w.compact(item)
			}
			v.Items = append(v.Items, item)
		}
		w.rest = w.rest[1:]
		return v, nil
	case first == '"':
		v.Text = w.quoted()
	default:
		end := strings.IndexAny(w.rest, " \t\r\n,]}")
		v.Text, w.rest = w.rest[:end], w.rest[end:]
	}
	if v.Text != "" && first != 'n' {
		v.Shape = Scalar
	}
	return v, nil
}

func (w *jsonWalker) mapping(depth int) (Value, error) {
	v, base, seen := Value{Shape: Mapping, Pos: w.pos}, len(w.keys), map[string]bool{}
	for w.rest = w.rest[1:]; w.next() != '}'; {
		pos, key := w.pos, w.quoted()
		if seen[key] {
			return v, givenTwice(pos, key)
		}
		if depth == 0 {
			w.enter(key)
		}
		field, err := w.value(depth + 1)
		if err != nil {
			return v, err
		}
		seen[key], field.Pos = true, pos
		w.keys, w.items = append(w.keys, key), append(w.items, field)
	}
	v.Keys, v.Items = slices.Clone(w.keys[base:]), slices.Clone(w.items[base:])
	w.rest, w.keys, w.items = w.rest[1:], w.keys[:base], w.items[:base]
	return v, nil
}

func (w *jsonWalker) quoted() string {
	end := 1
	for ; w.rest[end] != '"'; end++ {
		if w.rest[end] == '\\' {
			end++
		}
	}
	s := w.rest[1:end]
	if strings.Contains(s, `\`) {
		var unescaped string
		_ = json.Unmarshal([]byte(w.rest[:end+1]), &unescaped) // the text is valid
		s = unescaped
	}
	w.rest = w.rest[end+1:]
	return table.Clean(s)
}
