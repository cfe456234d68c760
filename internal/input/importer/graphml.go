package importer

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/availsim/availsim/internal/input/table"
)

// graphmlKey declares an attribute of nodes, edges or all.
type graphmlKey struct{ name, domain, fallback string }

// element is an open XML element, with the graph, node or edge that it is part of.
type element struct {
	name, key  string
	node, edge int
	directed   bool
	text       strings.Builder
}

type graphmlReader struct {
	*network
	line   int
	keys   map[string]*graphmlKey
	open   []*element
	graphs int
}

// parseGraphML flattens nested graphs, and reads a port as its node.
func parseGraphML(n *network, text string) error {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	r := &graphmlReader{network: n, keys: map[string]*graphmlKey{}, open: []*element{{node: -1, edge: -1}}}
	for {
		token, err := decoder.Token()
		r.line, _ = decoder.InputPos()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return n.errorf(r.line, "not valid XML: %v; export the graph again", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			err = r.start(t)
		case xml.CharData:
			if top := r.open[len(r.open)-1]; top.name == "data" || top.name == "default" || top.name == "NodeLabel" {
				top.text.Write(t)
			}
		case xml.EndElement:
			r.end()
		}
		if err != nil {
			return err
		}
	}
	r.applyDefaults()
	return nil
}

func (r *graphmlReader) start(t xml.StartElement) error {
	if len(r.open) > maxDepth {
		return r.tooDeep(r.line)
	}
	get := func(name string) string {
		if i := slices.IndexFunc(t.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
			return table.Clean(t.Attr[i].Value)
		}
		return ""
	}
	parent := r.open[len(r.open)-1]
	e := &element{name: t.Name.Local, key: parent.key, node: parent.node, edge: parent.edge, directed: parent.directed}
	r.open = append(r.open, e)
	switch inGraph := parent.name == "graph"; {
	case e.name == "key":
		e.key = get("id")
		r.keys[e.key] = &graphmlKey{name: cmp.Or(get("attr.name"), e.key), domain: cmp.Or(get("for"), "all")}
	case e.name == "graph":
		if parent.name == "graphml" {
			r.graphs++
			if r.graphs > 1 {
				return r.errorf(r.line, "a second graph starts here; keep one to a file")
			}
		}
		e.node, e.edge, e.directed = -1, -1, get("edgedefault") == "directed"
	case e.name == "node" && inGraph:
		e.node = len(r.nodes)
		r.nodes = append(r.nodes, node{line: r.line, id: get("id")})
	case e.name == "edge" && inGraph:
		if own := strings.ToLower(get("directed")); own != "" {
			e.directed = own == "true" || own == "1"
		}
		e.edge = len(r.edges)
		return r.addEdge(edge{line: r.line, id: get("id"), from: get("source"), to: get("target"), directed: e.directed})
	case e.name == "hyperedge":
		return r.errorf(r.line, "a hyperedge has no meaning as a flow; replace it with a node and plain edges")
	case e.name == "data":
		e.key = get("key")
	case e.name == "Geometry" && e.node >= 0: // yEd's, whose y grows downward
		r.nodes[e.node].x, r.nodes[e.node].y = get("x"), negated(get("y"))
	}
	return nil
}

func negated(number string) string {
	if positive, was := strings.CutPrefix(number, "-"); was || number == "" {
		return positive
	}
	return "-" + number
}

func (r *graphmlReader) end() {
	e := r.open[len(r.open)-1]
	r.open = r.open[:len(r.open)-1]
	value, name := table.Clean(e.text.String()), e.key
	key := r.keys[e.key]
	if key != nil {
		name = key.name
	}
	switch {
	case value == "":
	case e.name == "default" && key != nil:
		key.fallback = value
	case e.name == "NodeLabel" && e.node >= 0:
		r.nodes[e.node].attributes = append(r.nodes[e.node].attributes, attribute{drawnLabel, value})
	case e.name == "data" && e.edge >= 0:
		r.edges[e.edge].attributes = append(r.edges[e.edge].attributes, attribute{name, value})
	case e.name == "data" && e.node >= 0:
		r.nodes[e.node].attributes = append(r.nodes[e.node].attributes, attribute{name, value})
	}
}

func (r *graphmlReader) applyDefaults() {
	for _, id := range slices.Sorted(maps.Keys(r.keys)) {
		key := r.keys[id]
		if key.fallback != "" && (key.domain == "edge" || key.domain == "all") {
			r.edgeDefaults = append(r.edgeDefaults, attribute{key.name, key.fallback})
		}
		if key.fallback != "" && (key.domain == "node" || key.domain == "all") {
			r.nodeDefaults = append(r.nodeDefaults, attribute{key.name, key.fallback})
		}
	}
	for i := range r.edges {
		r.edges[i].heedDirection(r.edgeDefaults)
	}
}

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)["']`)

// DeclaredEncoding returns the code page that an XML file names, or "". A file that was saved again
// may still name its old encoding, so the name counts only if it is not of Unicode and the bytes are not UTF-8.
func DeclaredEncoding(content string) string {
	m := xmlDeclaration.FindStringSubmatch(content[:min(len(content), 256)])
	if m == nil || utf8.ValidString(content) || strings.HasPrefix(strings.ToLower(m[1]), "utf") {
		return ""
	}
	return m[1]
}
