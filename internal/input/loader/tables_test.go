package loader_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/testkit/studytest"
)

// tabled is pumps again, in tables.
const tabled = `horizon: 1y
types:
  pump: {capacity: 6, mttf: 100d, repair: {dist: lognormal, mean: 36h, sd: 24h}}
crews: crews.csv
nodes: [nodes.csv, {id: town, demand: 10}]
edges: {file: edges.csv, columns: {from: From Bus, to: To Bus, capacity: Cont Rating}, defaults: {directed: true}}
modes: modes.csv
groups: groups.csv
`

var tables = studytest.Files{
	"crews.csv":  "ID,Size\nday,1\n",
	"nodes.csv":  "ID;Type;Supply;Failure rate (1/y);Crew;storage.volume;Storage initial (%);Notes\nwell;;12,5;NA;;;;new\nA;pump;;;day;;;\nB;pump;-;2;;40;50;\n",
	"edges.csv":  "From Bus,To Bus,Cont Rating,Directed\nwell,A,,\nwell,B,,FALSE\nA,town,8,yes\nB,town,inf,1\n",
	"modes.csv":  "component,id,MTTF [years],mttr (d),remaining\nA-town,leak,2,1,50%\n",
	"groups.csv": "id,members,mttf,mttr\nflood,A; B,10y,1w\n",
	"load.csv":   "hour,Load (%),long\n1,50,1\n2,100,1\n3,,1\n",
}

func withTable(name, from, to string) studytest.Files {
	files := maps.Clone(tables)
	files[name] = strings.Replace(files[name], from, to, 1)
	return files
}

func TestTablesMeanWhatRowsDo(t *testing.T) { wantSame(t, pumps, tabled, tables) }

func TestAProfileComesFromOneColumn(t *testing.T) {
	const profile = "profiles={load: {step: 1h, file: load.csv, column: load}}"
	s, err := studytest.Load(tabled, tables, profile)
	if err != nil || !slices.Equal(s.Profiles[0].In(0), []float64{0.5, 1}) {
		t.Fatalf("%v, %v", s, err)
	}
	_, err = studytest.Load(tabled, withTable("load.csv", "50", ""), profile)
	wantProblems(t, err, "load.csv:2, column 2 (Load (%))")
	_, err = studytest.Load(tabled, withTable("load.csv", "3,,1", "Total,150,2"), profile)
	wantProblems(t, err, "load.csv:4: profile \"load\": this looks like a row of totals")
}

func TestTableProblemsNameTheCell(t *testing.T) {
	for _, c := range [][4]string{
		{"edges.csv", "A,town,8", "A,town,eight", `edges.csv:4, column 3 (Cont Rating): edge "A-town": capacity: "eight" is not a flow`},
		{"edges.csv", "B,town", "B,twon", `edges.csv:5, column 2 (To Bus)`},
		{"edges.csv", "From Bus", "Form Bus", `there is no column "From Bus"; did you mean "Form Bus"?`},
		{"nodes.csv", "50;\n", "50;\nTotal;;12,5\n", `nodes.csv:5: node "Total": it has no edge, and looks like a row of totals`},
		{"modes.csv", "(d)", "(m)", `"m" is not a unit of time`},
		{"modes.csv", "component", "part", "no column holds component"},
		{"nodes.csv", "Notes", "SUPPLY", "two columns hold supply"},
	} {
		_, err := studytest.Load(tabled, withTable(c[0], c[1], c[2]))
		wantProblems(t, err, c[3])
	}
	_, err := studytest.Load(tabled, withTable("nodes.csv", "Supply", "Supply (kW)"), "flow_unit=MW")
	wantProblems(t, err, "the column is in kW but other flows are in MW")
	_, err = studytest.Load(tabled, withTable("nodes.csv", "storage.volume", "Storage (l)"), "flow_unit=m3/h")
	wantProblems(t, err, "the column is in l but other volumes are in m3")
	_, err = studytest.Load(tabled, withTable("nodes.csv", "Supply", "Yield l/s"), "flow_unit=m3/h", "nodes={file: nodes.csv, columns: {supply: Yield l/s}}")
	wantProblems(t, err, "the column is in l/s")
	_, err = studytest.Load(tabled, tables, "crews=crew.csv")
	wantProblems(t, err, "cannot read crew.csv")
}

func TestAColumnThatLooksMeantIsWarnedOf(t *testing.T) {
	for heading, words := range map[string]string{
		"capcity": "if it holds capacity", "Max flow": "if it holds capacity", "Failures per year": "if it holds failure_rate",
		"MTTR days": "if it holds mttr", "Undirected": "edges are one-way unless", "Modes": "a table of their own",
	} {
		s, err := studytest.Load(pumps, studytest.Files{"e.csv": "from,to,Notes," + heading + "\nwell,A\nA,B\nB,town"}, "edges=e.csv")
		if err != nil || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], words) || s.Ignored[0] != "Notes, "+heading+" (edges in e.csv)" {
			t.Errorf("%s: %v, %v", heading, s, err)
		}
	}
}

func TestAUnitIsReadWhereverTheHeadingHasIt(t *testing.T) {
	for _, c := range [][2]string{
		{"{mttf: MTBF years, mttr: repair_days}", "component,id,MTBF years,repair_days,remaining\nA-town,leak,2,1,0.5"},
		{"{failure_rate: Failures per year, mttr: MTTR/d, remaining: Left %}", "component,id,Failures per year,MTTR/d,Left %\nA-town,leak,0.5,1,50"},
		{"{mttr: MTTR min}", ",,(y),,%\ncomponent,id,mttf,MTTR min,remaining\nA-town,leak,2,24,50"},
	} {
		files := maps.Clone(tables)
		files["modes.csv"] = c[1]
		wantSame(t, pumps, tabled, files, "modes={file: modes.csv, columns: "+c[0]+"}")
	}
}

func TestTablesTooLargeTogetherAreRefused(t *testing.T) {
	files := studytest.Files{"e.csv": "from,to\n" + strings.Repeat("a,b\n", 1000)}
	_, err := studytest.Load("horizon: 1y\nnodes: [{id: a}]\nedges: ["+strings.Repeat("e.csv, ", 5001)+"]", files)
	wantProblems(t, err, "study.yaml:3: the tables are past the limit of 5 million edges")
}
