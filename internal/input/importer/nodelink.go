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
	// edgesKey is links or edges. isOld marks NetworkX before 1.10, which wrote the graph's attributes as a list.
	edgesKey json.Token
	isOld    bool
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
	if r.edgesKey == nil && len(n.nodes) > 0 {
		return n.errorf(0, `the file has neither "links" nor "edges"; export it again with networkx.node_link_data`)
	}
	for i := range n.edges {
		n.edges[i].takeEnds(r.directed)
	}
	if r.edgesKey == "links" {
		r.resolvePlaces()
	}
	return nil
}

// resolvePlaces reads links that count places in the list of nodes, as those of NetworkX 1 and D3 do.
// NetworkX writes links in the order of its nodes, which can show that they do so even if the numbers are ids too.
func (r *nodeLinkReader) resolvePlaces() {
	idAt, placeOf := map[string]string{}, map[string]int{}
	for i, v := range r.nodes {
		idAt[strconv.Itoa(i)], placeOf[v.id] = v.id, i+1
	}
	areIDs, differ, orderedByID, orderedByPlace := true, false, true, true
	var previous edge
	inOrder := func(e edge, place func(string) int) bool {
		return place(previous.from) <= place(e.from) && (r.directed || place(e.from) <= place(e.to))
	}
	for _, e := range r.edges {
		if idAt[e.from] == "" || idAt[e.to] == "" {
			return
		}
		areIDs, differ = areIDs && placeOf[e.from] > 0 && placeOf[e.to] > 0, differ || idAt[e.from] != e.from || idAt[e.to] != e.to
		orderedByID = orderedByID && inOrder(e, func(end string) int { return placeOf[end] })
		orderedByPlace, previous = orderedByPlace && inOrder(e, func(end string) int { return placeOf[idAt[end]] }), e
	}
	switch {
	case !differ:
	case !areIDs || r.isOld:
		r.rename(idAt)
		r.remarkf("The links were read as places in the list of nodes, from 0, as NetworkX 1 and D3 write them.")
	case orderedByPlace && !orderedByID:
		r.remarkf("The links were read as ids, but their order suggests places in the list of nodes, as NetworkX 1 writes them. " +
			"If the file is from that version, export it as GraphML instead.")
	}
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
			r.edgesKey, err = key, r.objects(r.addLink)
		default:
			var other json.RawMessage
			err = r.decoder.Decode(&other)
			r.isOld = r.isOld || key == "graph" && err == nil && other[0] == '['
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
	if o["id"] != nil {
		v.id = plain(o["id"])
	}
	v.attributes = o.attributes()
	var place []json.Number
	if json.Unmarshal(o["pos"], &place) == nil && len(place) >= 2 {
		v.x, v.y = place[0].String(), place[1].String()
	}
	r.nodes = append(r.nodes, v)
}

func (r *nodeLinkReader) addLink(o object) {
	r.edges = append(r.edges, edge{line: r.currentLine(), attributes: o.attributes()})
}

// attributes names the parts of an inner object as a table's headings do, as in storage.volume.
func (o object) attributes() (list []attribute) {
	for _, key := range slices.Sorted(maps.Keys(o)) {
		var inner object
		if o[key][0] != '{' || key == "source" || key == "target" || json.Unmarshal(o[key], &inner) != nil {
			list = append(list, attribute{key, plain(o[key])})
		}
		for _, part := range slices.Sorted(maps.Keys(inner)) {
			list = append(list, attribute{key + "." + part, plain(inner[part])})
		}
	}
	return list
}
