package decode_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestARowTakesFromItsTypeOnlyWhatItLeavesOut(t *testing.T) {
	s := studytest.Must(t, studytest.Pumps)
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
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(studytest.Pumps)
	for name, text := range map[string]string{
		"UTF-16":           utf16,
		"mark and CRLF":    "\uFEFF" + strings.ReplaceAll(studytest.Pumps, "\n", "\r\n"),
		"pasted spaces":    strings.ReplaceAll(studytest.Pumps, " ", "\u00a0"),
		"document markers": "---\n" + studytest.Pumps + "---\n",
		"key case":         strings.NewReplacer("horizon", "Horizon", "mttf", "MTTF", "failure_rate", "Failure Rate").Replace(studytest.Pumps),
		"quoted numbers":   studytest.Edited("12.5", `"12.5"`),
		"spelt units":      studytest.Edited("100d", "2400 hours"),
		"mtbf":             studytest.Edited("mttf: 100d", "mtbf: 2400"),
		"law as text":      studytest.Edited("{dist: lognormal, mean: 36h, sd: 24h}", `"LogNormal(36h, sd=1d)"`),
		"exponential law":  studytest.Edited("mttr: 1w", "repair: exponential(mean=1w)"),
		"merge key":        studytest.Edited("{from: B, to: town}", "{<<: {to: town, from: A}, from: B}"),
		"yes and no":       studytest.Edited("false", "no"),
		"qualified member": studytest.Edited("[A, B]", "[nodes.A, B]"),
	} {
		t.Run(name, func(t *testing.T) { studytest.WantSame(t, studytest.Pumps, text, nil) })
	}
}

func TestEveryProblemIsReportedAtOnce(t *testing.T) {
	_, err := studytest.Load(strings.NewReplacer("supply", "suply", "to: B", "to: b", "demand: 10", "demand: -1", "1w", "1 fortnight").Replace(studytest.Pumps), nil)
	studytest.WantProblems(t, err, `study.yaml:6: node "well": unknown key "suply"; did you mean "supply"?`, `study.yaml:9: node "town": demand: -1 is negative`,
		`study.yaml:12: edge "well-b": to: there is no node "b"; did you mean "B"?`, `study.yaml:15: group "flood": mttr: "1 fortnight" is not a duration`)
}

func TestMistakesAreNamed(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	for _, c := range [][2]string{
		{studytest.Edited("horizon: 1y\n", ""), "horizon is missing"},
		{studytest.Pumps + "version: 4\nnovelty: 1", "format version 4"},
		{studytest.Pumps + "horizon: 2y", `study.yaml:16: the key "horizon" is given twice`},
		{studytest.Pumps + "replications: 1.5", "not a whole number"},
		{studytest.Pumps + "start: steady", "start: steady cannot be used with crews"},
		{studytest.Pumps + "period: 1s", "limit of 100000"},
		{studytest.Pumps + "\tseed: 2", "indent with spaces"},
		{studytest.Edited("id: B", "id: A"), "the id is already used at study.yaml:7"},
		{studytest.Edited("size: 1", "size: 0"), "size: 0 is out of range"},
		{studytest.Edited("crew: day", "crew: dya"), `there is no crew "dya"`},
		{studytest.Edited("crew: day", "spare: seal"), `there is no spare "seal"`},
		{studytest.Edited("[A, B]", "[A, C]"), `"C"`},
		{studytest.Edited("[A, B]", "[A, A]"), "listed twice under members"},
		{studytest.Edited("mttf: 10y, mttr: 1w", "mttf: 10y"), "it fails but has no repair time"},
		{studytest.Edited("mttf: 10y", "mttf: 10y, failure_rate: 1/y"), "say the same thing"},
		{studytest.Edited("mttf: 10y", "failure: fixed(0)"), "would fail again in no time"},
		{studytest.Edited("mttf: 10y", "failure: weibull(shape=2, scale=1y)"), "put quotes round a law"},
		{studytest.Edited("lognormal", "lognormla"), `did you mean "lognormal"`},
		{studytest.Edited(", sd: 24h", ""), "sd is missing"},
		{studytest.Edited("12.5", "12,5"), "decimal point"},
		{studytest.Edited(", capacity: 8", ""), "remaining is a share of a rating"},
		{studytest.Edited("demand: 10", "demand: unlimited"), "storage needs finite demands"},
		{studytest.Edited("directed: false", "min_flow: 1"), "min_flow cannot be used together with storage"},
		{studytest.Edited("directed: false", "directed: false, min_flow: 1"), "min_flow needs a direction"},
		{studytest.Pumps + "maintenance: [{id: m, members: [A], every: 1d, duration: 2d}]", "it would never end"},
		{studytest.Pumps + "maintenance: [{id: m, members: [A], every: 0, duration: 0}]", "it takes no time"},
		{studytest.Pumps + "standby: [{id: s, members: [A, B], duty: 3}]", "duty: 3 is out of range"},
		{strings.NewReplacer("1y", "1000y", "10y", "0.01s", "1w", "0.01s").Replace(studytest.Pumps), "limit of 1e11"},
		{bomb, "aliases expand past the limit"},
		{"a: &a [*a]", "inside its own anchor"},
		{"a: " + strings.Repeat("[", 100) + strings.Repeat("]", 100), "depth limit"},
		{"a: " + strings.Repeat("[", 100_000), "depth limit"},
		{"id,from,to\n", "this is not a study"},
	} {
		_, err := studytest.Load(c[0], nil)
		studytest.WantProblems(t, err, c[1])
	}
}

func TestPriorityClassesHaveALimit(t *testing.T) {
	var study strings.Builder
	study.WriteString("horizon: 1\nnodes:\n- {id: bus, supply: 9}\n")
	for class := range 1000 {
		fmt.Fprintf(&study, "- {id: load%d, at: bus, demand: 1, priority: %[1]d}\n", class)
	}
	studytest.Must(t, study.String())
	_, err := studytest.Load(study.String()+"- {id: last, at: bus, demand: 1, priority: 5000}", nil)
	studytest.WantProblems(t, err, "study.yaml:1004:", `node "last"`, "1001 different priorities, past the limit of 1,000", "the same priority")
}

func TestWhatIsLegalButSeldomMeantIsWarnedOf(t *testing.T) {
	for text, words := range map[string]string{
		studytest.Edited("mttf: 10y", "failure: 10y"):                           "identical units will fail together",
		studytest.Edited("mttf: 10y", "failure_rate: 0.3"):                      "it would be failed 98% of the time",
		studytest.Edited("{from: B, to: town}", "{from: B, to: town, mttr: 1}"): "it has mttr but never fails",
		studytest.Edited("{from: well, to: A}", "{from: A, to: B}"):             `node "A": it lies on no path`,
		studytest.Edited(", crew: day", ""):                                     "add `crew: day` where it applies",
		studytest.Edited("mttf: 10y, mttr: 1w", "mttf: 0, mttr: 0"):             "read as never failing",
		studytest.Edited("edges:", "  - {id: x, supply: 1, demand: 1}\nedges:"): "no edge",
	} {
		if got := studytest.Must(t, text).Warnings; len(got) != 1 || !strings.Contains(got[0], words) {
			t.Errorf("got %q, want %q", got, words)
		}
	}
}
