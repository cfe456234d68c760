package importer

import (
	"math"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// dimacsReader makes a node only when a line names it, so a huge count in the header costs nothing.
type dimacsReader struct {
	*network
	line, problemLine int
	nodeCount, arcs   uint64
	index             map[uint64]int
	terminals         map[string]uint64
}

func parseDIMACS(n *network, text string) error {
	r := &dimacsReader{network: n, index: map[uint64]int{}, terminals: map[string]uint64{}}
	for row := range strings.Lines(text) {
		r.line++
		if err := r.read(strings.Fields(strings.ToLower(row))); err != nil {
			return err
		}
	}
	switch {
	case r.problemLine == 0:
		return n.errorf(1, "there is no problem line; start with `p max NODES ARCS`")
	case len(r.terminals) < 2:
		return n.errorf(r.problemLine, "the source or the sink is not named; add `n ID s` and `n ID t`")
	case uint64(len(n.edges)) != r.arcs:
		return n.errorf(r.problemLine, "this line promises %d arcs but the file has %d; it may be cut short", r.arcs, len(n.edges))
	}
	return nil
}

func (r *dimacsReader) read(words []string) error {
	switch {
	case len(words) == 0 || words[0][0] == 'c':
		return nil
	case words[0] == "p":
		return r.problem(words)
	case r.problemLine == 0:
		return r.errorf(r.line, "this comes before the problem line; start with `p max NODES ARCS`")
	case words[0] == "n" && len(words) == 3 && (words[2] == "s" || words[2] == "t"):
		return r.terminal(words[1], words[2])
	case words[0] == "a" && len(words) == 4:
		return r.arc(words[1], words[2], words[3])
	}
	return r.errorf(r.line, "this is not a DIMACS max-flow line; write `a FROM TO CAPACITY`, `n ID s`, `n ID t` or `c COMMENT`")
}

func (r *dimacsReader) problem(words []string) error {
	if len(words) == 4 && words[1] == "max" && r.problemLine == 0 {
		var badNodes, badArcs error
		r.nodeCount, badNodes = strconv.ParseUint(words[2], 10, 64)
		r.arcs, badArcs = strconv.ParseUint(words[3], 10, 64)
		if r.arcs > table.MaxRows {
			return r.tooLarge(r.line)
		}
		r.problemLine = r.line
		if badNodes == nil && badArcs == nil {
			return nil
		}
	}
	return r.errorf(r.line, "only one maximum-flow problem can be read; write a single line `p max NODES ARCS`")
}

func (r *dimacsReader) node(word string) (*node, uint64, error) {
	number, err := strconv.ParseUint(word, 10, 64)
	if err != nil || number < 1 || number > r.nodeCount {
		return nil, 0, r.errorf(r.line, "there is no node %q; nodes are numbered from 1 to %d", word, r.nodeCount)
	}
	if _, known := r.index[number]; !known {
		r.index[number] = len(r.nodes)
		r.nodes = append(r.nodes, node{line: r.line, id: strconv.FormatUint(number, 10)})
	}
	return &r.nodes[r.index[number]], number, nil
}

func (r *dimacsReader) terminal(word, role string) error {
	v, number, err := r.node(word)
	switch {
	case err != nil:
		return err
	case r.terminals[role] != 0:
		return r.errorf(r.line, "a second source or sink is named; the format has one of each")
	case v.supply != v.demand:
		return r.errorf(r.line, "node %s is both the source and the sink; name two different nodes", v.id)
	}
	r.terminals[role] = number
	if role == "s" {
		v.supply = unlimited
	} else {
		v.demand = unlimited
	}
	return nil
}

func (r *dimacsReader) arc(tail, head, capacity string) error {
	var ends [2]string
	for i, word := range []string{tail, head} {
		v, _, err := r.node(word)
		if err != nil {
			return err
		}
		ends[i] = v.id
	}
	if _, err := quantity.Flow(capacity); err != nil {
		return r.errorf(r.line, "capacity: %v", err)
	}
	return r.addEdge(edge{line: r.line, from: ends[0], to: ends[1], directed: true, attributes: []attribute{{capacityName, capacity}}})
}

// IsDIMACS reports whether a file's text is a DIMACS problem.
func IsDIMACS(name, text string) bool {
	f := formatOf(name, text)
	return f != nil && f.name == dimacsName
}

// DIMACS reads a max-flow problem as a study in which nothing fails.
func DIMACS(name, text string) (*model.Study, error) {
	n, err := parse(name, text)
	if err != nil {
		return nil, err
	}
	s := &model.Study{Weathers: 1, Pos: diag.Pos{Source: n.source}, Name: n.name, AgeWhenStopped: true}
	part := func(line int, id string, capacity float64) model.Part {
		return model.Part{Pos: diag.Pos{Source: n.source, Line: int32(line)}, ID: id, Capacity: capacity, Profile: model.None}
	}
	amount := func(text string) float64 {
		x, _ := quantity.Flow(text) // checked when read, or else empty
		return x
	}
	index := make(map[string]int, len(n.nodes))
	for i, v := range n.nodes {
		index[v.id] = i
		s.Nodes = append(s.Nodes, model.Node{Part: part(v.line, v.id, math.Inf(1)), Supply: amount(v.supply), Demand: amount(v.demand)})
	}
	for _, e := range n.edges {
		s.Edges = append(s.Edges, model.Edge{Part: part(e.line, e.id, amount(e.attributes[0].value)), From: index[e.from], To: index[e.to], Directed: true})
	}
	return s, nil
}
