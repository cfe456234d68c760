package tree

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/availsim/availsim/internal/base/diag"
)

// The YAML library holds a whole document as nodes, at some 40 bytes for each byte of text. So a long list under a
// top-level key is cut between its rows, and the pieces are given to the library as a stream of documents, each of
// which goes on under the key continued. Anchors carry over from one to the next.

const (
	pieceSize = 1 << 17
	continued = "(continued)"
	// linesPerCut is how many lines each joint adds.
	linesPerCut = 2
)

// cut is a place between two rows, with the text that ends one document there and begins the next.
type cut struct {
	at    int
	joint string
}

const (
	blockJoint    = "---\n" + continued + ":\n"
	flowJoint     = "]\n---\n" + continued + ": ["
	rootFlowJoint = "]}\n---\n{" + continued + ": ["
)

var (
	topLevelKey = regexp.MustCompile(`^["']?\w+["']?:(?: +|\n)`)
	blockItem   = regexp.MustCompile(`^ *-[ \n]`)
)

type cutter struct {
	content    string
	size, last int
	cuts       []cut
}

func (c *cutter) offer(at int, joint string) {
	if at-c.last >= c.size {
		c.cuts, c.last = append(c.cuts, cut{at, joint}), at
	}
}

// findCuts returns cuts that are at least size bytes apart.
func findCuts(content string, size int) []cut {
	c := cutter{content: content, size: size}
	// dash is how each row of the current list begins. opening is true before the first text of the file or of a key's value.
	dash, opening, keyed := "", true, false
	for at := 0; at < len(content); {
		line := content[at:]
		if end := strings.IndexByte(line, '\n'); end >= 0 {
			line = line[:end+1]
		}
		next, rest := at+len(line), line
		if line[0] != ' ' && line[0] != '-' {
			if key := topLevelKey.FindString(line); key != "" {
				dash, opening, keyed, rest = "", true, true, line[len(key):]
			}
		}
		rest = strings.TrimLeft(rest, " \n")
		switch {
		case rest == "", rest[0] == '#', !keyed && (rest[0] == '%' || rest == "---\n"):
		case opening && keyed && rest[0] == '[':
			next, opening = c.inFlow(next-len(rest), "[", flowJoint), false
		case opening && !keyed && rest[0] == '{':
			c.inFlow(next-len(rest), "{[", rootFlowJoint)
			return c.cuts
		case opening:
			opening = false
			if keyed && blockItem.MatchString(line) {
				dash = line[:len(line)-len(rest)+1]
			}
		case dash != "" && strings.HasPrefix(line, dash) && blockItem.MatchString(line):
			c.offer(at, blockJoint)
		}
		at = next
	}
	return c.cuts
}

// inFlow offers each comma that follows a mapping while just the given brackets are open. It returns where the collection ends.
func (c *cutter) inFlow(at int, brackets, joint string) int {
	var open []byte
	var previous byte
	for text := c.content; at < len(text); at++ {
		switch b := text[at]; {
		case b == ' ' || b == '\n' || b == '\t':
			continue
		case b == '#':
			if strings.IndexByte(" \t\n[]{},\"'", text[at-1]) >= 0 {
				for at+1 < len(text) && text[at+1] != '\n' {
					at++
				}
				continue
			}
		case (b == '"' || b == '\'') && strings.IndexByte("[{,:'", previous) >= 0:
			for at++; at < len(text)-1 && text[at] != b; at++ {
				if b == '"' && text[at] == '\\' {
					at++
				}
			}
		case b == '[' || b == '{':
			open = append(open, b)
		case b == ']' || b == '}':
			open = open[:len(open)-1]
			if len(open) == 0 {
				return at + 1
			}
		case b == ',' && previous == '}' && string(open) == brackets:
			c.offer(at+1, joint)
		}
		previous = text[min(at, len(text)-1)]
	}
	return len(c.content)
}

// parsePieces returns false for anything amiss, a cut in the wrong place included, which is left to a reading of the whole.
func parsePieces(source *diag.Source, content string, cuts []cut, holdsRows func(string) bool) (Value, bool) {
	var pieces []io.Reader
	from := 0
	for _, c := range cuts {
		pieces, from = append(pieces, strings.NewReader(content[from:c.at]), strings.NewReader(c.joint)), c.at
	}
	decoder := yaml.NewDecoder(io.MultiReader(append(pieces, strings.NewReader(content[from:]))...))
	c := newConverter(source, content, holdsRows)
	var whole Value
	for i := range len(cuts) + 1 {
		var document yaml.Node
		if decoder.Decode(&document) != nil || i < len(cuts) && !endsInList(document.Content[0], cuts[i].joint != blockJoint) {
			return Value{}, false
		}
		c.addedLines = i * linesPerCut
		piece, err := c.convert(document.Content[0], 0)
		if err != nil || !whole.join(piece) {
			return Value{}, false
		}
	}
	return whole, errors.Is(decoder.Decode(new(yaml.Node)), io.EOF)
}

func endsInList(root *yaml.Node, flow bool) bool {
	if root.Kind != yaml.MappingNode || len(root.Content) == 0 || slices.ContainsFunc(root.Content, func(n *yaml.Node) bool { return n.Tag == "!!merge" }) {
		return false
	}
	last := root.Content[len(root.Content)-1]
	return last.Kind == yaml.SequenceNode && last.Anchor == "" && (last.Style&yaml.FlowStyle != 0) == flow
}

// join adds the next piece to a mapping that is being built.
func (v *Value) join(piece Value) bool {
	if v.Shape == Absent {
		*v = piece
		return true
	}
	if len(piece.Keys) == 0 || piece.Keys[0] != continued || piece.Items[0].Shape != List {
		return false
	}
	last := &v.Items[len(v.Items)-1]
	last.Items = append(last.Items, piece.Items[0].Items...)
	for i, key := range piece.Keys[1:] {
		if slices.Contains(v.Keys, key) {
			return false
		}
		v.Add(key, piece.Items[i+1])
	}
	return true
}
