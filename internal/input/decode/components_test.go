package decode_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestACountIsItsCopiesWrittenOut(t *testing.T) {
	var rows, modes string
	for n := 1; n <= 3; n++ {
		rows += fmt.Sprintf("  - {id: pump-%d, from: s, to: t, capacity: 5, mttf: 90, mttr: 10}\n", n)
		modes += fmt.Sprintf("{component: pump-%d, id: seal, mttf: 1y, mttr: 1}, ", n)
	}
	const all = "[pump-1, pump-2, pump-3]"
	studytest.WantSame(t, strings.NewReplacer("  - {id: pump, from: s, to: t, count: 3, capacity: 5, mttf: 90, mttr: 10}\n", rows,
		"{component: pump, id: seal, mttf: 1y, mttr: 1}", modes, "[pump]", all, "edges.pump", all, "members: pump", "members: "+all).Replace(studytest.Counted), studytest.Counted, nil)
	studytest.WantSame(t, studytest.Ends+"edges: [{id: bypass, from: s, to: t, capacity: 1}]", studytest.Counted, nil, "edges.pump.count=0")
}

func TestAtJoinsANodeAndPassesItsRegionOn(t *testing.T) {
	s := studytest.Must(t, "horizon: 1\nnodes: [{id: u, at: yard, count: 2, supply: 1}, {id: yard, at: bus}, {id: bus, region: north, demand: 1}]")
	for _, n := range s.Nodes {
		if n.Region != "north" {
			t.Errorf("%s is in %q", n.ID, n.Region)
		}
	}
	if e := s.Edges[1]; len(s.Edges) != 3 || e.ID != "u-2@yard" || e.From != 1 || e.To != 2 || e.Directed || e.Capacity < 1e300 || e.Profile != model.None {
		t.Errorf("%+v", s.Edges)
	}
}

func TestMistakesWithCopiesAreNamed(t *testing.T) {
	for set, words := range map[string]string{
		"edges.pump.count=1e15": "limit of 5 million", "edges.pump.count=1.5": "whole number", "edges.pump-4.capacity=1": `there is no edge "pump-4"`,
		"edges.bypass.id=pump-2": "count names its copies", "edges.bypass.id=pump": "names both", "nodes.s.count=2": "needs `at`",
		"nodes.s.at=s": "at itself", "nodes.s.at=x": `there is no node "x"`, "nodes.s={id: s, at: t, count: 2}": "so it is not one node",
	} {
		_, err := studytest.Load(studytest.Counted, nil, set)
		studytest.WantProblems(t, err, words)
	}
	_, err := studytest.Load("horizon: 1\nnodes: [{id: bus, demand: 1}, {file: u.csv, defaults: {at: bus}}]", studytest.Files{"u.csv": "id,supply\na,1\nTotal,1"})
	studytest.WantProblems(t, err, "row of totals")
}
