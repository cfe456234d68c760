package importer_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/importer"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

// These three hold one network.
const (
	graphML = `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
 <key id="d0" for="node" attr.name="label"/><key id="d1" for="node" attr.name="Longitude"/><key id="d2" for="node" attr.name="Latitude"/>
 <key id="d3" for="edge" attr.name="speed"><default>2.5</default></key>
 <graph edgedefault="undirected">
  <node id="0"><data key="d0">Århus &amp; co</data><data key="d1">10.2</data><data key="d2">-56</data></node>
  <edge source="0" target="1"><data key="d3">1e1</data></edge>
  <edge source="0" target="1"/>
  <node id="1"><data key="d0">=1+1</data></node>
 </graph>
</graphml>`
	gml = `# a comment
graph [
  node [ id 0 label "&#197;rhus &amp; co" Longitude 10.2 Latitude -56 ]
  node [ id 1 label "=1+1" ]
  edge [ source 0 target 1 speed 10.0 ]
  edge [ source 0 target 1 speed 2.5 ]
]`
	nodeLink = `{"directed": false, "multigraph": true, "graph": {},
 "nodes": [{"id": 0, "label": "\u00c5rhus & co", "pos": [10.2, -56]}, {"id": 1, "label": "=1+1", "weight": NaN}],
 "links": [{"source": 0, "target": 1, "speed": 10, "key": 0}, {"source": 0, "target": 1, "speed": 2.5, "key": 1}]}`

	dimacs   = "c two routes\np max 3 3\nn 1 s\nn 3 t\na 1 2 4\na 1 2 1.5\na 2 3 9\n"
	matpower = `function mpc = small
mpc.baseMVA = 100;
mpc.bus = [
	1 3 0 0;
	2 1 90 30; % a load
	3 1 -5 0;
	4 4 70 0;
];
mpc.gen = [
	1 0 0 0 0 1 100 1 80 0;
	1 0 0 0 0 1 100 0 50 0;
];
mpc.branch = [
	1 2 0 0 0 60 0 0 0 0 1;
	1, 2, 0, 0, 0, 0, ...
	   0, 0, 0, 0, 1
	3 2 0 0 0 10 0 0 0 0 1; 3 1 0 0 0 10 0 0 0 0 0;
	4 2 0 0 0 10 0 0 0 0 1;
];
`
)

func convert(text string, o importer.Options) (*model.Study, *importer.Converted, error) {
	c, err := importer.Convert("net", text, o)
	if err != nil {
		return nil, nil, err
	}
	s, err := studytest.Load(c.Files[importer.StudyFile], c.Files)
	return s, c, err
}

func describe(s *model.Study) (lines []string) {
	for _, n := range s.Nodes {
		lines = append(lines, fmt.Sprintf("%s %q +%v -%v at %v,%v", n.ID, n.Label, n.Supply, n.Demand, n.X, n.Y))
	}
	for _, e := range s.Edges {
		arrow := map[bool]string{true: ">", false: "="}[e.Directed]
		lines = append(lines, fmt.Sprintf("%s: %s%s%s %v", e.ID, s.Nodes[e.From].ID, arrow, s.Nodes[e.To].ID, e.Capacity))
	}
	return lines
}

func expect(t *testing.T, text string, o importer.Options, want ...string) (*model.Study, *importer.Converted) {
	t.Helper()
	s, c, err := convert(text, o)
	if err != nil {
		t.Fatal(err)
	}
	if got := describe(s); !slices.Equal(got, want) {
		t.Errorf("%s gave\n%s\nwant\n%s", c.Format, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	return s, c
}

func TestGraphFormatsKeepParallelEdgesLabelsAndPlaces(t *testing.T) {
	o := importer.Options{Capacity: "speed", Sources: []string{"Århus & co"}, Sinks: []string{"1"}, MTTF: "1 y", MTTR: "12h"}
	for _, text := range []string{graphML, gml, nodeLink, strings.Replace(nodeLink, "links", "edges", 1),
		strings.Replace(nodeLink, `"target": 1`, `"target": 1.0`, 1), strings.ReplaceAll(gml, " ", "\u00a0")} {
		s, c := expect(t, text, o, `0 "Århus & co" ++Inf -0 at 10.2,-56`, `1 "=1+1" +0 -+Inf at NaN,NaN`, "0-1: 0=1 10", "0-1-2: 0=1 2.5")
		if len(s.Modes) != 2 || s.Modes[1].Failure.Mean() != 8760 || s.Modes[1].Repair.Mean() != 12 {
			t.Errorf("%s: modes %v", c.Format, s.Modes)
		}
		if strings.Contains(c.Files["nodes.csv"], ",=") {
			t.Errorf("%s: a label is a formula:\n%s", c.Format, c.Files["nodes.csv"])
		}
	}
}

func TestDirectionIsKept(t *testing.T) {
	for text, want := range map[string][2]bool{
		strings.Replace(graphML, `"undirected"`, `"directed"`, 1):                {true, true},
		strings.Replace(graphML, `target="1"/>`, `target="1" directed="1"/>`, 1): {false, true},
		strings.Replace(gml, "graph [", "graph [ directed 1", 1):                 {true, true},
		strings.Replace(nodeLink, "false", "true", 1):                            {true, true},
	} {
		s, _, err := convert(text, importer.Options{Capacity: "speed"})
		if err != nil || [2]bool{s.Edges[0].Directed, s.Edges[1].Directed} != want {
			t.Errorf("%v\n%s", err, text)
		}
	}
}

func TestDIMACSHasUnlimitedTerminals(t *testing.T) {
	expect(t, dimacs, importer.Options{}, `1 "" ++Inf -0 at NaN,NaN`, `3 "" +0 -+Inf at NaN,NaN`, `2 "" +0 -0 at NaN,NaN`,
		"1-2: 1>2 4", "1-2-2: 1>2 1.5", "2-3: 2>3 9")
}

func TestMATPOWERKeepsWhatIsInService(t *testing.T) {
	_, c := expect(t, matpower, importer.Options{},
		`1 "" +0 -0 at NaN,NaN`, `2 "" +0 -90 at NaN,NaN`, `3 "" +5 -0 at NaN,NaN`, `G1 "" +80 -0 at NaN,NaN`,
		"1-2: 1=2 60", "1-2-2: 1=2 +Inf", "3-2: 3=2 10", "G1-1: G1>1 +Inf")
	if !strings.Contains(c.Remarks[0], "without Kirchhoff's voltage law") {
		t.Errorf("remarks: %q", c.Remarks)
	}
}

func TestADefaultCapacityFillsOnlyTheGaps(t *testing.T) {
	s, c, err := convert(strings.Replace(gml, "speed 2.5", "", 1), importer.Options{Capacity: "speed", DefaultCapacity: "7"})
	if err != nil || s.Edges[0].Capacity != 10 || s.Edges[1].Capacity != 7 || !strings.Contains(c.Remarks[0], "1 of 2 edges") {
		t.Errorf("%v, %v", c, err)
	}
}

func TestDataThatIsLeftBehindIsNamed(t *testing.T) {
	_, c, err := convert(strings.NewReplacer("Latitude", "capacity", "speed 2.5", "speed 2.5 MTTF 9").Replace(gml), importer.Options{Capacity: "speed"})
	if err != nil || !strings.Contains(strings.Join(c.Remarks, " "), `if they matter: node capacity (node "0": capacity: -56 is negative), edge mttf (`) {
		t.Errorf("%v, %v", c, err)
	}
}

func TestProblemsNameTheirLineAndRemedy(t *testing.T) {
	speed := importer.Options{Capacity: "speed"}
	edit := func(text, from, to string) string { return strings.Replace(text, from, to, 1) }
	for _, c := range []struct {
		text  string
		o     importer.Options
		words string
	}{
		{gml, importer.Options{}, `2 of 2 edges have no "capacity"; the numeric attributes are speed (on 2)`},
		{gml, importer.Options{}, "--default-capacity"},
		{edit(gml, "&#197;rhus &amp; co", "=1+1"), importer.Options{Capacity: "speed", Sinks: []string{"=1+1"}}, "2 nodes have the label"},
		{gml, importer.Options{Capacity: "speed", Sources: []string{"0"}, Sinks: []string{"0"}}, "is also a source"},
		{gml, importer.Options{Capacity: "speed", MTTF: "1y"}, "--mttf and --mttr go together"},
		{edit(gml, "target 1", "target 2"), speed, `net:5: this refers to node "2"`},
		{edit(gml, "id 1", "id 0"), speed, `net:4: node "0" is listed twice`},
		{edit(gml, "2.5", `"fast"`), speed, `net:6: edge "0-1-2": speed: "fast" is not a flow`},
		{gml[:len(gml)-1], speed, "it may be cut short"},
		{"graph [" + strings.Repeat("a [", 100), speed, "depth limit of 64"},
		{graphML[:len(graphML)-12], speed, "not valid XML"},
		{edit(graphML, `<edge source="0" target="1"/>`, "<hyperedge/>"), speed, "net:8: a hyperedge"},
		{"<graphml>" + strings.Repeat("<a>", 100), speed, "depth limit of 64"},
		{nodeLink[:len(nodeLink)-1], speed, "not node-link JSON"},
		{`{"graph":` + strings.Repeat("[", 20_000), speed, "depth limit"},
		{edit(dimacs, "n 3 t", "n 1 t"), speed, "net:4: node 1 is both the source and the sink"},
		{edit(dimacs, "a 2 3", "a 2 4"), speed, `net:7: there is no node "4"`},
		{edit(dimacs, "a 2 3 9\n", ""), speed, "net:2: this line promises 3 arcs but the file has 2"},
		{edit(dimacs, "1.5", "-1"), speed, "net:6: capacity: -1 is negative"},
		{edit(dimacs, "3 3", "3 6000000"), speed, "limit of 5 million edges"},
		{matpower + "mpc.bus(2, PD) = 1;\n", speed, "net:20: this code changes the case's tables"},
		{edit(matpower, "1 80 0", "1"), speed, "net:11: this row has 10 columns but the table's first, on line 10, has 8"},
		{edit(twoBuses, "1 100 0]", "1]"), speed, "net:4: a row of gen has 8 columns"},
		{matpower[:len(matpower)-3], speed, "it may be cut short"},
		{twoBuses + "x = " + strings.Repeat("(", 100), speed, "depth limit of 64"},
		{`{"nodes": [{"id": 0}], "adjacency": [[]]}`, speed, `neither "links" nor "edges"`},
		{"id,from,to\n", speed, "a table needs no import"},
	} {
		if _, err := importer.Convert("net", c.text, c.o); !diag.IsInput(err) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want %q", err, c.words)
		}
	}
}

// fuzz holds that a file is refused as bad input, or else becomes a study that loads with all its nodes and edges.
func fuzz(f *testing.F, name, seed string) {
	f.Add(seed)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, "\x00\r") || text != strings.ToValidUTF8(text, "") {
			t.Skip("decoding lets none of these through")
		}
		c, err := importer.Convert(name, text, importer.Options{Capacity: "speed", DefaultCapacity: "1"})
		if diag.IsInput(err) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		s, err := studytest.Load(c.Files[importer.StudyFile], c.Files)
		if err != nil || len(s.Nodes) != c.Nodes+c.Generators || len(s.Edges) != c.Edges+c.Generators {
			t.Fatalf("%v\n%q", err, c.Files)
		}
	})
}

func FuzzGraphML(f *testing.F)  { fuzz(f, "net.graphml", graphML) }
func FuzzGML(f *testing.F)      { fuzz(f, "net.gml", gml) }
func FuzzNodeLink(f *testing.F) { fuzz(f, "net.json", nodeLink) }
func FuzzDIMACS(f *testing.F)   { fuzz(f, "net.max", dimacs) }
func FuzzMATPOWER(f *testing.F) { fuzz(f, "net.m", matpower) }
