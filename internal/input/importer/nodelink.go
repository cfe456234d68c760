package importer

import (
	"encoding/json"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/input/table"
)

// pythonNumber finds, outside strings, what Python writes for numbers that JSON lacks.
var pythonNumber = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?Infinity|NaN`)

type nodeLinkReader struct {
	*network
	text    string
	decoder *json.Decoder
	// line is that of offset.
	line     int
	offset   int64
	directed bool
}

// parseNodeLink reads what NetworkX writes, with its edges under "links" or "edges".
func parseNodeLink(n *network, text string) error {
	if strings.Contains(text, "Infinity") || strings.Contains(text, "NaN") {
		text = pythonNumber.ReplaceAllStringFunc(text, func(match string) string {
			if match[0] == '"' {
				return match
			}
			return `"` + match + `"`
		})
	}
	r := &nodeLinkReader{network: n, text: text, decoder: json.NewDecoder(strings.NewReader(text)), line: 1}
	if err := r.graph(); err != nil {
		return r.explain(err)
	}
	for i := range n.edges {
		n.edges[i].directed = r.directed
	}
	return nil
}

func (r *nodeLinkReader) currentLine() int {
	offset := min(r.decoder.InputOffset(), int64(len(r.text)))
	r.line, r.offset = r.line+strings.Count(r.text[r.offset:offset], "\n"), offset
	return r.line
}

var errShape = errors.New("nodes and links must be lists of objects, inside one object")

func (r *nodeLinkReader) explain(err error) error {
	if strings.Contains(err.Error(), "max depth") {
		return r.tooDeep(r.currentLine())
	}
	return r.errorf(r.currentLine(), "not node-link JSON: %v; export it again with networkx.node_link_data", err)
}

func (r *nodeLinkReader) expect(opening json.Delim) error {
	token, err := r.decoder.Token()
	if err == nil && token != opening {
		return errShape
	}
	return err
}

func (r *nodeLinkReader) graph() error {
	err := r.expect('{')
	for err == nil && r.decoder.More() {
		var key json.Token
		if key, err = r.decoder.Token(); err != nil {
			break
		}
		switch key {
		case "directed":
			err = r.decoder.Decode(&r.directed)
		case "nodes":
			err = r.objects(r.addNode)
		case "links", "edges":
			err = r.objects(r.addLink)
		default:
			err = r.decoder.Decode(new(json.RawMessage))
		}
	}
	if err != nil {
		return err
	}
	return r.expect('}')
}

type object map[string]json.RawMessage

func (r *nodeLinkReader) objects(add func(object)) error {
	if err := r.expect('['); err != nil {
		return err
	}
	for r.decoder.More() {
		var o object
		if err := r.decoder.Decode(&o); err != nil {
			return err
		}
		add(o)
	}
	return r.expect(']')
}

// plain returns a string's content, or any other value as written, which suits ids that were tuples.
func plain(raw json.RawMessage) string {
	var s string
	if json.Unmarshal(raw, &s) != nil {
		s = table.WholeName(strings.Join(strings.Fields(string(raw)), ""))
	}
	return table.Clean(s)
}

// addNode numbers a node that has no id, since links then refer to it by its place.
func (r *nodeLinkReader) addNode(o object) {
	v := node{line: r.currentLine(), id: strconv.Itoa(len(r.nodes))}
	for _, key := range slices.Sorted(maps.Keys(o)) {
		v.set(key, plain(o[key]))
	}
	if o["id"] != nil {
		v.id = plain(o["id"])
	}
	var place []json.Number
	if json.Unmarshal(o["pos"], &place) == nil && len(place) >= 2 {
		v.x, v.y = place[0].String(), place[1].String()
	}
	r.nodes = append(r.nodes, v)
}

func (r *nodeLinkReader) addLink(o object) {
	e := edge{line: r.currentLine()}
	for _, key := range slices.Sorted(maps.Keys(o)) {
		e.set(key, plain(o[key]))
	}
	r.edges = append(r.edges, e)
}
