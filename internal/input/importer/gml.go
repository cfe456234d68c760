package importer

import (
	"html"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// gmlReader walks GML, which is keys each followed by a number, a quoted string, or a list in brackets.
type gmlReader struct {
	*network
	rest string
	line int
	// path holds the keys of the open lists.
	path     []string
	graphs   int
	directed bool
}

func parseGML(n *network, text string) error {
	r := &gmlReader{network: n, rest: text, line: 1}
	for {
		key, err := r.token()
		switch {
		case err != nil:
		case key == "" && len(r.path) == 0:
			r.finish()
			return nil
		case key == "":
			err = n.errorf(r.line, "the file ends inside %s [ ... ]; it may be cut short", r.path[len(r.path)-1])
		case key == "]" && len(r.path) > 0:
			r.path = r.path[:len(r.path)-1]
		case strings.ContainsAny(key[:1], `[]"0123456789+-.`):
			err = n.errorf(r.line, "%.20s stands where a key should; check the brackets and quotes above it", key)
		default:
			err = r.value(key)
		}
		if err != nil {
			return err
		}
	}
}

// token returns the next word, bracket or string with its quotes, or "" at the end.
func (r *gmlReader) token() (string, error) {
	take := func(size int) string {
		taken := r.rest[:size]
		r.rest, r.line = r.rest[size:], r.line+strings.Count(taken, "\n")
		return taken
	}
	upTo := func(stops string) int {
		if at := strings.IndexAny(r.rest, stops); at >= 0 {
			return at
		}
		return len(r.rest)
	}
	for r.rest != "" {
		switch r.rest[0] {
		case ' ', '\t', '\n':
			take(1)
		case '#':
			take(upTo("\n"))
		case '[', ']':
			return take(1), nil
		case '"':
			end := strings.IndexByte(r.rest[1:], '"')
			if end < 0 {
				return "", r.errorf(r.line, "a quote is never closed; close it")
			}
			return take(end + 2), nil
		default:
			return take(upTo(" \t\n[]\"")), nil
		}
	}
	return "", nil
}

func (r *gmlReader) within(keys ...string) bool { return slices.Equal(r.path, keys) }

func (r *gmlReader) value(key string) error {
	value, err := r.token()
	switch {
	case err != nil:
		return err
	case value == "" || value == "]":
		return r.errorf(r.line, "%.20s has no value; give it one", key)
	case value == "[":
		return r.openList(strings.ToLower(key))
	}
	value = table.Clean(html.UnescapeString(strings.Trim(value, `"`)))
	if r.within("graph") && strings.EqualFold(key, "directed") {
		r.directed, _ = quantity.Bool(value) // anything else is undirected
	}
	if len(r.path) < 2 || len(r.path) > 3 || r.path[0] != "graph" || value == "_networkx_list_start" {
		return nil
	}
	if len(r.path) == 3 {
		key = r.path[2] + "." + key
	}
	switch r.path[1] {
	case "node":
		r.nodes[len(r.nodes)-1].attributes = addOrList(r.nodes[len(r.nodes)-1].attributes, key, value)
	case "edge":
		r.edges[len(r.edges)-1].attributes = addOrList(r.edges[len(r.edges)-1].attributes, key, value)
	}
	return nil
}

// addOrList reads a key that comes twice running as a list, which is how NetworkX writes one.
func addOrList(attributes []attribute, name, value string) []attribute {
	if last := len(attributes) - 1; last >= 0 && attributes[last].name == name {
		if old := attributes[last].value; !isList(old) && old != value {
			attributes[last].value = "[" + old + ", " + value + "]"
		}
		return attributes
	}
	return append(attributes, attribute{name, value})
}

func (r *gmlReader) finish() {
	for i := range r.nodes {
		r.nodes[i].id = take(&r.nodes[i].attributes, "id")
	}
	for i := range r.edges {
		r.edges[i].takeEnds(r.directed)
	}
	r.describeNodes()
	r.nameByNumericLabels()
}

// nameByNumericLabels undoes the numbering by NetworkX and igraph, which keep a node's own name
// in its label, wherever a label could be taken for an id.
func (n *network) nameByNumericLabels() {
	labelOf, taken, numbers := map[string]string{}, map[string]bool{}, 0
	for _, v := range n.nodes {
		if v.id == "" || v.label == "" || taken[v.label] || labelOf[v.id] != "" {
			return
		}
		if _, err := strconv.Atoi(v.label); err == nil {
			numbers++
		}
		labelOf[v.id], taken[v.label] = v.label, true
	}
	confusable := slices.ContainsFunc(n.nodes, func(v node) bool { return v.label != v.id && (numbers == len(n.nodes) || labelOf[v.label] != "") })
	if !confusable || slices.ContainsFunc(n.edges, func(e edge) bool { return labelOf[e.from] == "" || labelOf[e.to] == "" }) {
		return
	}
	n.rename(labelOf)
	for i := range n.nodes {
		n.nodes[i].id = n.nodes[i].label
	}
	n.remarkf("The nodes' labels could be taken for ids, so they serve as the ids, in place of the file's own numbering.")
}

func (r *gmlReader) openList(key string) error {
	r.path = append(r.path, key)
	switch {
	case len(r.path) > maxDepth:
		return r.tooDeep(r.line)
	case r.within("graph"):
		r.graphs++
		if r.graphs > 1 {
			return r.errorf(r.line, "a second graph starts here; keep one to a file")
		}
	case r.within("graph", "node"):
		r.nodes = append(r.nodes, node{line: r.line})
	case r.within("graph", "edge"):
		return r.addEdge(edge{line: r.line})
	}
	return nil
}
