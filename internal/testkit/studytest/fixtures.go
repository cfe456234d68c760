package studytest

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/input/model"
)

// Pumps is a small study with most kinds of row.
const Pumps = `horizon: 1y
types:
  pump: {capacity: 6, mttf: 100d, repair: {dist: lognormal, mean: 36h, sd: 24h}}
crews: [{id: day, size: 1}]
nodes:
  - {id: well, supply: 12.5}
  - {id: A, type: pump, crew: day}
  - {id: B, type: pump, failure_rate: 2/y, storage: {volume: 40, initial: 50%}}
  - {id: town, demand: 10}
edges:
  - {from: well, to: A}
  - {from: well, to: B, directed: false}
  - {from: A, to: town, modes: [{id: leak, mttf: 2y, mttr: 1d, remaining: 0.5}], capacity: 8}
  - {from: B, to: town}
groups: [{id: flood, members: [A, B], mttf: 10y, mttr: 1w}]
`

// Tabled is Pumps again, in Tables.
const Tabled = `horizon: 1y
types:
  pump: {capacity: 6, mttf: 100d, repair: {dist: lognormal, mean: 36h, sd: 24h}}
crews: crews.csv
nodes: [nodes.csv, {id: town, demand: 10}]
edges: {file: edges.csv, columns: {from: From Bus, to: To Bus, capacity: Cont Rating}, defaults: {directed: true}}
modes: modes.csv
groups: groups.csv
`

// Ends begins a study with one supply, s, and one demand, t.
const Ends = "horizon: 1y\nnodes: [{id: s, supply: 9}, {id: t, demand: 9}]\n"

// Counted has a row with a count, to which every section refers.
const Counted = Ends + `edges:
  - {id: pump, from: s, to: t, count: 3, capacity: 5, mttf: 90, mttr: 10}
  - {id: bypass, from: s, to: t, capacity: 1}
modes: [{component: pump, id: seal, mttf: 1y, mttr: 1}]
groups: [{id: fire, members: [pump], mttf: 9y, mttr: 1}]
maintenance: [{id: service, members: edges.pump, every: 1y, duration: 1}]
standby: [{id: set, members: pump, duty: 2}]
`

// Tables are the files of Tabled.
var Tables = Files{
	"crews.csv":  "ID,Size\nday,1\n",
	"nodes.csv":  "ID;Type;Supply;Failure rate (1/y);Crew;storage.volume;Storage initial (%);Notes\nwell;;12,5;NA;;;;new\nA;pump;;;day;;;\nB;pump;-;2;;40;50;\n",
	"edges.csv":  "From Bus,To Bus,Cont Rating,Directed\nwell,A,,\nwell,B,,FALSE\nA,town,8,yes\nB,town,inf,1\n",
	"modes.csv":  "component,id,MTTF [years],mttr (d),remaining\nA-town,leak,2,1,50%\n",
	"groups.csv": "id,members,mttf,mttr\nflood,A; B,10y,1w\n",
	"load.csv":   "hour,Load (%),long\n1,50,1\n2,100,1\n3,,1\n",
}

// WithTable returns Tables with one replacement in one file.
func WithTable(name, from, to string) Files {
	files := maps.Clone(Tables)
	files[name] = strings.Replace(files[name], from, to, 1)
	return files
}

// Edited returns Pumps with one replacement.
func Edited(from, to string) string {
	if !strings.Contains(Pumps, from) {
		panic("the study has no " + from)
	}
	return strings.Replace(Pumps, from, to, 1)
}

// MustLoad is Must for a study with files.
func MustLoad(t *testing.T, text string, files Files, sets ...string) *model.Study {
	t.Helper()
	s, err := Load(text, files, sets...)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return s
}

// MustDocument is Document for a study that must parse, with its files read.
func MustDocument(t *testing.T, text string, files Files, sets ...string) *loader.Document {
	t.Helper()
	d, err := Document(text, files, sets...)
	if err != nil {
		t.Fatal(err)
	}
	d.ReadFiles()
	return d
}

// Fingerprint spells out a study, less the places that its parts came from.
func Fingerprint(s *model.Study) string {
	c := *s
	c.Pos, c.Warnings, c.Nodes, c.Edges, c.Profiles = diag.Pos{}, nil, slices.Clone(s.Nodes), slices.Clone(s.Edges), slices.Clone(s.Profiles)
	c.Ignored, c.Copies = nil, nil
	var stores []model.Storage
	for i := range c.Nodes {
		if n := &c.Nodes[i]; n.Storage != nil {
			stores = append(stores, *n.Storage)
		}
		c.Nodes[i].Pos, c.Nodes[i].Storage = diag.Pos{}, nil
	}
	for i := range c.Edges {
		c.Edges[i].Pos = diag.Pos{}
	}
	for i := range c.Profiles {
		c.Profiles[i].Pos = diag.Pos{}
	}
	// What lies behind a pointer prints as its address, so laws and money are written out apart.
	var laws []float64
	for _, m := range s.Modes {
		laws = append(laws, m.Failure.Mean(), m.Failure.Quantile(0.1), m.Repair.Mean(), m.Repair.Quantile(0.1))
	}
	return address.ReplaceAllString(fmt.Sprintf("%+v %v %v %v %+v", c, s.Stores(), stores, laws, s.Money), "")
}

var address = regexp.MustCompile(`0x[0-9a-f]{8,}`)

// WantSame fails unless text, with its files and overrides, gives the same study as want.
func WantSame(t *testing.T, want, text string, files Files, sets ...string) {
	t.Helper()
	s, err := Load(text, files, sets...)
	if err != nil {
		t.Fatalf("%v: %v", sets, err)
	}
	if got, want := Fingerprint(s), Fingerprint(Must(t, want)); got != want {
		t.Errorf("%v: got\n%s\nwant\n%s", sets, got, want)
	}
}

// WantProblems fails unless err is bad input and has every phrase.
func WantProblems(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !diag.IsInput(err) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v\nwant a problem with %q", err, phrase)
		}
	}
}

// WantWarning wants no warning at all if the words are empty.
func WantWarning(t *testing.T, s *model.Study, words string) {
	t.Helper()
	if all := strings.Join(s.Warnings, "\n"); !strings.Contains(all, words) || words == "" && all != "" {
		t.Errorf("the warnings are %q, want %q", s.Warnings, words)
	}
}
