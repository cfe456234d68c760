// Package steady finds long-run availability with no timeline.
//
// When modes are independent, each is failed for a fixed share of the time whatever its laws, and
// availability is an expectation over states. A small network's states are enumerated (tree.go). A
// large one that often loses flow is sampled plainly (plain.go). Otherwise the enumeration is
// sampled where it grows unlikely, which reaches losses far too rare for plain sampling.
package steady

import (
	"context"
	"math"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/nodesplit"
)

// The methods that a result may come from.
const (
	Enumeration = "enumeration"
	Plain       = "plain sampling"
	RareEvent   = "rare-event sampling"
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
	// Unavailability is the share of the intact throughput lost. Shortfall is the chance of being below the required flow.
	Unavailability, Shortfall stats.Estimate
	// States counts those solved.
	States int
	// Precision is what was asked for, and Reached whether the work allowed was enough for it.
	Precision float64
	Reached   bool
	// Hits counts the sampled states that lost flow.
	Hits        int
	IntactShort bool
	// Clockwork is set if several modes have fixed cycles from a new start, which a timeline would keep in step.
	Clockwork    bool
	Combinations []Combination
}

// Availability returns the share of the intact throughput delivered.
func (r *Result) Availability() stats.Estimate {
	u := r.Unavailability
	return stats.Estimate{Mean: 1 - u.Mean, SE: u.SE, Low: 1 - u.High, High: 1 - u.Low}
}

// FewHits reports a sampled result whose interval cannot be trusted.
func (r *Result) FewHits() bool { return r.Method != Enumeration && r.Hits < fewestHits }

// analysis is what the methods share.
type analysis struct {
	study   *model.Study
	net     *scaled.Network
	pattern *dispatch.Dispatcher
	intact  int64
	// chance is each mode's share of time failed.
	chance    []float64
	workers   int
	precision float64
	result    *Result
	suspects  suspects
}

// Analyse refuses a study that needs a timeline. Its result is the same for any number of workers.
func Analyse(ctx context.Context, s *model.Study, workers int) (*Result, error) {
	if features := s.Timebound(); len(features) > 0 {
		return nil, diag.Errorf(s.Pos, "steady cannot treat %s, which take a timeline; use `availsim run`", strings.Join(features, ", "))
	}
	a, err := newAnalysis(s, workers)
	if err != nil {
		return nil, err
	}
	for _, method := range []func(context.Context) (bool, error){a.enumerate, a.samplePlainly, a.sampleTree} {
		if done, err := method(ctx); err != nil {
			return nil, err
		} else if done {
			break
		}
	}
	r := a.result
	for _, e := range []*stats.Estimate{&r.Unavailability, &r.Shortfall} {
		e.Low, e.High = max(e.Low, 0), min(e.High, 1)
	}
	if r.IntactShort {
		r.Shortfall = stats.Exact(1)
	}
	r.Combinations = a.combinations()
	return r, nil
}

func newAnalysis(s *model.Study, workers int) (*analysis, error) {
	net, err := scaled.New(s, scaled.Question{})
	if err != nil {
		return nil, err
	}
	if err := net.RequireBounded(); err != nil {
		return nil, err
	}
	a := &analysis{study: s, net: net, workers: workers, precision: s.Precision}
	if a.pattern, err = dispatch.New(net); err != nil {
		return nil, err
	}
	if a.intact = a.newState().throughput(); a.intact == 0 {
		return nil, net.NothingDelivered()
	}
	if a.precision == 0 {
		a.precision = DefaultPrecision
	}
	fixedCycles := 0
	for i := range s.Modes {
		m := &s.Modes[i]
		if a.chance = append(a.chance, m.Unavailability()); !model.IsRandom(m.Failure) && !model.IsRandom(m.Repair) && !model.IsRandom(m.Delay) {
			fixedCycles++
		}
	}
	demand, factors := 0.0, net.Intact().Factors
	for _, arc := range net.OfRole(nodesplit.Demand) {
		demand += net.Wanted(arc, factors)
	}
	a.result = &Result{Study: s, Intact: net.Scale.Flow(a.intact), Precision: a.precision, Clockwork: fixedCycles > 1 && !s.SteadyStart}
	a.result.IntactShort = s.FiniteDemand() && float64(a.intact) < demand
	return a, nil
}

// sample is one pass or batch. Its losses are unbiased estimates.
type sample struct {
	unavailability, shortfall stats.Moments
	hits, states              int
	suspects                  suspects
}

func (a *analysis) absorb(total *sample, s sample) {
	total.unavailability.Merge(s.unavailability)
	total.shortfall.Merge(s.shortfall)
	total.hits += s.hits
	a.result.States += s.states
	for _, set := range s.suspects {
		a.suspects.add(set)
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
	within := func(e stats.Estimate) bool { return e.HalfWidth() <= a.precision*e.Mean }
	r.Reached = total.hits >= fewestHits && within(r.Unavailability) && within(r.Shortfall)
	return r.Reached
}
