// Package importer reads network files of other programs, and writes them out as a study with its tables.
package importer

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/table"
)

const maxDepth = 64

// network is a file's graph. Its values stay text, so that nothing is rounded on the way.
type network struct {
	source       *diag.Source
	name, format string
	flowUnit     string
	nodes        []node
	edges        []edge
	// These are the attributes of a node or an edge that lacks its own.
	nodeDefaults, edgeDefaults []attribute
	// generators hang from the node named in their field host.
	generators []node
	// remarks are for the user, and are also written at the top of the study.
	remarks []string
}

type node struct {
	line                            int
	id, label, x, y, supply, demand string
	host                            string
	attributes                      []attribute
}

type edge struct {
	line         int
	id, from, to string
	directed     bool
	// attributes hold its capacity, under one name or another.
	attributes []attribute
}

const capacityName = "capacity"

func (n *network) errorf(line int, format string, args ...any) error {
	return diag.Errorf(diag.Pos{Source: n.source, Line: int32(line)}, format, args...)
}

func (n *network) tooDeep(line int) error {
	return n.errorf(line, "nesting is past the depth limit of %d levels; export the graph again without its drawing", maxDepth)
}

func (n *network) addEdge(e edge) error {
	if len(n.edges) == table.MaxRows {
		return n.tooLarge(e.line)
	}
	n.edges = append(n.edges, e)
	return nil
}

func (n *network) tooLarge(line int) error {
	return n.errorf(line, "the network is past the limit of 5 million edges; reduce it")
}

type format struct {
	name  string
	looks *regexp.Regexp
	// edgeMark counts edges before any memory is spent on them.
	edgeMark string
	parse    func(n *network, text string) error
}

const dimacsName = "DIMACS"

var formats = []format{
	{"GraphML", regexp.MustCompile(`^\s*<`), "<edge ", parseGraphML},
	{"node-link JSON", regexp.MustCompile(`^\s*\{`), `"target"`, parseNodeLink},
	{dimacsName, regexp.MustCompile(`(?mi)^[ \t]*p[ \t]+\w+[ \t]+\d+[ \t]+\d+\s*$`), "\na ", parseDIMACS},
	{"MATPOWER", regexp.MustCompile(`(?m)^[ \t]*((\w+\.)?(bus|baseMVA)|function[ \t]+mpc)[ \t]*=`), "\x00", parseMATPOWER},
	{"GML", regexp.MustCompile(`(?i)\bgraph\s*\[`), "target ", parseGML},
}

// formatOf goes by content, and by the file's ending if that says nothing.
func formatOf(name, text string) *format {
	const head = 1 << 16
	for i := range formats {
		if formats[i].looks.MatchString(text[:min(len(text), head)]) {
			return &formats[i]
		}
	}
	for i, endings := range []string{".graphml .xml", ".json", ".max .dimacs .dmx", ".m", ".gml"} {
		if ending := strings.ToLower(filepath.Ext(name)); ending != "" && strings.Contains(endings+" ", ending+" ") {
			return &formats[i]
		}
	}
	return nil
}

func parse(name, text string) (*network, error) {
	base := filepath.Base(name)
	n := &network{source: &diag.Source{File: name}, name: strings.TrimSuffix(base, filepath.Ext(base))}
	text = strings.ReplaceAll(text, "\u00A0", " ")
	f := formatOf(name, text)
	if f == nil {
		return nil, n.errorf(0, "this is not GraphML, GML, node-link JSON, DIMACS or a MATPOWER case; "+
			"a table needs no import, just name it under nodes or edges in a study")
	}
	n.format = f.name
	if strings.Count(text, f.edgeMark) > table.MaxRows {
		return nil, n.tooLarge(0)
	}
	if err := f.parse(n, text); err != nil {
		return nil, err
	}
	n.describeNodes()
	return n, n.checkIDs()
}

// checkIDs refuses a repeated node or an edge to none, and gives every edge an id of its own.
func (n *network) checkIDs() error {
	var problems diag.List
	at := func(line int) diag.Pos { return diag.Pos{Source: n.source, Line: int32(line)} }
	if len(n.nodes) == 0 {
		return n.errorf(0, "the %s file has no nodes; check that it holds a graph", n.format)
	}
	known := make(map[string]bool, len(n.nodes))
	for _, v := range n.nodes {
		if v.id == "" {
			problems.Addf(at(v.line), "a node has no id; give it one")
		} else if known[v.id] {
			problems.Addf(at(v.line), "node %q is listed twice; remove one", v.id)
		}
		known[v.id] = true
	}
	require := func(line int, ends ...string) {
		for _, end := range ends {
			if !known[end] {
				problems.Addf(at(line), "this refers to node %q, which is not listed; add the node or correct the id", end)
			}
		}
	}
	ids, used := make([]string, len(n.edges)), map[string]bool{}
	for i, e := range n.edges {
		require(e.line, e.from, e.to)
		if !used[e.id] {
			ids[i], used[e.id] = e.id, true
		}
	}
	for _, g := range n.generators {
		require(g.line, g.host)
	}
	model.NameEdges(ids, func(i int) (string, string) { return n.edges[i].from, n.edges[i].to })
	for i, id := range ids {
		n.edges[i].id = id
	}
	return problems.Err()
}

func (n *network) remarkf(format string, args ...any) {
	n.remarks = append(n.remarks, fmt.Sprintf(format, args...))
}
