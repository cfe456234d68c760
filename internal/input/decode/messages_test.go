package decode_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestATypeThatNoRowHasIsWarnedOf(t *testing.T) {
	text := studytest.Edited("types:\n", "types:\n  pumps: {capacity: 9}\n")
	studytest.WantWarning(t, studytest.Must(t, text), `study.yaml:3: type "pumps": no row has this type`)
	studytest.WantWarning(t, studytest.Must(t, text), `the nearest in use is "pump"`)
	studytest.WantWarning(t, studytest.Must(t, text+"sweep: {grid: {nodes.A.type: [pump, pumps]}}"), "")
	studytest.WantWarning(t, studytest.Must(t, text, "nodes.well.type=pumps", "nodes.well.type=null"), "")
}

func TestAKeyThatIsGoodElsewhereIsToldWhereItBelongs(t *testing.T) {
	for fields, words := range map[string]string{
		"duty: 1": "it belongs under `standby`", "demand: 1": "it belongs on a node", "seed: 1": "at the top level", "capacty: 1": `did you mean "capacity"?`,
	} {
		_, err := studytest.Load(oneEdge(fields), nil)
		studytest.WantProblems(t, err, words)
	}
	_, err := studytest.Load(studytest.Pumps, nil, "nodes.A.lead_time=1d")
	studytest.WantProblems(t, err, "it belongs under `spares`")
}

func TestOneMistakeInEveryRowIsOneMessage(t *testing.T) {
	for _, c := range []struct{ row, defaults string }{
		{"s,t,%d dys", "{}"}, {"s,t,-%d", "{}"}, {"s,bus%d,1", "{}"}, {"s,t,%d", "{capacity: lots}"}, {"s,t,%d", "{duty: 1}"}, {"s,t,%d", "{mttf: 1y, crew: day}"},
	} {
		rows := "from,to,mttr\n"
		for i := range 300 {
			rows += fmt.Sprintf(c.row+"\n", i+1)
		}
		_, err := studytest.Load(studytest.Ends+"edges: {file: e.csv, defaults: "+c.defaults+"}", studytest.Files{"e.csv": rows})
		if err == nil || strings.Contains(err.Error(), "\n") || !strings.Contains(err.Error(), "(and 299 more like it, in rows 3, 4,") {
			t.Errorf("%v: %.600v", c, err)
		}
	}
	_, err := studytest.Load(studytest.Ends+"edges: e.csv", studytest.Files{"e.csv": "from,to\ns,north\ns,south\n"})
	studytest.WantProblems(t, err, `no node "north"`, `no node "south"`)
}

func TestADefaultProfileSparesRowsWithNoRating(t *testing.T) {
	const text = "horizon: 1y\nprofiles: {load: {step: 1h, values: [1]}}\nnodes: {file: n.csv, defaults: {profile: load}}\n"
	studytest.WantWarning(t, studytest.MustLoad(t, text, studytest.Files{"n.csv": "id,demand\na,0\n"}), "the profile has no effect")
	studytest.WantWarning(t, studytest.MustLoad(t, text+"edges: [{from: a, to: b}]", studytest.Files{"n.csv": "id,demand\na,0\nb,1\n"}), "")
}

func TestSplitYearsAreWeatherYears(t *testing.T) {
	months := func(from, to int) string {
		rows := "t,x\n"
		for i := from * 12; i < (to+1)*12; i++ {
			rows += fmt.Sprintf("%d-%02d-01,%d\n", i/12, i%12+1, i/12)
		}
		return rows
	}
	files := studytest.Files{"a.csv": months(2011, 2013), "b.csv": months(2012, 2014), "c.csv": months(2011, 2012)}
	text := oneEdge("capacity: 1, profile: p, mttf: 1y, mttr: 1, failure_profile: q") +
		"start_date: 2030-07-01\nprofiles: {p: {file: a.csv, column: x, split: year}, q: {file: a.csv, column: x, split: year}}"
	s := studytest.MustLoad(t, text, files)
	studytest.WantWarning(t, s, "")
	if p := s.Profiles[1]; s.Weathers != 3 || s.Replications != 1002 || p.In(1)[0] != 2012 || len(p.In(1)) != 365 {
		t.Errorf("%d weathers, %d replications, %v", s.Weathers, s.Replications, p.In(1))
	}
	studytest.WantWarning(t, studytest.MustLoad(t, text, files, "profiles.q.file=b.csv"), "its year 2012 is paired with the year 2011")
	_, err := studytest.Load(text, files, "profiles.q.file=c.csv")
	studytest.WantProblems(t, err, "lists 2 weather years")
}
