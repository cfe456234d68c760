// Package steady finds long-run availability with no timeline.
//
// When modes are independent, each is failed for a fixed share of the time whatever its laws, and availability is an
// expectation over states. A small network's states are enumerated (tree.go), and a network of series and parallels
// is convolved. A large one that often loses flow is sampled plainly (plain.go); otherwise the enumeration is sampled
// where it grows unlikely, or states are drawn from a mixture that is fitted to the losses (tilting.go).
// What is left, and all that has crews, spares or standby, goes to package split.
package steady

import (
	"context"
	"math"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/steady/gauge"
	"github.com/availsim/availsim/internal/simulation/steady/split"
)

// The methods that a result may come from.
const (
	Enumeration = "enumeration"
	Convolution = "convolution"
	Plain       = "plain sampling"
	RareEvent   = "rare-event sampling"
	Tilting     = "importance sampling"
	Splitting   = "splitting"
)

// DefaultPrecision applies when neither the study nor the caller gives one.
const DefaultPrecision = 0.01

// fewestHits is how many sampled losses it takes to trust a standard error.
const fewestHits = 100

// Result is the long-run behaviour of a study.
type Result struct {
	Study  *model.Study
	Method string
	Intact float64
	Years  []Year
	// Unavailability is the share of the intact throughput lost, as a mean over the weather years.
	// Shortfall is the chance of being below the required flow.
	Unavailability, Shortfall stats.Estimate
	// States counts those solved.
	States int
	// Precision is what was asked for, and Reached whether the work allowed was enough for it.
	Precision float64
	Reached   bool
	// Hits counts the sampled states that lost flow.
	Hits int
	// IntactShort is set if even the intact network is always below the required flow. IntactShortfall is the share of time for which it is.
	IntactShort     bool
	IntactShortfall float64
	// Clockwork is set if several modes have fixed cycles from a new start, which a timeline would keep in step.
	Clockwork bool
	// Unsearched is set if the network has so many ways to lose flow that sampling may have been blind to some.
	Unsearched   bool
	Combinations []Combination
}

// Year is one weather year with nothing failed: the hours in which its profiles repeat, and its mean flows.
type Year struct{ Hours, Delivered, Required float64 }

// Availability returns the share of the intact throughput delivered.
func (r *Result) Availability() stats.Estimate {
	u := r.Unavailability
	return stats.Estimate{Mean: 1 - u.Mean, SE: u.SE, Low: 1 - u.High, High: 1 - u.Low}
}

// Exact reports whether nothing was sampled.
func (r *Result) Exact() bool { return r.Method == Enumeration || r.Method == Convolution }

// FewHits reports a sampled result whose interval cannot be trusted.
func (r *Result) FewHits() bool { return !r.Exact() && r.Hits < fewestHits }

// analysis is what the methods share.
type analysis struct {
	study *model.Study
	net   *scaled.Network
	cycle *gauge.Cycle
	// sampler is nil until it is first needed.
	sampler *split.Sampler
	// chance is each mode's share of time failed.
	chance []float64
	// familyShares has the true ones of the modes that stand in for families.
	familyShares map[int]float64
	// needed marks the components that some need depends on.
	needed    []bool
	workers   int
	precision float64
	result    *Result
	lossySets lossySets
}

// Analyse refuses a study that needs a timeline. Its result is the same for any number of workers.
func Analyse(ctx context.Context, s *model.Study, workers int) (*Result, error) {
	if features := Obstacles(s); len(features) > 0 {
		return nil, diag.Errorf(s.Pos, "steady cannot treat %s, which take a timeline; use `availsim run`", strings.Join(features, ", "))
	}
	s, familyShares := withoutFamilies(s)
	a, err := newAnalysis(ctx, s, workers)
	if err != nil {
		return nil, err
	}
	a.familyShares = familyShares
	for _, method := range a.methods() {
		if done, err := method(ctx); err != nil {
			return nil, err
		} else if done {
			break
		}
	}
	r := a.result
	for _, e := range []*stats.Estimate{&r.Unavailability, &r.Shortfall} {
		e.High = min(e.High, 1)
		if e.Mean >= 0 { // a standby member may deliver more than the one that it stands in for
			e.Low = max(e.Low, 0)
		}
	}
	if a.listsCombinations() {
		r.Combinations = a.combinations()
		if r.IntactShort {
			r.Shortfall = stats.Exact(1)
		}
	}
	return r, nil
}

// method returns false if it leaves the study to the next.
type method func(context.Context) (done bool, err error)

func (a *analysis) methods() []method {
	switch {
	case !a.isStatic():
		return []method{a.proveLossless, a.sampleBySplitting}
	case len(a.cycle.Steps) > 1 || len(a.study.Needs) > 0:
		return []method{a.convolve, a.enumerate, a.sampleByTilting, a.sampleBySplitting}
	}
	return []method{a.enumerate, a.convolve, a.samplePlainly, a.sampleTree, a.sampleByTilting, a.sampleBySplitting}
}

// isStatic reports whether the modes are independent, and the shares follow from them alone.
func (a *analysis) isStatic() bool { return a.study.Features().Within(model.IndependentClocks) }

func newAnalysis(ctx context.Context, s *model.Study, workers int) (*analysis, error) {
	cycle, err := gauge.NewCycle(ctx, s)
	if err != nil {
		return nil, err
	}
	a := &analysis{study: s, net: cycle.Net, cycle: cycle, workers: workers, precision: s.Precision}
	if a.precision == 0 {
		a.precision = DefaultPrecision
	}
	a.needed = make([]bool, s.Components())
	for _, n := range s.Needs {
		for _, c := range n.Of {
			a.needed[c] = true
		}
	}
	fixedCycles := 0
	for i := range s.Modes {
		m := &s.Modes[i]
		a.chance = append(a.chance, m.Unavailability())
		if !model.IsRandom(m.Failure) && !model.IsRandom(m.Repair) && !model.IsRandom(m.Delay) {
			fixedCycles++
		}
	}
	a.result = &Result{
		Study: s, Intact: a.net.Scale.Flow(cycle.Highest), IntactShort: cycle.Short == 1, IntactShortfall: cycle.Short,
		Precision: a.precision,
		Clockwork: fixedCycles > 1 && !s.SteadyStart,
	}
	for _, y := range cycle.Years {
		a.result.Years = append(a.result.Years, Year{y.Length.Hours(), a.net.Scale.Down(y.Delivered), a.net.Scale.Down(y.Required)})
	}
	return a, nil
}

// sample is one pass or batch. Its losses are unbiased estimates.
type sample struct {
	unavailability, shortfall stats.Moments
	hits, states              int
	lossySets                 lossySets
}

func (a *analysis) absorb(total *sample, s sample) {
	total.unavailability.Merge(s.unavailability)
	total.shortfall.Merge(s.shortfall)
	total.hits += s.hits
	a.result.States += s.states
	for _, set := range s.lossySets {
		a.lossySets.add(set)
	}
}

// report makes a total the result, and returns whether it is precise enough. Unseen is a 95% bound
// on a loss that the sampling could have missed altogether; the errors allow for it.
func (a *analysis) report(method string, total *sample, unseen float64) bool {
	widened := func(m stats.Moments) stats.Estimate {
		factor := stats.StudentFactor(m.N)
		se := math.Hypot(m.SE(), unseen/factor)
		return stats.Estimate{Mean: m.Mean, SE: se, Low: m.Mean - factor*se, High: m.Mean + factor*se}
	}
	r := a.result
	r.Method, r.Hits, r.Unavailability, r.Shortfall = method, total.hits, widened(total.unavailability), widened(total.shortfall)
	r.Reached = a.isPrecise()
	return r.Reached
}

func (a *analysis) isPrecise() bool {
	within := func(e stats.Estimate) bool { return e.HalfWidth() <= a.precision*math.Abs(e.Mean) }
	return a.result.Hits >= fewestHits && within(a.result.Unavailability) && within(a.result.Shortfall)
}
