package loader_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

const (
	typed = `horizon: 1y
types:
  t: {mttf: 900, repair: "lognormal(100h, 50h)"}
  u: {failure: "weibull(shape=2, scale=500h)", repair: "lognormal(7h, 3h)"}
`
	inline = "nodes: [{id: a, type: t, supply: 1, demand: 1}]\n"
	idle   = "nodes: [{id: a, type: t, supply: 1, demand: 1}, {id: idle, at: a, count: 0}]\n"
	tabled = "nodes: a.csv\n"
)

var rowA = studytest.Files{"a.csv": "id,type,supply,demand\na,t,1,1\n"}

// eachWay gives the first few changes under the study's set and the rest as --set, then again with the study frozen between them.
func eachWay(t *testing.T, text string, sets []string, visit func(d *loader.Document)) {
	t.Helper()
	for own := range len(sets) + 1 {
		var set []string
		for _, s := range sets[:own] {
			path, value, _ := strings.Cut(s, "=")
			set = append(set, "{"+path+": "+value+"}")
		}
		d := studytest.MustDocument(t, text+"set: ["+strings.Join(set, ", ")+"]", rowA, sets[own:]...)
		visit(d)
		frozen := d.Freeze()
		if again := studytest.MustDocument(t, frozen.Study, frozen.Files).Freeze(); again.Hash != frozen.Hash {
			t.Errorf("frozen again:\n%s\nwas:\n%s", again.Study, frozen.Study)
		}
		frozen = studytest.MustDocument(t, text, rowA, sets[:own]...).Freeze()
		maps.Copy(frozen.Files, rowA)
		visit(studytest.MustDocument(t, frozen.Study, frozen.Files, sets[own:]...))
	}
}

func TestTheLaterChangeWinsHoweverItIsSpelt(t *testing.T) {
	for sets, want := range map[string]string{
		"nodes.a.mttf=400 nodes.a.failure_rate=0.001":                    `mttf: 1000, repair: "lognormal(100h, 50h)"`,
		"nodes.a.mttf=400 NODES.a.MTBF=5000 nodes.a.mttf=600":            `mttf: 600, repair: "lognormal(100h, 50h)"`,
		"nodes.a.repair.mean=5 nodes.a.mttr=6":                           "mttf: 900, mttr: 6",
		"nodes.a.mttr=6 nodes.a.repair.mean=5":                           "mttf: 900, mttr: 5",
		"nodes.a.repair.sd=10 types.t.repair.mean=20":                    `mttf: 900, repair: "lognormal(20h, 10h)"`,
		"types.t.repair.mean=20 nodes.a.repair.sd=10":                    `mttf: 900, repair: "lognormal(20h, 10h)"`,
		"nodes.a.repair.sd=10 types.t.mttr=20":                           "mttf: 900, mttr: 20",
		"nodes.a.mttr=6 types.t.repair.mean=20":                          "mttf: 900, mttr: 20",
		"nodes.a.mttf=400 types.t.failure_rate=0.001":                    `mttf: 1000, repair: "lognormal(100h, 50h)"`,
		"nodes.a.mttf=400 types.t={mttf: 800,mttr: 8}":                   "mttf: 800, mttr: 8",
		"nodes.a.mttf=400 types={t: {mttf: 800,mttr: 8}}":                "mttf: 800, mttr: 8",
		"nodes.a.mttf=400 nodes=a.csv":                                   `mttf: 900, repair: "lognormal(100h, 50h)"`,
		"nodes=a.csv nodes.a.mttf=400":                                   `mttf: 400, repair: "lognormal(100h, 50h)"`,
		"nodes.a.repair.sd=1 nodes.a.type=u nodes.a.failure.eta=600":     `failure: "weibull(2, 600h)", repair: "lognormal(7h, 1h)"`,
		"nodes.a.type=u nodes.a.failure.scale=9 nodes.a.failure.mean=80": `failure: "weibull(shape=2, mean=80h)", repair: "lognormal(7h, 3h)"`,
		"Horizon=2y horizon=1y":                                          `mttf: 900, repair: "lognormal(100h, 50h)"`,
	} {
		wanted := studytest.Must(t, "horizon: 1y\nnodes: [{id: a, supply: 1, demand: 1, "+want+"}]").Modes[0]
		changes := strings.Fields(strings.ReplaceAll(sets, ": ", ":~"))
		for i := range changes {
			changes[i] = strings.ReplaceAll(changes[i], "~", " ")
		}
		for _, nodes := range []string{inline, idle, tabled} {
			eachWay(t, typed+nodes, changes, func(d *loader.Document) {
				s, err := d.Study()
				if err != nil {
					t.Fatalf("%s: %v", sets, err)
				}
				m := s.Modes[0]
				if m.Failure.Quantile(0.1) != wanted.Failure.Quantile(0.1) || m.Repair.Quantile(0.1) != wanted.Repair.Quantile(0.1) || s.Horizon.Hours() != 8760 {
					t.Errorf("%s with %s: got %+v, want %s", sets, nodes, m.Mode, want)
				}
				if warnings := strings.Join(s.Warnings, "\n"); strings.Contains(warnings, "changing") {
					t.Errorf("%s with %s: %s", sets, nodes, warnings)
				}
			})
		}
	}
}

func TestAChangeToATypeReachesCopiesThatWereChangedBefore(t *testing.T) {
	const text = studytest.Ends + "types: {t: {capacity: 5, count: 2}}\nedges: [{id: p, from: s, to: t, type: t}]\n"
	for sets, want := range map[string]string{
		"edges.p-2.capacity=7 types.t.capacity=8":                   "p-1:8 p-2:8",
		"types.t.capacity=8 edges.p-2.capacity=7":                   "p-1:8 p-2:7",
		"edges.p.count=3 edges.p-3.capacity=7 edges.p.count=4":      "p-1:5 p-2:5 p-3:7 p-4:5",
		"edges.p.count=3 edges.p-3.capacity=7 types.t.capacity=1":   "p-1:1 p-2:1 p-3:1",
		"edges.p-2.capacity=7 edges.p.id=q edges.q-1.capacity=6":    "q-1:6 q-2:7",
		"edges.p-1=null edges.p-2.capacity=7 types.t.count=3":       "p-2:7 p-3:5",
		"edges.p-1.capacity=7 edges.p.capacity=null edges.p-2=null": "p-1:5",
	} {
		eachWay(t, text, strings.Fields(sets), func(d *loader.Document) {
			s, err := d.Study()
			if err != nil {
				t.Fatalf("%s: %v", sets, err)
			}
			var got []string
			for _, e := range s.Edges {
				got = append(got, fmt.Sprint(e.ID, ":", e.Capacity))
			}
			if strings.Join(got, " ") != want {
				t.Errorf("%s gives %v, want %s", sets, got, want)
			}
		})
	}
}

func TestATableOfModesReplacesEarlierChangesToIt(t *testing.T) {
	studytest.WantSame(t, studytest.Pumps, studytest.Tabled, studytest.Tables, "edges.A-town.Modes.leak.mttr=3d", "modes=modes.csv")
}

// Each change on its own reads the ids afresh, so this checks the index that a long run of them keeps.
func TestManyChangesTogetherEqualOneAtATime(t *testing.T) {
	text := studytest.Ends + "edges:\n" + strings.Repeat("  - {from: s, to: t, capacity: 1}\n", 40)
	random := rand.New(rand.NewPCG(1, 2))
	var sets []string
	for i := range 100 {
		edges := studytest.Must(t, text).Edges
		change := []string{"=null", fmt.Sprint(".id=e", i), fmt.Sprint(".capacity=", i), ".directed=false"}[random.IntN(4)]
		sets = append(sets, "edges."+edges[random.IntN(len(edges))].ID+change)
		text = studytest.MustDocument(t, text, nil, sets[i]).Freeze().Study
	}
	studytest.WantSame(t, text, studytest.Ends+"edges:\n"+strings.Repeat("  - {from: s, to: t, capacity: 1}\n", 40), nil, sets...)
}

func TestAChoiceForATypeDoesNotUndoOneForARow(t *testing.T) {
	o, err := studytest.MustDocument(t, typed+inline+"optimise: {choices: {nodes.a.mttf: [1y], types.t.failure_rate: [1/y], types.t.supply: [2]}}", nil).Optimisation()
	if err != nil || o.Choices[0].Path != "types.t.failure_rate" || o.Choices[1].Path != "nodes.a.mttf" {
		t.Errorf("%+v, %v", o, err)
	}
}

func TestQuotesReachAnyID(t *testing.T) {
	const text = `horizon: 1y
nodes: [{id: "x=1", supply: 1, demand: 1}, {id: a, demand: 1}, {id: a.demand, demand: 1}, {id: '6" it''s', demand: 1}]
`
	s := studytest.Must(t, text, `nodes."x=1".demand=2`, `nodes.'a'.demand=3`, `nodes.a.demand.demand=4`, `nodes."6"" it's".demand=5`)
	for i, n := range s.Nodes {
		if n.Demand != float64(i+2) {
			t.Errorf("%s has a demand of %v", n.ID, n.Demand)
		}
	}
	_, err := studytest.Load(text, nil, "nodes.x=1.demand=2")
	studytest.WantProblems(t, err, `needs quotes in a path, as in "x=1"`)
}

func TestQuotesReachAnyMetric(t *testing.T) {
	o, err := studytest.MustDocument(t, studytest.Pumps+`optimise: {choices: {crews.day.size: [1]}, subject_to: ['"lost<5=x" <= 2', "availability≥99%"]}`, nil).Optimisation()
	if err != nil || o.Conditions[0].Metric != "lost<5=x" || fmt.Sprint(o.Conditions) != `["lost<5=x" <= 2 availability >= 99%]` {
		t.Errorf("%+v, %v", o, err)
	}
}

func BenchmarkPaths(b *testing.B) {
	for _, n := range []int{500, 5000} {
		var rows, set, vary []string
		for i := range n {
			rows = append(rows, fmt.Sprintf("{id: u%d, at: a, type: t, supply: 1}", i))
			set = append(set, fmt.Sprintf("nodes.u%d.mttf: 1y", i))
			vary = append(vary, fmt.Sprintf(`nodes.u%d.repair.mean: "uniform(1h, 9h)"`, i))
		}
		text := typed + "nodes: [" + strings.Join(slices.Concat(rows, []string{"{id: a, demand: 1}"}), ",\n") + "]\n" +
			"set: {" + strings.Join(set, ",\n") + "}\nsweep: {sample: {count: 1, vary: {" + strings.Join(vary, ",\n") + "}}}"
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				d, err := studytest.Document(text, nil)
				if err != nil {
					b.Fatal(err)
				}
				scenarios, _ := d.Scenarios()
				d.Parameters(scenarios)
				d, _ = d.With(scenarios[0].Overrides...)
				if _, err := d.Study(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
