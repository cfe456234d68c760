// Package importance estimates each item's avoidable loss: the volume regained if it never failed.
//
// While clocks are independent, that is the integral, over the time for which the item is down, of the gain in throughput
// from making it whole; jumps and probes (probe.go) estimate this. Otherwise the item has knock-on effects, which only a paired
// rerun shows (reruns.go). Reruns are dear, so a pilot (pilot.go) chooses the items that get them.
package importance

import (
	"context"
	"slices"
	"sync"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/internal/simulation/stats"
)

// Method says how an item's figure was found.
type Method string

// The methods.
const (
	// ByJump reads the gain off the throughput at each repair, for free. That moment is typical of the
	// outage if the rest of the network is stationary, and the gain is whole if the item has one mode.
	ByJump Method = "jump"
	// ByProbe solves with the item made whole, in a random sample of the spans that lose flow.
	ByProbe Method = "probe"
	// ByRerun plays the replication again, with the same streams and the item suppressed.
	ByRerun Method = "rerun"
	// Approximate is a probe where clocks are not independent: it misses every knock-on effect.
	Approximate Method = "approximate"
)

// Analysis is what the estimators of one study share. It is safe for concurrent use.
type Analysis struct {
	// Items lists the owners that can cause a loss. Everything else knows them by their places here.
	Items []model.Owner

	setup *history.Setup
	// method is that of the items that are not rerun: ByJump or ByProbe.
	method Method
	pilot  struct {
		sync.Mutex
		plan *rerunPlan
	}
}

// New returns the analysis of a study.
func New(setup *history.Setup) *Analysis {
	a := &Analysis{Items: setup.Study.Items(), setup: setup, method: ByProbe}
	if a.suitsJumps() {
		a.method = ByJump
	}
	return a
}

// Sums are the figures of some replications. Volumes are in units times ticks.
type Sums struct {
	// These three have one entry per item.
	Failures, DownHours []float64
	Avoidable           []stats.Moments
	// Regained is the result of paired reruns for the items listed in Rerun, which is in order.
	Rerun    []int
	Regained []stats.Moments
}

// NewSums returns those of no replications, with some items to be rerun.
func (a *Analysis) NewSums(rerun []int) Sums {
	n := len(a.Items)
	return Sums{make([]float64, n), make([]float64, n), make([]stats.Moments, n), rerun, make([]stats.Moments, len(rerun))}
}

// AvoidableLoss returns the best estimate for one item.
func (a *Analysis) AvoidableLoss(sums Sums, item int) (stats.Moments, Method) {
	if at, rerun := slices.BinarySearch(sums.Rerun, item); rerun {
		return sums.Regained[at], ByRerun
	}
	if a.hasKnockOn(item) {
		return sums.Avoidable[item], Approximate
	}
	return sums.Avoidable[item], a.method
}

// hasKnockOn reports whether a probe would miss part of an item's effect.
// Maintenance alone leaves failures independent of each other, so then only the tasks have any.
func (a *Analysis) hasKnockOn(item int) bool {
	return a.Items[item] >= a.setup.Study.MaintenanceOwner(0) || !a.setup.Features.Within(model.IndependentClocks|model.UsesMaintenance)
}

// Estimator follows the replications of one history.
type Estimator struct {
	*Analysis
	history *history.History
	plan    *rerunPlan
	prober  prober
	// wereDown is scratch for Rerun.
	wereDown []bool
}

// NewEstimator plays the pilot on the history, if no other estimator has.
func (a *Analysis) NewEstimator(ctx context.Context, h *history.History) (*Estimator, error) {
	e := &Estimator{Analysis: a, history: h, prober: newProber(a.setup, h.View())}
	a.pilot.Lock()
	defer a.pilot.Unlock()
	if a.pilot.plan == nil {
		plan, err := e.planReruns(ctx)
		if err != nil {
			return nil, err
		}
		a.pilot.plan = plan
	}
	e.plan = a.pilot.plan
	var owners []model.Owner
	for _, item := range e.plan.items {
		owners = append(owners, a.Items[item])
	}
	h.ExpectReruns(owners)
	return e, nil
}

// Planned lists the items that are rerun.
func (e *Estimator) Planned() []int { return e.plan.items }

// Observe makes it an observer of a pass.
func (e *Estimator) Observe(pass *history.Pass) { e.prober.observe(pass, e.method) }

// Add adds the pass that it has observed to the horizon.
func (e *Estimator) Add(sums Sums) {
	e.prober.finish()
	for item, owner := range e.Items {
		record := e.history.View().RecordOf(owner)
		sums.Failures[item] += float64(record.Failures)
		sums.DownHours[item] += record.DownFor.Hours()
		sums.Avoidable[item].Add(e.prober.avoidable[owner])
	}
}
