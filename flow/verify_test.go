package flow_test

import (
	"strings"
	"testing"

	"github.com/availsim/availsim/flow"
)

func TestVerifyRejectsEachKindOfWrongAnswer(t *testing.T) {
	g := &flow.Graph{Nodes: 3, Sink: 2, Edges: []flow.Edge{{From: 0, To: 1, Capacity: 5}, {From: 1, To: 2, Min: 1, Capacity: 3}}}
	cut := []bool{true, true, false}
	if err := flow.Verify(g, flow.Solution{Value: 3, Flows: []int64{3, 3}, SourceSide: cut}); err != nil {
		t.Fatal(err)
	}
	if err := flow.VerifyMin(g, flow.Solution{Value: 1, Flows: []int64{1, 1}, SourceSide: cut}); err != nil {
		t.Fatal(err)
	}
	for want, s := range map[string]flow.Solution{
		"carries 4":      {Value: 4, Flows: []int64{4, 4}, SourceSide: cut},
		"carries 0":      {Value: 0, Flows: []int64{0, 0}, SourceSide: cut},
		"out of balance": {Value: 3, Flows: []int64{5, 3}, SourceSide: cut},
		"not the value":  {Value: 2, Flows: []int64{3, 3}, SourceSide: cut},
		"not its limit":  {Value: 2, Flows: []int64{2, 2}, SourceSide: cut},
		"does not part":  {Value: 3, Flows: []int64{3, 3}, SourceSide: []bool{true, true, true}},
		"1 flows":        {Flows: []int64{3}},
	} {
		if err := flow.Verify(g, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestValidateRejectsMalformedGraphs(t *testing.T) {
	for name, g := range map[string]flow.Graph{
		"one terminal":       {Nodes: 2},
		"no such sink":       {Nodes: 2, Sink: 2},
		"no such end":        {Nodes: 2, Sink: 1, Edges: []flow.Edge{{To: 2}}},
		"negative":           {Nodes: 2, Sink: 1, Edges: []flow.Edge{{To: 1, Capacity: -1}}},
		"undirected minimum": {Nodes: 2, Sink: 1, Edges: []flow.Edge{{To: 1, Min: 1, Capacity: 1, Undirected: true}}},
		"huge minimum":       {Nodes: 2, Sink: 1, Edges: []flow.Edge{{To: 1, Min: 1 << 62, Capacity: flow.Unlimited}}},
	} {
		if g.Validate() == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
