package importer_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/input/importer"
)

func wantRemark(t *testing.T, c *importer.Converted, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(c.Remarks, " "), words) {
		t.Errorf("no remark has %q: %q", words, c.Remarks)
	}
}

func TestNumericLabelsOfGMLAreTheIDs(t *testing.T) {
	for _, key := range []string{"label", "name"} {
		text := strings.ReplaceAll(`graph [ node [ id 0 K "1" ] node [ id 1 K "2" ] edge [ source 0 target 1 capacity 3 ] ]`, "K", key)
		expect(t, text, importer.Options{Sources: []string{"1"}, Sinks: []string{"2"}},
			`1 "1" ++Inf -0 at NaN,NaN`, `2 "2" +0 -+Inf at NaN,NaN`, "1-2: 1=2 3")
	}
}

func TestANameOfTwoNodesMustSayWhichItMeans(t *testing.T) {
	const text = `{"nodes": [{"id": 1, "label": 2}, {"id": 2, "label": 1}], "edges": []}`
	if _, _, err := convert(text, importer.Options{Sources: []string{"1"}}); err == nil || !strings.Contains(err.Error(), "id:1 or label:1") {
		t.Errorf("got %v", err)
	}
	expect(t, text, importer.Options{Sources: []string{"label:1"}, Sinks: []string{"id:1"}}, `1 "2" +0 -+Inf at NaN,NaN`, `2 "1" ++Inf -0 at NaN,NaN`)
}

func TestAnExactNameWinsAndAnEdgeMayHaveItsOwnDirection(t *testing.T) {
	for _, text := range []string{
		`graph [ directed 1 node [ ID 7 id 0 ] node [ id 1 ID 8 ] edge [ source 1 target 0 Source "map" Capacity 100 capacity 3 directed 0 ] ]`,
		`{"directed": true, "nodes": [{"id": 0, "ID": 7}, {"id": 1}],
		  "edges": [{"source": 1, "target": 0, "Source": "map", "Capacity": 100, "capacity": 3, "directed": false}]}`,
	} {
		expect(t, text, importer.Options{}, `0 "" +0 -0 at NaN,NaN`, `1 "" +0 -0 at NaN,NaN`, "1-0: 1=0 3")
	}
}

func TestAttributesNamedLikeFieldsAreCarriedOver(t *testing.T) {
	for _, text := range []string{
		`<graphml><key id="c" for="node" attr.name="capacity"><default>8</default></key><key id="d" for="node" attr.name="demand"/>
		<key id="f" for="edge" attr.name="MTTF"><default>90</default></key><key id="r" for="edge" attr.name="MTTR (d)"/>
		<key id="v" for="node" attr.name="storage.volume"/><key id="p" for="node" attr.name="priority"/><key id="k" for="edge" attr.name="capacity"/>
		<graph><node id="a"><data key="d">-5</data></node><node id="b"><data key="d">4</data><data key="v">7</data><data key="p">high</data></node>
		<edge source="a" target="b"><data key="k">3</data><data key="r">2</data></edge></graph></graphml>`,
		`graph [ node [ id "a" capacity 8 supply 5 demand NAN ] node [ id "b" capacity 8.0 demand 4 storage [ volume 7 ] priority "high" ]
		edge [ source "a" target "b" capacity 3 mttf 90 mttr "2d" type "fibre" crew "north" ] ]`,
		`{"nodes": [{"id": "a", "capacity": 8, "supply": 5, "demand": null}, {"id": "b", "Capacity": 8, "demand": 4, "storage": {"volume": 7}, "priority": "high"}],
		"links": [{"source": "a", "target": "b", "from": 1, "capacity": 3, "mtbf": 90, "mttr": 48, "min_flow": "1,5"}]}`,
	} {
		s, c := expect(t, text, importer.Options{}, `a "" +5 -0 at NaN,NaN`, `b "" +0 -4 at NaN,NaN`, "a-b: a=b 3")
		if got := fmt.Sprint(s.Nodes[0].Capacity, s.Nodes[1].Capacity, s.Nodes[1].Storage.Volume, s.Modes[0].Failure.Mean(), s.Modes[0].Repair.Mean()); got != "8 8 7 90 48" {
			t.Errorf("%s gave %s", c.Format, got)
		}
		wantRemark(t, c, "node priority (")
	}
}

func TestLinksMayCountPlaces(t *testing.T) {
	const text = `{"graph": {}, "nodes": [{"id": 1}, {"id": 2}, {"id": 0}], "links": [{"source": 0, "target": 1, "capacity": 1}]}`
	for from, want := range map[[2]string][2]string{
		{"{},", "[],"}:           {"1-2", "read as places"},
		{`"id": 0`, `"id": "c"`}: {"1-2", "read as places"},
		{}:                       {"0-1", "their order suggests places"},
	} {
		s, c, err := convert(strings.Replace(text, from[0], from[1], 1), importer.Options{})
		if err != nil || s.Edges[0].ID != want[0] {
			t.Fatalf("%q: %v, %v", from, s, err)
		}
		wantRemark(t, c, want[1])
	}
}

func TestMergedEdgesTakeTheDefaultCapacity(t *testing.T) {
	for _, text := range []string{
		`graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 capacity 2 capacity 3 ] ]`,
		`graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 capacity "['2', '3']" ] ]`,
	} {
		if _, _, err := convert(text, importer.Options{}); err == nil || !strings.Contains(err.Error(), "is a list") {
			t.Errorf("got %v", err)
		}
		_, c := expect(t, text, importer.Options{DefaultCapacity: "1"}, `0 "" +0 -0 at NaN,NaN`, `1 "" +0 -0 at NaN,NaN`, "0-1: 0=1 1")
		wantRemark(t, c, "1 of 1 edges have a list")
	}
}

func FuzzFields(f *testing.F) {
	fuzz(f, "net.gml", `graph [ node [ id 0 label 1 demand -5 storage [ volume 7 ] ] node [ id 1 label 0 mttf 9 mttr 1 ] edge [ source 0 target 1 min_flow 1 crew "a" ] ]`)
}
