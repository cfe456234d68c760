package tables_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/output"
)

func priceOfLoad(i int) float64 { return float64(1 + i%7) }

// tiedFeeders writes a study whose state fits in the dispatcher's memo. It ends with its edges.
func tiedFeeders(seed uint64) string {
	a := &studytest.Author{Rand: rand.New(rand.NewPCG(seed, 4))}
	fmt.Fprintf(a, "horizon: 200\nreplications: 3\nmomentary: 2\nsharing: %s\n", []string{"local", "proportional"}[seed%2])
	const loads = 60
	profile := []string{"", ", profile: load"}[seed/2%2]
	a.WriteString("profiles: {load: {step: 37, values: [1, 0, 0.6]}}\nnodes:\n")
	for i := range loads {
		fmt.Fprintf(a, "- {id: n%d, region: r%d, demand: %d, customers: %d, price: %v%s%s}\n",
			i, i/3, 1+a.IntN(5), a.IntN(9), priceOfLoad(i), a.Maybe(3, "%s", profile), []string{", supply: 45", ""}[min(i%8, 1)])
	}
	a.WriteString("edges:\n")
	for i := 1; i < loads; i++ {
		fmt.Fprintf(a, "- {from: n%d, to: n%d, directed: false, capacity: %d, mttf: 60, mttr: 9}\n", i-1, i, []int{4, 35}[min(i%8, 1)])
	}
	return a.String()
}

// The engine's tests hold small studies to a plain reference. Loops that fail make the same study too large for the memo, so that
// its changes come from the allocator, and not from comparing lists.
func TestServiceIsTheSameWithOrWithoutTheMemo(t *testing.T) {
	const loops = "- {id: loop, count: 100, from: n0, to: n0, mttf: 1e12, mttr: 1}\n"
	for seed := range uint64(8) {
		small, large := simtest.Run(t, tiedFeeders(seed)), simtest.Run(t, tiedFeeders(seed)+loops)
		demands, regions := engine.RowsOf[output.Demand](large, ""), engine.RowsOf[output.Region](large, "")
		if !reflect.DeepEqual(demands, engine.RowsOf[output.Demand](small, "")) || !reflect.DeepEqual(regions, engine.RowsOf[output.Region](small, "")) {
			t.Errorf("seed %d: the tables differ", seed)
		}
		for _, name := range []string{measure.SAIFI, measure.SAIDI, measure.MAIFI, measure.LostRevenue} {
			if got, want := simtest.Metric(t, large, name).Mean, simtest.Metric(t, small, name).Mean; got != want || got == 0 {
				t.Errorf("seed %d: %s is %v, want %v", seed, name, got, want)
			}
		}
		want, meanShort := 0.0, 0.0
		for i, row := range demands {
			want, meanShort = want+priceOfLoad(i)*row.Unserved, meanShort+row.ShortfallHours/200
		}
		if meanShort < 9 {
			t.Errorf("seed %d: only %v demands are short on average, too few for their changes to be followed", seed, meanShort)
		}
		if got := simtest.Metric(t, large, measure.LostRevenue).Mean; !simtest.Near(got, want, 1e-12*want) {
			t.Errorf("seed %d: %v of revenue is lost, and the demands lose %v", seed, got, want)
		}
		simtest.Block(t, simtest.Prepare(t, studytest.Must(t, tiedFeeders(seed)+loops, "horizon=40")), 1, engine.Options{Verify: true})
	}
}
