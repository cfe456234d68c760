package tables_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/tables"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/output"
)

const busyPlant = `
horizon: 4000
reruns: 0
crews: [{id: crew}]
types: {pump: {capacity: 5, mttf: 60, delay: 1, repair: "lognormal(mean=4, sd=3)", crew: crew, system: pumps}}
nodes: [{id: s, supply: 12, mttf: 900, mttr: 9}, {id: t, demand: 10}]
edges: [{id: P, count: 3, from: s, to: t, type: pump}]
`

func TestSampledLossesCoverTheExactOnes(t *testing.T) {
	sums := func(r *engine.Result) map[string]stats.Estimate {
		all := map[string]stats.Estimate{}
		for _, loss := range append(r.Losses(tables.ByStage), r.Losses(tables.ByID)...) {
			all[loss.Name] = loss.Estimate
		}
		return all
	}
	exact := simtest.Run(t, busyPlant, "losses=exact", "replications=12000", "seed=999")
	truth, covered, tried := sums(exact), 0, 0
	for seed := range 40 {
		r := simtest.Run(t, busyPlant, "replications=300", fmt.Sprint("seed=", seed))
		simtest.CheckTablesAddUp(t, r)
		if method := engine.RowsOf[output.Loss](r, "")[0].Method; method != "sampled" {
			t.Fatalf("the method is %s", method)
		}
		for name, e := range sums(r) {
			if tried++; e.Low <= truth[name].Mean && truth[name].Mean <= e.High {
				covered++
			}
		}
	}
	if share := float64(covered) / float64(tried); tried < 40*6 || share < 0.9 || engine.RowsOf[output.Loss](exact, "")[0].Method != "exact" {
		t.Errorf("%d of %d intervals cover", covered, tried)
	}
}

// Deficit components are kept from one event to the next only where no memo takes their place, and chains of them merge and split.
func TestAllocationsOnALargeNetworkDoNotDependOnItsHistory(t *testing.T) {
	for seed := range uint64(12) {
		a := &studytest.Author{Rand: rand.New(rand.NewPCG(seed, 3))}
		fmt.Fprintf(a, "horizon: 300\nreplications: 4\nsharing: %s\nnodes:\n", []string{"local", "proportional", "proportional"}[seed%3])
		const side = 8
		for v := range side * side {
			fmt.Fprintf(a, "- {id: n%d, region: r%d, mttf: 900, mttr: 9%s%s", v, v/20, a.Maybe(5, ", supply: %d", 20+a.IntN(30)), a.Maybe(2, ", demand: %d", 3+a.IntN(17)))
			if seed%3 == 1 {
				fmt.Fprintf(a, ", priority: %d", a.IntN(3))
			}
			a.WriteString("}\n")
		}
		a.WriteString("edges:\n")
		for v := range side*side - side {
			for _, w := range []int{v + 1, v + side}[a.IntN(3)/2:] {
				fmt.Fprintf(a, "- {from: n%d, to: n%d, directed: %t, capacity: %d, mttf: 200, mttr: 9}\n", v, w, a.IntN(6) == 0, 4+a.IntN(25))
			}
		}
		sim := simtest.Prepare(t, studytest.Must(t, a.String()))
		used := sim.NewRunner(engine.Options{Verify: seed < 3})
		var blocks [2]*engine.Block
		for i, r := range []*engine.Runner{used, used, sim.NewRunner(engine.Options{})} {
			b, err := r.Run(t.Context(), engine.Span{First: min(i, 1), Count: 1})
			if blocks[i/2] = b; err != nil {
				t.Fatal(err)
			}
		}
		if !reflect.DeepEqual(blocks[0].Figures, blocks[1].Figures) {
			t.Fatalf("seed %d: a runner that has been used gives other figures", seed)
		}
		simtest.CheckTablesAddUp(t, simtest.Simulate(t, sim, 2))
	}
}

func TestShortfallsAreListedForWholeLeadingReplications(t *testing.T) {
	sim := simtest.Prepare(t, studytest.Must(t, busyPlant))
	b := simtest.Block(t, sim, 20, engine.Options{Shortfalls: 100})
	volumes, counts := make([]float64, b.Listed), make([]float64, b.Listed)
	for _, s := range b.Shortfalls {
		volumes[s.Replication], counts[s.Replication] = volumes[s.Replication]+s.Row(sim.Setup, "").Unserved, counts[s.Replication]+1
	}
	row := func(replication int) []float64 { return b.Values[replication*len(sim.Metrics):] }
	for i := range b.Listed {
		if math.Abs(volumes[i]-row(i)[measure.Unserved]) > 1e-9 || counts[i] != row(i)[measure.Shortfalls] {
			t.Errorf("replication %d lists %v shortfalls of %v, and has the metrics %v", i, counts[i], volumes[i], row(i)[:measure.CommonMetrics])
		}
	}
	if listed := len(b.Shortfalls); b.Listed == 0 || listed > 101 || float64(listed)+row(b.Listed)[measure.Shortfalls] <= 100 {
		t.Errorf("%d shortfalls of %d replications", listed, b.Listed)
	}
}

func TestTheCalendarSetsPeriodsTasksAndTheRiskMap(t *testing.T) {
	r := simtest.Run(t, `
start_date: 2024-01-15T06:00
horizon: 100d
period: month
nodes: [{id: s, supply: 10}, {id: t, demand: 10}]
edges: [{id: e, from: s, to: t}]
maintenance: [{id: m, members: [e], first: 2024-01-31T22:30, every: month, duration: 27h}]
`, "replications=1")
	var ends []float64
	for _, p := range r.Periods {
		ends = append(ends, p.EndHours)
	}
	if want := []float64{17*24 - 6, 46*24 - 6, 77*24 - 6, 2400}; !slices.Equal(ends, want) {
		t.Errorf("periods end at %v, want %v", ends, want)
	}
	want := map[[2]int]float64{}
	for _, start := range []string{"2024-01-31T22:30", "2024-02-29T22:30", "2024-03-31T22:30"} {
		at, _ := time.Parse("2006-01-02T15:04", start)
		for range 2 * 27 {
			want[[2]int{int(at.Month()), at.Hour()}] += 0.5
			at = at.Add(30 * time.Minute)
		}
	}
	rows := engine.RowsOf[output.Risk](r, "")
	for _, row := range rows {
		if hours := want[[2]int{row.Month, row.Hour}]; row.ShortfallHours != hours || row.Month == 2 && row.Probability != hours/29 {
			t.Errorf("%+v, want %v hours", row, hours)
		}
	}
	if len(rows) != 12*24 || !math.IsNaN(rows[len(rows)-1].Probability) {
		t.Errorf("%d rows, ending in %v", len(rows), rows[len(rows)-1:])
	}
}
