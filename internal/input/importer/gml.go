package importer

import (
	"html"
	"slices"
	"strings"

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
			for i := range n.edges {
				n.edges[i].directed = r.directed
			}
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
	switch lower := strings.ToLower(key); {
	case r.within("graph") && lower == "directed":
		r.directed = value == "1"
	case r.within("graph", "node") && lower == "id":
		r.nodes[len(r.nodes)-1].id = value
	case r.within("graph", "node"), r.within("graph", "node", "graphics"):
		r.nodes[len(r.nodes)-1].set(key, value)
	case r.within("graph", "edge"):
		r.edges[len(r.edges)-1].set(key, value)
	}
	return nil
}

func (r *gmlReader) openList(key string) error {
	switch r.path = append(r.path, key); {
	case len(r.path) > maxDepth:
		return r.tooDeep(r.line)
	case r.within("graph"):
		if r.graphs++; r.graphs > 1 {
			return r.errorf(r.line, "a second graph starts here; keep one to a file")
		}
	case r.within("graph", "node"):
		r.nodes = append(r.nodes, node{line: r.line})
	case r.within("graph", "edge"):
		return r.addEdge(edge{line: r.line})
	}
	return nil
}

func (e *edge) set(name, value string) {
	switch strings.ToLower(name) {
	case "source":
		e.from = value
	case "target":
		e.to = value
	case "id":
		e.id = value
	default:
		e.attributes = append(e.attributes, attribute{name, value})
	}
}
