package loader_test

import (
	"math"
	"slices"
	"testing"

	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestSetEqualsEditingTheStudy(t *testing.T) {
	for set, want := range map[string]string{
		"horizon=2y":                      edited("horizon: 1y", "horizon: 2y"),
		"types.pump.repair.mean=2d":       edited("mean: 36h", "mean: 48h"),
		"types.pump.failure_rate=1/y":     edited("mttf: 100d", "mttf: 1y"),
		"crews.day.size=3":                edited("size: 1", "size: 3"),
		"nodes.A.repair.sd=1h":            edited("crew: day", `crew: day, repair: "lognormal(36, 1)"`),
		"nodes.B.failure_rate=null":       edited("failure_rate: 2/y, ", ""),
		"nodes.B.storage.volume=7":        edited("volume: 40", "volume: 7"),
		"edges.B-town.capacity=0.5":       edited("{from: B, to: town}", "{from: B, to: town, capacity: 0.5}"),
		"edges.B-town=null":               edited("  - {from: B, to: town}\n", ""),
		"edges.A-town.modes.leak.mttr=3d": edited("mttr: 1d", "mttr: 3d"),
		"groups.flood.members=[A]":        edited("[A, B]", "[A]"),
	} {
		wantSame(t, want, pumps, nil, set)
		wantSame(t, want, tabled, tables, set)
	}
}

func TestABadPathSuggestsTheNearest(t *testing.T) {
	for set, words := range map[string]string{
		"horizn=1":            `did you mean "horizon"?`,
		"nodes.twon.demand=1": `did you mean "town"?`,
		"nodes.A.capacty=1":   `did you mean "capacity"?`,
		"nodes.A.capacity=-1": "--set nodes.A.capacity=-1",
		"horizon":             "write PATH=VALUE",
	} {
		_, err := studytest.Load(tabled, tables, set)
		wantProblems(t, err, words)
	}
}

func document(t *testing.T, text string, files studytest.Files, sets ...string) *loader.Document {
	t.Helper()
	d, err := studytest.Document(text, files, sets...)
	if err != nil {
		t.Fatal(err)
	}
	d.ReadFiles()
	return d
}

func TestAFrozenStudyMeansTheSameAndKeepsItsHash(t *testing.T) {
	frozen := document(t, tabled, tables, "crews.day.size=3").Freeze()
	wantSame(t, edited("size: 1", "size: 3"), frozen.Study, frozen.Files)
	if again := document(t, frozen.Study, frozen.Files).Freeze(); again.Hash != frozen.Hash {
		t.Errorf("frozen again:\n%s\nwas:\n%s", again.Study, frozen.Study)
	}
	if document(t, tabled, withTable("modes.csv", "2", "3"), "crews.day.size=3").Freeze().Hash == frozen.Hash {
		t.Error("a changed table leaves the hash as it was")
	}
}

const swept = `sweep:
  scenarios: [{name: today}, {name: two crews, set: {crews.day.size: 2}}]
  grid: {types.pump.mttf: [50d, 100d]}
  sample: {count: 10, vary: {types.pump.repair.mean: "uniform(min=1d, max=64h)"}}
`

func TestASweepIsTheProductOfItsPartsAndASampleFillsEveryStratum(t *testing.T) {
	d := document(t, pumps+swept, nil)
	scenarios, err := d.Scenarios()
	if err != nil || len(scenarios) != 40 || scenarios[31].Name != "two crews, types.pump.mttf=100d, sample 2" {
		t.Fatalf("%v, %v", scenarios, err)
	}
	p := d.Parameters(scenarios)
	if p[0].Numbers[0] != 1200 || p[0].Unit != "h" || p[2].Path != "crews.day.size" || p[2].Numbers[0] != 1 || p[2].Numbers[39] != 2 {
		t.Errorf("parameters: %v", p)
	}
	for stratum, mean := range slices.Sorted(slices.Values(p[1].Numbers[:10])) {
		if math.Floor((mean-24)/4) != float64(stratum) {
			t.Errorf("stratum %d holds %v", stratum, mean)
		}
	}
}

func TestAScenarioIsTabulatedWithTheValueThatItInherits(t *testing.T) {
	d := document(t, pumps+"sweep: {scenarios: [{name: a}, {name: b, set: {nodes.A.capacity: 1}}], grid: {types.pump.capacity: [7, 8]}}", nil)
	scenarios, err := d.Scenarios()
	if p := d.Parameters(scenarios); err != nil || !slices.Equal(p[1].Numbers, []float64{7, 8, 1, 1}) {
		t.Errorf("%v, %v", p, err)
	}
}

func TestBadSweepsAreRefused(t *testing.T) {
	for sweep, words := range map[string]string{
		"{}":                                  "it is empty",
		"{scenarios: [{name: a}, {name: a}]}": `two scenarios are called "a"`,
		"{grid: {types.pump.mttf: [1y], types.pump.failure_rate: [1/y]}}": "two of its parts set",
		"{grid: {seed: []}}": "has no values",
		"{scenarios: [{name: a, set: {seed: 2}}], grid: {seed: [1]}}":                       "two of its parts set seed",
		`{grid: {seed: [1, 2]}, sample: {count: 100000, vary: {horizon: "uniform(1, 2)"}}}`: "limit of 100,000",
	} {
		_, err := document(t, pumps+"sweep: "+sweep, nil).Scenarios()
		wantProblems(t, err, words)
	}
}
