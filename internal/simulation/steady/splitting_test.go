package steady_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/steady"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/sim/reliability"
)

var (
	plants = flag.Int("plants", 10, "how many random plants to hold against their Markov chains")
	seeds  = flag.Int("seeds", 16, "how many intervals of each sampler to hold against an exact answer")
)

// alike writes n units of which k are needed, with more fields for each.
func alike(n, k int, fields string) string {
	return fmt.Sprintf("horizon: 1y\ncrews: [{id: c}]\nnodes: [{id: s, supply: %d}, {id: t, demand: %d}]\n"+
		"edges: [{id: u, count: %[1]d, from: s, to: t, capacity: 1, %[3]s}]\n", n, k, fields)
}

// lossOf takes the weights of 0 to n failed.
func lossOf(weights []float64, k int) (unavailability, shortfall float64) {
	total := 0.0
	for failed, weight := range weights {
		if total += weight; len(weights)-1-failed < k {
			unavailability, shortfall = unavailability+weight*float64(k-len(weights)+1+failed)/float64(k), shortfall+weight
		}
	}
	return unavailability / total, shortfall / total
}

func birthAndDeath(n, hands int, ratio float64) []float64 {
	weights := []float64{1}
	for failed := range n {
		weights = append(weights, weights[failed]*float64(n-failed)*ratio/float64(min(failed+1, hands)))
	}
	return weights
}

// oneRepairer returns the weights of the finite-source queue with any law of repair, from the chain of the moments at which repairs end.
// A level is left upwards as often as downwards, which gives the shares of time. The law is integrated over its hazard.
func oneRepairer(n int, life float64, repair reliability.Law) []float64 {
	const slices, slice = 3500, 0.01
	rates := map[[2]int]float64{}
	for i := range slices {
		hazard := (float64(i) + 0.5) * slice
		fails := -math.Expm1(-repair.Quantile(-math.Expm1(-hazard)) / life)
		for left := range n {
			up, ways := n-max(left, 1), 1.0
			for more := 0; more <= up; more, ways = more+1, ways*float64(up-more)/float64(more+1) {
				chance := ways * math.Pow(fails, float64(more)) * math.Pow(1-fails, float64(up-more))
				rates[[2]int{left, max(left, 1) - 1 + more}] += chance * slice * math.Exp(-hazard)
			}
		}
	}
	weights := stationary(n, rates)
	for failed := range weights {
		weights[failed] *= life / float64(n-failed)
	}
	return append(weights, 0) // all n are too seldom failed to count
}

func agree(t *testing.T, r *steady.Result, weights []float64, k int) {
	t.Helper()
	unavailability, shortfall := lossOf(weights, k)
	near(t, r.Unavailability, unavailability)
	near(t, r.Shortfall, shortfall)
}

// near has no slack but in proportion, so that it still judges the tiniest figures.
func near(t *testing.T, got stats.Estimate, want float64) {
	t.Helper()
	if size := math.Abs(want); !(got.SE <= 0.03*size && math.Abs(got.Mean-want) <= 4*got.SE+1e-9*size) {
		t.Errorf("got %v (se %v), want %v", got.Mean, got.SE, want)
	}
}

func TestACrewAtAnyRarity(t *testing.T) {
	for _, c := range []struct {
		n, k, hands int
		life        float64
	}{{4, 2, 1, 2e4}, {4, 1, 2, 1e12}, {40, 34, 1, 9990}, {12, 8, 2, 50}, {60, 45, 6, 200}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			r := analyse(t, alike(c.n, c.k, fmt.Sprintf("mttf: %v, mttr: 10, crew: c", c.life)), fmt.Sprint("crews.c.size=", c.hands), "precision=5%")
			agree(t, r, birthAndDeath(c.n, c.hands, 10/c.life), c.k)
		})
	}
}

func TestRepairsOfAnyLawAgreeWithTheFiniteSourceQueue(t *testing.T) {
	for _, law := range []string{
		"10h", "'lognormal(mean=10, sd=10)'", "'weibull(shape=0.7, mean=10)'", "'gamma(3, 10)'", "{dist: empirical, values: [0, 2, 2, 30]}",
	} {
		t.Run(law, func(t *testing.T) {
			t.Parallel()
			r := analyse(t, alike(10, 7, "mttf: 5e4, crew: c, repair: "+law), "precision=5%")
			agree(t, r, oneRepairer(10, 5e4, r.Study.Modes[0].Repair), 7)
		})
	}
}

// With hands for all, the shares of time do not depend on the laws. Nor does a stock's, if its units take no time to fit.
func TestDelaysAndLeadTimesOfAnyLaw(t *testing.T) {
	r := analyse(t, alike(5, 3, "mttf: 1e4, delay: 'uniform(1, 5)', repair: 'lognormal(mean=7, sd=9)', crew: c"), "crews.c.size=5", "precision=5%")
	agree(t, r, birthAndDeath(5, 5, 10/1e4), 3)

	const load = 100 / 1e5 // Erlang's loss formula: the unit is down while three orders are out
	r = analyse(t, alike(1, 1, "mttf: 1e5, repair: 0, spare: p"), "spares=[{id: p, stock: 2, lead_time: 100h}]", "precision=5%")
	agree(t, r, []float64{1 + load + load*load/2, load * load * load / 6}, 1)
}

// A pair in cold standby, mended in no time, loses just the switch at each failure.
func TestAFixedSwitchTime(t *testing.T) {
	r := analyse(t, alike(2, 1, "mttf: 1e6, repair: 1s"), "standby=[{id: b, members: [u], switch_time: 30s}]", "precision=5%")
	agree(t, r, []float64{1e6, 30.0 / 3600}, 1)
}

func TestTheIntervalsOfSplittingCover(t *testing.T) {
	text := alike(8, 5, "mttf: 2e4, repair: 'lognormal(mean=10, sd=8)', crew: c")
	want, _ := lossOf(oneRepairer(8, 2e4, studytest.Must(t, text).Modes[0].Repair), 5)
	checkCoverage(t, want, func(seed string) stats.Estimate { return analyse(t, text, seed, "precision=10%").Unavailability })
}

func checkCoverage(t *testing.T, want float64, estimate func(seed string) stats.Estimate) {
	t.Parallel()
	covered := 0
	for seed := range *seeds {
		if u := estimate(fmt.Sprint("seed=", seed)); u.Low <= want && want <= u.High {
			covered++
		}
	}
	n := float64(*seeds)
	if t.Logf("%d of %v covered", covered, n); float64(covered) < 0.95*n-3.5*math.Sqrt(0.95*0.05*n) {
		t.Fail()
	}
}

func TestSplittingIsTheSameForAnyWorkersAndCanBeStopped(t *testing.T) {
	r := analyse(t, alike(5, 3, "mttf: 1e4, repair: 'gamma(2, 8)', crew: c"), "precision=5%")
	if alone, err := steady.Analyse(t.Context(), r.Study, 1); err != nil || !reflect.DeepEqual(alone, r) {
		t.Errorf("one worker gave %+v, %v; two gave %+v", alone, err, r)
	}
	// The study cannot reach this precision, so only the context can end it in time.
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	r.Study.Precision = 1e-9
	if _, err := steady.Analyse(ctx, r.Study, 2); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

// The second unit meets the peak, which the first cannot, and runs for half of the time.
func TestAReserveMayDoBetterThanTheIntactNetwork(t *testing.T) {
	r := analyse(t, `{horizon: 1y, profiles: {p: {step: 1, values: [1, 0.5]}}, nodes: [{id: s, supply: 9}, {id: t, demand: 4, profile: p}],
  types: {u: {mttf: 1e6, repair: 1s}}, standby: [{id: b, members: [x, y]}],
  edges: [{id: x, from: s, to: t, type: u, capacity: 3}, {id: y, from: s, to: t, type: u, capacity: 4}]}`, "precision=5%")
	near(t, r.Unavailability, -0.5*1/(3+2))
	near(t, r.Shortfall, 0.25)
}

// On a grid, one node in from two corners, four cuts of four links each make up nearly all the loss. Failures in a random order seldom hit on them.
func TestSplittingFindsTheFewWeakCutsOfALargeGrid(t *testing.T) {
	const side, down = 20, 1e-5
	name := func(row, column int) int {
		v, last := row*side+column, side*side-1
		if swapped, ok := map[int]int{0: side + 1, side + 1: 0, last: last - side - 1, last - side - 1: last}[v]; ok {
			return swapped
		}
		return v
	}
	var pairs [][2]int
	for i := range side {
		for j := range side - 1 {
			pairs = append(pairs, [2]int{name(i, j), name(i, j+1)}, [2]int{name(j, i), name(j+1, i)})
		}
	}
	r := analyse(t, links(pairs, side*side, down), fmt.Sprintf("crews=[{id: c, size: %d}]", len(pairs)), "types.link.crew=c", "precision=5%")
	if near(t, r.Unavailability, 4*math.Pow(down, 4)); r.Unsearched {
		t.Error("the search was cut short")
	}
}

func TestACrewOfUnitsThatDoNotMatterLosesExactlyNothing(t *testing.T) {
	r := analyse(t, alike(3, 1, "mttf: 100, mttr: 10, crew: c, remaining: 0.5"))
	if !r.Exact() || r.Unavailability.Mean != 0 || r.Shortfall.Mean != 0 {
		t.Errorf("%+v", r)
	}
}
