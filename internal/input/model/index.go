package model

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// Names finds things of one kind by id.
type Names struct {
	// Kind is what messages call them.
	Kind  string
	ids   []string
	index map[string]int
}

// NewNames returns an empty set with room for size ids.
func NewNames(kind string, size int) *Names {
	return &Names{Kind: kind, ids: make([]string, 0, size), index: make(map[string]int, size)}
}

// Add gives id the next index. If the id is taken, it returns the index of its first holder and false.
func (n *Names) Add(id string) (int, bool) {
	n.ids = append(n.ids, id)
	if first, taken := n.index[id]; taken {
		return first, false
	}
	n.index[id] = len(n.ids) - 1
	return len(n.ids) - 1, true
}

// Lookup returns the index of an id, taking 101.0 and 101 for each other if only one is known.
func (n *Names) Lookup(id string) (int, bool) {
	i, ok := n.index[id]
	if !ok {
		i, ok = n.index[table.WholeName(id)]
	}
	if !ok && table.WholeName(id+".0") == id {
		i, ok = n.index[id+".0"]
	}
	return i, ok
}

// Find is Lookup with an error that suggests the nearest id.
func (n *Names) Find(id string) (int, error) {
	if i, ok := n.Lookup(id); ok {
		return i, nil
	}
	return None, unknownError{n.Kind, id, [][]string{n.ids}}
}

// unknownError looks for a suggestion only when it is printed.
type unknownError struct {
	kind, id string
	known    [][]string
}

func (e unknownError) Error() string {
	return fmt.Sprintf("there is no %s %q; %s", e.kind, e.id, diag.Suggest(e.id, func(yield func(string) bool) {
		for _, ids := range e.known {
			for _, id := range ids {
				if !yield(id) {
					return
				}
			}
		}
	}))
}

// Index finds components by id.
type Index struct{ Nodes, Edges *Names }

// NewIndex indexes the components of a study.
func NewIndex(s *Study) Index {
	x := Index{NewNames(KindNode, len(s.Nodes)), NewNames(KindEdge, len(s.Edges))}
	for v := range s.Nodes {
		x.Nodes.Add(s.Nodes[v].ID)
	}
	for i := range s.Edges {
		x.Edges.Add(s.Edges[i].ID)
	}
	return x
}

// Component finds a node or an edge by its id, or by nodes.ID or edges.ID.
func (x Index) Component(ref string) (Owner, error) {
	v, isNode := x.Nodes.Lookup(ref)
	e, isEdge := x.Edges.Lookup(ref)
	var err error
	switch {
	case isNode && isEdge:
		err = fmt.Errorf("%q is both a node and an edge; write nodes.%[1]s or edges.%[1]s", ref)
	case isNode || isEdge:
	case strings.HasPrefix(ref, "nodes."):
		v, err = x.Nodes.Find(strings.TrimPrefix(ref, "nodes."))
		isNode = true
	case strings.HasPrefix(ref, "edges."):
		e, err = x.Edges.Find(strings.TrimPrefix(ref, "edges."))
	default:
		err = unknownError{"node or edge", ref, [][]string{x.Nodes.ids, x.Edges.ids}}
	}
	if err != nil {
		return None, err
	}
	if isNode {
		return Owner(v), nil
	}
	return Owner(len(x.Nodes.ids) + e), nil
}

// Name returns the shortest reference by which Component finds a component.
func (x Index) Name(s *Study, c Owner) string {
	kind, id := s.Identify(c)
	if _, err := x.Component(id); err != nil {
		return kind + "s." + id
	}
	return id
}

// NameEdges fills the empty ids with from-to, then from-to-2 and so on, avoiding those in use.
func NameEdges(ids []string, ends func(i int) (from, to string)) {
	// last is, for each id in use, the last number tried after it.
	last := make(map[string]int, len(ids))
	for _, id := range ids {
		last[id] = 1
	}
	for i := range ids {
		if ids[i] != "" {
			continue
		}
		from, to := ends(i)
		stem := from + "-" + to
		for ids[i] = stem; last[ids[i]] > 0; ids[i] = stem + "-" + strconv.Itoa(last[stem]) {
			last[stem]++
		}
		last[ids[i]] = 1
	}
}
