package importer

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

const unlimited = "unlimited"

// StudyFile is the name of the study among the files that Convert returns.
const StudyFile = "study.yaml"

// Options fill in what a network file does not say. All may be empty.
type Options struct {
	// Capacity names the edge attribute to use, and DefaultCapacity is for edges that lack it.
	Capacity, DefaultCapacity string
	Sources, Sinks            []string
	MTTF, MTTR                string
}

// Converted is a study and its tables.
type Converted struct {
	// Files holds the content of each file by name.
	Files                    map[string]string
	Format                   string
	Nodes, Edges, Generators int
	Remarks                  []string
}

// Convert turns the text of a network file into a study. It never invents a capacity.
func Convert(name, text string, o Options) (*Converted, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	n, err := parse(name, text)
	if err != nil {
		return nil, err
	}
	var problems diag.List
	capacities := n.capacities(o, &problems)
	n.markTerminals(o, &problems)
	if problems.Len() > 0 {
		return nil, problems.Err()
	}
	n.remarkOnUnread()
	if o.MTTF == "" {
		n.remarkf("No edge fails yet: give the type `link` an mttf and an mttr.")
	}
	c := &Converted{
		Files:  map[string]string{StudyFile: n.study(o)},
		Format: n.format, Nodes: len(n.nodes), Edges: len(n.edges), Generators: len(n.generators), Remarks: n.remarks,
	}
	for file, rows := range n.tables(capacities) {
		var content strings.Builder
		if err := table.Write(&content, rows); err != nil {
			return nil, err
		}
		c.Files[file] = content.String()
	}
	return c, nil
}

func (o Options) check() error {
	var problems diag.List
	for _, flag := range []struct {
		name, value string
		parse       func(string) (float64, error)
	}{{"--mttf", o.MTTF, quantity.Duration}, {"--mttr", o.MTTR, quantity.Duration}, {"--default-capacity", o.DefaultCapacity, quantity.Flow}} {
		if _, err := flag.parse(flag.value); flag.value != "" {
			problems.Add(diag.At(flag.name, 0), err)
		}
	}
	if (o.MTTF == "") != (o.MTTR == "") {
		problems.Addf(diag.Pos{}, "--mttf and --mttr go together; give both or neither")
	}
	return problems.Err()
}

func lookUp(attributes []attribute, name string) string {
	for _, a := range attributes {
		if strings.EqualFold(a.name, name) && !strings.EqualFold(a.value, "nan") && a.value != "None" && a.value != "" {
			return a.value
		}
	}
	return ""
}

func (n *network) capacities(o Options, problems *diag.List) []string {
	name := o.Capacity
	if name == "" {
		name = capacityName
	}
	capacities, fallback, lacking := make([]string, len(n.edges)), lookUp(n.defaults, name), 0
	for i, e := range n.edges {
		written := lookUp(e.attributes, name)
		if written == "" {
			written = fallback
		}
		if written == "" {
			written, lacking = o.DefaultCapacity, lacking+1
		}
		if x, err := quantity.Flow(written); err == nil {
			capacities[i] = quantity.Format(x)
		} else if written != "" {
			problems.Addf(diag.Pos{Source: n.source, Line: int32(e.line)}, "edge %q: %s: %v", e.id, name, err)
		}
	}
	switch pos := (diag.Pos{Source: n.source}); {
	case lacking == 0:
	case o.DefaultCapacity == "":
		problems.Addf(pos, "%d of %d edges have no %q; %s; choose one with --capacity, and give the rest a value with --default-capacity",
			lacking, len(n.edges), name, n.numericAttributes())
	case lacking == len(n.edges):
		n.remarkf("None of the %d edges has %s, so all were given %s; %s.", lacking, name, o.DefaultCapacity, n.numericAttributes())
	default:
		n.remarkf("%d of %d edges have no %s, and were given %s.", lacking, len(n.edges), name, o.DefaultCapacity)
	}
	return capacities
}

func (n *network) numericAttributes() string {
	counts := map[string]int{}
	for _, e := range n.edges {
		for _, a := range e.attributes {
			if _, err := quantity.Flow(a.value); err == nil {
				counts[a.name]++
			}
		}
	}
	var seen []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		seen = append(seen, fmt.Sprintf("%s (on %d)", name, counts[name]))
	}
	if seen == nil {
		return "the edges have no numeric attribute"
	}
	return "the numeric attributes are " + strings.Join(seen[:min(len(seen), 30)], ", ")
}

// remarkOnUnread names what looks like study data. It is not taken, since the file does not give its units or its signs.
func (n *network) remarkOnUnread() {
	unread := map[string]bool{}
	for _, v := range n.nodes {
		for _, name := range v.unread {
			unread["node "+name] = true
		}
	}
	for _, e := range n.edges {
		for _, a := range e.attributes {
			if !strings.EqualFold(a.name, capacityName) && isStudyField(a.name) {
				unread["edge "+a.name] = true
			}
		}
	}
	if len(unread) > 0 {
		n.remarkf("These attributes were not carried over; add them to the tables if they matter: %s.", strings.Join(slices.Sorted(maps.Keys(unread)), ", "))
	}
}

func (n *network) markTerminals(o Options, problems *diag.List) {
	sources := map[*node]bool{}
	for _, ref := range o.Sources {
		if v := n.find("--source", ref, problems); v != nil {
			v.supply, sources[v] = unlimited, true
		}
	}
	for _, ref := range o.Sinks {
		if v := n.find("--sink", ref, problems); sources[v] {
			problems.Addf(diag.At("--sink", 0), "node %q is also a source; name two different nodes", v.id)
		} else if v != nil {
			v.demand = unlimited
		}
	}
	if len(n.generators) == 0 && !slices.ContainsFunc(n.nodes, func(v node) bool { return v.supply != "" }) {
		n.remarkf("No node has a supply yet: fill that column of nodes.csv, or import with --source.")
	}
	if !slices.ContainsFunc(n.nodes, func(v node) bool { return v.demand != "" }) {
		n.remarkf("No node has a demand yet: fill that column of nodes.csv, or import with --sink.")
	}
}

// find returns the node with an id, or else the only one with that label.
func (n *network) find(flag, ref string, problems *diag.List) *node {
	ref = table.Clean(ref)
	var labelled, known []string
	var found *node
	for i := range n.nodes {
		v := &n.nodes[i]
		if v.id == ref {
			return v
		}
		if known = append(known, v.id, v.label); v.label == ref {
			labelled, found = append(labelled, v.id), v
		}
	}
	switch len(labelled) {
	case 0:
		known = slices.DeleteFunc(known, func(s string) bool { return s == "" })
		problems.Addf(diag.At(flag, 0), "no node has the id or label %q; %s", ref, diag.SuggestFrom(ref, known))
	case 1:
		return found
	default:
		problems.Addf(diag.At(flag, 0), "%d nodes have the label %q; give one of their ids: %s", len(labelled), ref, strings.Join(labelled, ", "))
	}
	return nil
}

func (n *network) tables(capacities []string) map[string][][]string {
	guard := table.Guard
	coordinate := func(written string) string {
		if x, err := strconv.ParseFloat(written, 64); err == nil {
			return strconv.FormatFloat(x, 'g', -1, 64)
		}
		return ""
	}
	nodes, edges := [][]string{{"id", "label", "supply", "demand", "x", "y"}}, [][]string{{"id", "from", "to", "capacity", "directed", "type"}}
	for _, v := range n.nodes {
		nodes = append(nodes, []string{guard(v.id), guard(v.label), v.supply, v.demand, coordinate(v.x), coordinate(v.y)})
	}
	for i, e := range n.edges {
		edges = append(edges, []string{guard(e.id), guard(e.from), guard(e.to), capacities[i], strconv.FormatBool(e.directed), "link"})
	}
	tables := map[string][][]string{"nodes.csv": nodes, "edges.csv": edges}
	if len(n.generators) > 0 {
		generators := [][]string{{"id", "bus", "supply"}}
		for _, g := range n.generators {
			generators = append(generators, []string{g.id, guard(g.host), g.supply})
		}
		tables["generators.csv"] = generators
	}
	return tables
}

func (n *network) study(o Options) string {
	var out strings.Builder
	quoted := func(s string) string {
		text, _ := json.Marshal(diag.Printable(s)) // a string cannot fail, and JSON is YAML
		return string(text)
	}
	fmt.Fprintf(&out, "# Imported from %s. Edit this file and its tables freely.\n", n.format)
	for _, remark := range n.remarks {
		fmt.Fprintf(&out, "# %s\n", strings.Join(strings.Fields(diag.Printable(remark)), " "))
	}
	fmt.Fprintf(&out, "name: %s\n", quoted(n.name))
	if n.flowUnit != "" {
		fmt.Fprintf(&out, "flow_unit: %s\n", n.flowUnit)
	}
	out.WriteString("horizon: 1y\nreplications: 1000\ntypes:\n")
	if o.MTTF == "" {
		out.WriteString("  link: {} # such as {mttf: 1y, mttr: 12h}\n")
	} else {
		fmt.Fprintf(&out, "  link: {mttf: %s, mttr: %s}\n", strings.Join(strings.Fields(o.MTTF), ""), strings.Join(strings.Fields(o.MTTR), ""))
	}
	if len(n.generators) == 0 {
		return out.String() + "nodes: nodes.csv\nedges: edges.csv\n"
	}
	return out.String() + "nodes: [nodes.csv, generators.csv]\nedges:\n  - edges.csv\n" +
		"  # Each generator's tie to its bus, which never limits or fails.\n" +
		"  - {file: generators.csv, columns: {from: id, to: bus, mttf: null, mttr: null, type: null}}\n"
}
