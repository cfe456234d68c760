package importer

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
)

const unlimited = "unlimited"

const nodesFile, edgesFile = "nodes.csv", "edges.csv"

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
	tables := n.tables(capacities)
	if err := n.carryFields(tables, o); err != nil {
		return nil, err
	}
	n.remarkOnGaps(tables, o)
	files, err := n.files(tables, o)
	return &Converted{Files: files, Format: n.format, Nodes: len(n.nodes), Edges: len(n.edges), Generators: len(n.generators), Remarks: n.remarks}, err
}

func (n *network) files(tables map[string]sheet, o Options) (map[string]string, error) {
	files := map[string]string{StudyFile: n.study(o)}
	for file, rows := range tables {
		var content strings.Builder
		if err := table.Write(&content, rows); err != nil {
			return nil, err
		}
		files[file] = content.String()
	}
	return files, nil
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

func (n *network) capacities(o Options, problems *diag.List) []string {
	name := cmp.Or(o.Capacity, capacityName)
	capacities, lacking, lists := make([]string, len(n.edges)), 0, 0
	for i, e := range n.edges {
		written := lookUp(name, e.attributes, n.edgeDefaults)
		if isList(written) {
			written, lists = o.DefaultCapacity, lists+1
			if written == "" {
				problems.Addf(diag.Pos{Source: n.source, Line: int32(e.line)},
					"edge %q: %s is a list, as when several edges were merged; write one value, or give such edges one with --default-capacity", e.id, name)
			}
		} else if written == "" {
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
	if lists > 0 {
		n.remarkf("%d of %d edges have a list of values for %s, and were given %s.", lists, len(n.edges), name, o.DefaultCapacity)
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
}

func (n *network) remarkOnGaps(tables map[string]sheet, o Options) {
	if len(n.generators) == 0 && !tables[nodesFile].fills("supply") {
		n.remarkf("No node has a supply yet: fill that column of nodes.csv, or import with --source.")
	}
	if !tables[nodesFile].fills("demand") {
		n.remarkf("No node has a demand yet: fill that column of nodes.csv, or import with --sink.")
	}
	if o.MTTF == "" && !slices.ContainsFunc(tables[edgesFile][0], func(heading string) bool {
		return strings.HasPrefix(table.Key(heading), "mttr") || strings.HasPrefix(table.Key(heading), "repair")
	}) {
		n.remarkf("No edge fails yet: give the type `link` an mttf and an mttr.")
	}
}

// find returns the only node with an id or a label. A prefix id: or label: says which is meant.
func (n *network) find(flag, ref string, problems *diag.List) *node {
	ref = table.Clean(ref)
	id, label := ref, ref
	if !slices.ContainsFunc(n.nodes, func(v node) bool { return v.id == ref || v.label == ref }) {
		id, label = strings.TrimPrefix(ref, "id:"), strings.TrimPrefix(ref, "label:")
	}
	var labelled, known []string
	var found, withID *node
	for i := range n.nodes {
		v := &n.nodes[i]
		known = append(known, v.id, v.label)
		if v.id == id {
			withID = v
		} else if v.label == label && label != "" {
			labelled, found = append(labelled, v.id), v
		}
	}
	if withID != nil {
		if found != nil && withID.label != label {
			problems.Addf(diag.At(flag, 0), "%q is the id of one node and the label of node %q; write id:%[1]s or label:%[1]s", ref, found.id)
		}
		return withID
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

func (n *network) tables(capacities []string) map[string]sheet {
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
	tables := map[string]sheet{nodesFile: nodes, edgesFile: edges}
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
	fmt.Fprintf(&out, "version: %d\nname: %s\n", schema.Version, quoted(n.name))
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
