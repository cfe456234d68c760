package loader_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

const pumps = `horizon: 1y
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

// fingerprint spells out a study, less the places that its parts came from.
func fingerprint(s *model.Study) string {
	c := *s
	c.Pos, c.Warnings, c.Nodes, c.Edges, c.Profiles = diag.Pos{}, nil, slices.Clone(s.Nodes), slices.Clone(s.Edges), slices.Clone(s.Profiles)
	c.Ignored = nil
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

func wantSame(t *testing.T, want, text string, files studytest.Files, sets ...string) {
	t.Helper()
	s, err := studytest.Load(text, files, sets...)
	if err != nil {
		t.Fatalf("%v: %v", sets, err)
	}
	if got, want := fingerprint(s), fingerprint(studytest.Must(t, want)); got != want {
		t.Errorf("%v: got\n%s\nwant\n%s", sets, got, want)
	}
}

func edited(from, to string) string {
	if !strings.Contains(pumps, from) {
		panic("the study has no " + from)
	}
	return strings.Replace(pumps, from, to, 1)
}

func TestARowTakesFromItsTypeOnlyWhatItLeavesOut(t *testing.T) {
	s := studytest.Must(t, pumps)
	a, b := s.ModesOf(1)[0], s.ModesOf(2)[0]
	if a.Failure.Mean() != 2400 || b.Failure.Mean() != 4380 || math.Abs(b.Repair.Mean()-36) > 1e-12 || s.Nodes[2].Capacity != 6 {
		t.Errorf("A %+v, B %+v", a, b)
	}
	if s.Replications != 1000 || s.Seed != 1 || s.Name != "study" || !s.AgeWhenStopped || s.SteadyStart || len(s.Warnings) > 0 {
		t.Errorf("defaults: %+v", s)
	}
}

func TestIDsAreTextAsTyped(t *testing.T) {
	s := studytest.Must(t, `{horizon: 1, nodes: [{id: 010, supply: 1}, {id: no, demand: 1}, {id: 1.10}, {id: NULL}],
		edges: [{from: 010, to: no}, {from: 010, to: no}, {from: 1.10, to: NULL}]}`)
	if got := []string{s.Edges[0].ID, s.Edges[1].ID, s.Edges[2].ID}; !slices.Equal(got, []string{"010-no", "010-no-2", "1.10-NULL"}) {
		t.Errorf("got %q", got)
	}
}

func TestEveryWayOfWritingAStudyReadsTheSame(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(pumps)
	for name, text := range map[string]string{
		"UTF-16":           utf16,
		"mark and CRLF":    "\uFEFF" + strings.ReplaceAll(pumps, "\n", "\r\n"),
		"pasted spaces":    strings.ReplaceAll(pumps, " ", "\u00a0"),
		"document markers": "---\n" + pumps + "---\n",
		"key case":         strings.NewReplacer("horizon", "Horizon", "mttf", "MTTF", "failure_rate", "Failure Rate").Replace(pumps),
		"quoted numbers":   edited("12.5", `"12.5"`),
		"spelt units":      edited("100d", "2400 hours"),
		"mtbf":             edited("mttf: 100d", "mtbf: 2400"),
		"law as text":      edited("{dist: lognormal, mean: 36h, sd: 24h}", `"LogNormal(36h, sd=1d)"`),
		"exponential law":  edited("mttr: 1w", "repair: exponential(mean=1w)"),
		"merge key":        edited("{from: B, to: town}", "{<<: {to: town, from: A}, from: B}"),
		"yes and no":       edited("false", "no"),
		"qualified member": edited("[A, B]", "[nodes.A, B]"),
	} {
		t.Run(name, func(t *testing.T) { wantSame(t, pumps, text, nil) })
	}
}

func wantProblems(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !diag.IsInput(err) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v\nwant a problem with %q", err, phrase)
		}
	}
}

func TestEveryProblemIsReportedAtOnce(t *testing.T) {
	_, err := studytest.Load(strings.NewReplacer("supply", "suply", "to: B", "to: b", "demand: 10", "demand: -1", "1w", "1 fortnight").Replace(pumps), nil)
	wantProblems(t, err, `study.yaml:6: node "well": unknown key "suply"; did you mean "supply"?`, `study.yaml:9: node "town": demand: -1 is negative`,
		`study.yaml:12: edge "well-b": to: there is no node "b"; did you mean "B"?`, `study.yaml:15: group "flood": mttr: "1 fortnight" is not a duration`)
}

func TestMistakesAreNamed(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	for _, c := range [][2]string{
		{edited("horizon: 1y\n", ""), "horizon is missing"},
		{pumps + "version: 3\nnovelty: 1", "format version 3"},
		{pumps + "horizon: 2y", `study.yaml:16: the key "horizon" is given twice`},
		{pumps + "replications: 1.5", "not a whole number"},
		{pumps + "start: steady", "start: steady cannot be used with crews"},
		{pumps + "period: 1s", "limit of 100000"},
		{pumps + "\tseed: 2", "indent with spaces"},
		{edited("id: B", "id: A"), "the id is already used at study.yaml:7"},
		{edited("size: 1", "size: 0"), "size: 0 is out of range"},
		{edited("crew: day", "crew: dya"), `there is no crew "dya"`},
		{edited("crew: day", "spare: seal"), `there is no spare "seal"`},
		{edited("[A, B]", "[A, C]"), `"C"`},
		{edited("[A, B]", "[A, A]"), "listed twice under members"},
		{edited("mttf: 10y, mttr: 1w", "mttf: 10y"), "it fails but has no repair time"},
		{edited("mttf: 10y", "mttf: 10y, failure_rate: 1/y"), "say the same thing"},
		{edited("mttf: 10y", "failure: fixed(0)"), "would fail again in no time"},
		{edited("mttf: 10y", "failure: weibull(shape=2, scale=1y)"), "put quotes round a law"},
		{edited("lognormal", "lognormla"), `did you mean "lognormal"`},
		{edited(", sd: 24h", ""), "sd is missing"},
		{edited("12.5", "12,5"), "decimal point"},
		{edited(", capacity: 8", ""), "remaining is a share of a rating"},
		{edited("demand: 10", "demand: unlimited"), "storage needs finite demands"},
		{edited("directed: false", "min_flow: 1"), "min_flow cannot be used together with storage"},
		{edited("directed: false", "directed: false, min_flow: 1"), "min_flow needs a direction"},
		{pumps + "maintenance: [{id: m, members: [A], every: 1d, duration: 2d}]", "it would never end"},
		{pumps + "maintenance: [{id: m, members: [A], every: 0, duration: 0}]", "it takes no time"},
		{pumps + "standby: [{id: s, members: [A, B], duty: 3}]", "duty: 3 is out of range"},
		{strings.NewReplacer("1y", "1000y", "10y", "0.01s", "1w", "0.01s").Replace(pumps), "limit of 1e11"},
		{bomb, "aliases expand past the limit"},
		{"a: &a [*a]", "inside its own anchor"},
		{"a: " + strings.Repeat("[", 100) + strings.Repeat("]", 100), "depth limit"},
		{"a: " + strings.Repeat("[", 100_000), "depth limit"},
		{"id,from,to\n", "this is not a study"},
	} {
		_, err := studytest.Load(c[0], nil)
		wantProblems(t, err, c[1])
	}
}

func TestWhatIsLegalButDoubtfulIsWarnedOf(t *testing.T) {
	for text, words := range map[string]string{
		edited("mttf: 10y", "failure: 10y"):                           "identical units will fail together",
		edited("mttf: 10y", "failure_rate: 0.3"):                      "it would be failed 98% of the time",
		edited("{from: B, to: town}", "{from: B, to: town, mttr: 1}"): "it has mttr but never fails",
		edited("{from: well, to: A}", "{from: A, to: B}"):             `node "A": it lies on no path`,
		edited(", crew: day", ""):                                     "add `crew: day` where it applies",
		edited("mttf: 10y, mttr: 1w", "mttf: 0, mttr: 0"):             "read as never failing",
		edited("edges:", "  - {id: x, supply: 1, demand: 1}\nedges:"): "no edge",
	} {
		if got := studytest.Must(t, text).Warnings; len(got) != 1 || !strings.Contains(got[0], words) {
			t.Errorf("got %q, want %q", got, words)
		}
	}
}

// FuzzStudy holds that text is refused as bad input, or else is frozen into a study that means the same.
func FuzzStudy(f *testing.F) {
	f.Add(pumps, "nodes.A.repair.mean=2d")
	f.Add(tabled, "edges.A-town.modes.leak.mttr=3d")
	f.Add(counted, "edges.pump-2.capacity=3")
	f.Add(pumps+"start_date: 2020-01-01\nperiod: month\nseries: [{file: [nodes.csv]}]", "nodes.B.failure=weibull(beta=2, eta=1y, location=1d)")
	f.Add(pumps+swept, "profiles={p: {step: 1h, values: [1, 50%]}}")
	f.Fuzz(func(t *testing.T, text, set string) {
		d, err := studytest.Document(text, tables, set)
		var s *model.Study
		if err == nil {
			if scenarios, err := d.Scenarios(); err == nil {
				d.Parameters(scenarios)
			}
			s, err = d.Study()
		}
		if diag.IsInput(err) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		frozen := d.Freeze()
		if thawed, err := studytest.Load(frozen.Study, frozen.Files); err != nil || fingerprint(thawed) != fingerprint(s) {
			t.Fatalf("%v\n%s", err, frozen.Study)
		}
	})
}
