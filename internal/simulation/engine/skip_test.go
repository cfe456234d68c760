package engine_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/output"
)

// gridStudy writes a few areas with wind, sun, loads, units and batteries, joined by ties of any strength, and a little short of supply.
func gridStudy(seed uint64) string {
	a := &author{Rand: rand.New(rand.NewPCG(seed, 2))}
	fmt.Fprintf(a, "horizon: 150\nwarmup: %d\nreplications: 4\nreruns: 4\n%sprofiles:\n", a.IntN(2)*7, a.maybe(2, "store_order: longest\n"))
	for _, name := range []string{"load", "wind", "sun"} {
		values := make([]string, 60)
		for i := range values {
			values[i] = fmt.Sprintf("%.*f", []int{2, 2, 17}[seed%3], 0.3+0.35*a.Float64()+0.35*math.Sin(float64(i)/4))
			values[i] = strings.TrimPrefix(values[i], "-")
		}
		fmt.Fprintf(a, "  %s: {step: %d, values: [%s]}\n", name, 1+a.IntN(5)/4, strings.Join(values, ", "))
	}
	var edges strings.Builder
	outages := func(mttf int) string {
		return fmt.Sprintf(", mttf: %d, mttr: 6%s", mttf, a.maybe(4, ", remaining: 0.35"))
	}
	a.WriteString("nodes:\n")
	areas, buses := 1+a.IntN(3), 1+a.IntN(4)
	for v := range areas * buses {
		fmt.Fprintf(a, "- {id: b%d, demand: %d, profile: load%s%s}\n", v, 40+a.IntN(20), a.maybe(3, ", priority: 2"), a.maybe(9, ", capacity: 300%s", outages(900)))
		fmt.Fprintf(a, "- {id: g%d, at: b%[1]d, count: 3, supply: %d%s}\n", v, 12+a.IntN(14), outages(60))
		fmt.Fprintf(a, "- {id: r%d, at: b%[1]d, supply: %d, profile: %s%s}\n", v, 1+a.IntN(50), []string{"wind", "sun"}[a.IntN(2)], outages(80))
		a.WriteString(a.maybe(3, "- {id: s%d, at: b%[1]d, storage: {volume: 20, fill_rate: 9, draw_rate: %d, fill_efficiency: 0.9%s}, mttf: 70, mttr: 9}\n",
			v, 4+a.IntN(9), a.maybe(4, ", initial: 0.3")))
		for k := range 2 {
			if v%buses > 0 {
				fmt.Fprintf(&edges, "- {from: b%d, to: b%d, directed: %t, capacity: %d%s%s}\n",
					v, v-1-a.IntN(v%buses), k == 1 && a.IntN(2) == 0, 15+a.IntN(60), a.maybe(6, ", profile: wind"), outages(200))
			} else if v > 0 && k == 0 {
				fmt.Fprintf(&edges, "- {from: b%d, to: b%d, directed: false, capacity: %d%s}\n", v, a.IntN(v), []int{2, 25, 1e6}[a.IntN(3)], outages(200))
			}
		}
	}
	a.WriteString(a.maybe(3, "maintenance: [{id: service, members: [g0-1], every: 40, duration: 5}]\n"))
	return a.String() + "edges:\n" + edges.String()
}

// Verification solves every step that is passed over, and plays in whole every rerun that is replayed in part.
func TestSkippingAndPartialRerunsChangeNothing(t *testing.T) {
	lossy := 0
	for seed := range *seeds / 10 {
		sim := prepare(t, studytest.Must(t, gridStudy(seed)))
		verified, traced := block(t, sim, 4, engine.Options{Verify: true}), block(t, sim, 4, engine.Options{Trace: 4})
		if traced.Trace = nil; fmt.Sprint(verified.Values, verified.Regained, verified.Events) != fmt.Sprint(traced.Values, traced.Regained, traced.Events) {
			t.Fatalf("seed %d: skipping gives\n%v\nand solving every step\n%v", seed, verified, traced)
		}
		lossy += verified.Lossy
	}
	if lossy < int(*seeds/10) {
		t.Errorf("only %d replications had a loss", lossy)
	}
}

func TestTheCalendarSetsPeriodsTasksAndTheRiskMap(t *testing.T) {
	r := run(t, `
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

var seeds = flag.Uint64("seeds", 400, "how many random studies the slower tests try")

func TestProofsHoldOnNetworksOfAnyShape(t *testing.T) {
	for seed := range *seeds {
		text := mixedStudy(seed<<8, false)
		if sim, err := engine.Prepare(t.Context(), loadMixed(t, text, "horizon=400", "losses=off")); err == nil {
			if _, err := sim.NewRunner(engine.Options{Verify: true}).Run(t.Context(), engine.Span{Count: 1}); err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, text)
			}
		}
	}
}
