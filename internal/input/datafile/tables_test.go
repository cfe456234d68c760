package datafile_test

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestTablesMeanWhatRowsDo(t *testing.T) {
	studytest.WantSame(t, studytest.Pumps, studytest.Tabled, studytest.Tables)
}

func TestAProfileComesFromOneColumn(t *testing.T) {
	const profile = "profiles={load: {step: 1h, file: load.csv, column: load}}"
	s, err := studytest.Load(studytest.Tabled, studytest.Tables, profile)
	if err != nil || !slices.Equal(s.Profiles[0].In(0), []float64{0.5, 1}) {
		t.Fatalf("%v, %v", s, err)
	}
	_, err = studytest.Load(studytest.Tabled, studytest.WithTable("load.csv", "50", ""), profile)
	studytest.WantProblems(t, err, "load.csv:2, column 2 (Load (%))")
	_, err = studytest.Load(studytest.Tabled, studytest.WithTable("load.csv", "3,,1", "Total,150,2"), profile)
	studytest.WantProblems(t, err, "load.csv:4: profile \"load\": this looks like a row of totals")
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
		_, err := studytest.Load(studytest.Tabled, studytest.WithTable(c[0], c[1], c[2]))
		studytest.WantProblems(t, err, c[3])
	}
	_, err := studytest.Load(studytest.Tabled, studytest.WithTable("nodes.csv", "Supply", "Supply (kW)"), "flow_unit=MW")
	studytest.WantProblems(t, err, "the column is in kW but other flows are in MW")
	_, err = studytest.Load(studytest.Tabled, studytest.WithTable("nodes.csv", "storage.volume", "Storage (l)"), "flow_unit=m3/h")
	studytest.WantProblems(t, err, "the column is in l but other volumes are in m3")
	_, err = studytest.Load(studytest.Tabled, studytest.WithTable("nodes.csv", "Supply", "Yield l/s"), "flow_unit=m3/h", "nodes={file: nodes.csv, columns: {supply: Yield l/s}}")
	studytest.WantProblems(t, err, "the column is in l/s")
	_, err = studytest.Load(studytest.Tabled, studytest.Tables, "crews=crew.csv")
	studytest.WantProblems(t, err, "cannot read crew.csv")
}

func TestAColumnThatLooksMeantIsWarnedOf(t *testing.T) {
	for heading, words := range map[string]string{
		"capcity": "if it holds capacity", "Max flow": "if it holds capacity", "Failures per year": "if it holds failure_rate",
		"MTTR days": "if it holds mttr", "Undirected": "edges are one-way unless", "Modes": "a table of their own",
	} {
		s, err := studytest.Load(studytest.Pumps, studytest.Files{"e.csv": "from,to,Notes," + heading + "\nwell,A\nA,B\nB,town"}, "edges=e.csv")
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
		files := maps.Clone(studytest.Tables)
		files["modes.csv"] = c[1]
		studytest.WantSame(t, studytest.Pumps, studytest.Tabled, files, "modes={file: modes.csv, columns: "+c[0]+"}")
	}
}

func TestTablesTooLargeTogetherAreRefused(t *testing.T) {
	files := studytest.Files{"e.csv": "from,to\n" + strings.Repeat("a,b\n", 1000)}
	_, err := studytest.Load("horizon: 1y\nnodes: [{id: a}]\nedges: ["+strings.Repeat("e.csv, ", 5001)+"]", files)
	studytest.WantProblems(t, err, "study.yaml:3: the tables are past the limit of 5 million edges")
}

func TestNewColumnsAreReadOnlyWithConsent(t *testing.T) {
	files := studytest.Files{"e.csv": "count,region,length,availability,at,failure.location\n" +
		"from,to,count,Count,availability,failure.location,mttf,mttr\ns,t,3,4,0.5,7,90,10\n",
		"new.csv": "from,to,count,Failure rate (1/km/y),length (mi),mttr\ns,t,3,0.5,1.25,10\n",
		"km.csv":  "from,to,Failures per km per year,length,mttr\ns,t,0.5,4,10\n"}
	old := studytest.MustLoad(t, studytest.Ends+"edges: e.csv", files)
	if studytest.WantWarning(t, old, "add `version: 2` or `columns: {count: count}`"); len(old.Edges) != 1 || old.Modes[0].Failure.Mean() != 90 {
		t.Errorf("%+v", old)
	}
	studytest.WantWarning(t, studytest.MustLoad(t, studytest.Ends+"edges: {file: e.csv, columns: {count: null, availability: null, failure.location: null}}", files), "")
	for _, text := range []string{"version: 2\nedges: new.csv", "edges: {file: new.csv, columns: {count: count, length: length}}"} {
		if s := studytest.MustLoad(t, studytest.Ends+text, files); len(s.Edges) != 3 || math.Abs(s.Modes[2].Failure.Mean()*0.5*1.25*1.609344-8760) > 1e-9 {
			t.Errorf("%s: %+v", text, s)
		}
	}
	const perKm = "edges: {file: km.csv, columns: {failure_rate: Failures per km per year}}"
	old = studytest.MustLoad(t, studytest.Ends+perKm, files)
	if studytest.WantWarning(t, old, "look to be per length"); old.Modes[0].Failure.Mean() != 17520 || studytest.MustLoad(t, studytest.Ends+perKm, files, "version=2").Modes[0].Failure.Mean() != 4380 {
		t.Error("a rate per km is misread")
	}
}

func TestOddRowsAndUnknownValuesAreNamed(t *testing.T) {
	load := func(rows string) (*model.Study, error) {
		return studytest.Load(studytest.Ends+"edges: e.csv", studytest.Files{"e.csv": "from,to,capacity,failure_rate,mttr\n" + rows})
	}
	for rows, words := range map[string]string{
		"s,t,1,1/y,1\nTotal,,1,,": "e.csv:3: table: this looks like a row of totals", ",,MW,1/y,h\ns,t,1,1,1": "row of units", "-,-,[t],,\ns,t,1,1,1": "row of units",
		"Unit,,MW,,h\ns,t,1,1,1": "row of units", "s,t,(n/a),,\ns,t,1,1,1": `"(n/a)" is not a flow`, "s,t,n/d,,\ns,t,1,1,1": `"n/d" is not a flow`,
		"s,t,1.5.2024,,": "is a date", "s,t,1,1,01.05.2024 06:00": "is a date", "s,t,5/1/2024,,": "is a date", "s,t,1,1,1-May": "is a date",
		"s,t,1,May-24,1": "is a date", "s,t,1,2024-05-01,1": "is a date", "s,t,1,1,1 May 2024": "is a date", "s,t,1,1,5 marks": "is not a duration",
	} {
		_, err := load(rows)
		studytest.WantProblems(t, err, words)
	}
	for rows, words := range map[string]string{
		"s,t,n/a,,\ns,t,NaN,,\ns,t,,,": `2 rows have "NaN" or the like for capacity, which is read as unlimited`,
		"s,t,1,NA,":                    "1 row has \"NA\" or the like for failure_rate, which is read as never failing", "s,t,,1/y,1": "",
	} {
		s, err := load(rows)
		if err != nil {
			t.Fatal(err)
		}
		studytest.WantWarning(t, s, words)
	}
}
