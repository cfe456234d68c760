package importance

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/history"
)

const (
	// The pilot's replications are numbered apart, so choosing on them biases nothing, and every shard chooses the same.
	firstPilot = 1 << 60
	// One item in so many is chosen for its time down, which is what holds up crews and spares.
	itemsPerResourceHolder = 4
	replicationsPerPilot   = 12
)

// planReruns chooses what to rerun, and how often.
func (e *Estimator) planReruns(ctx context.Context) (*rerunPlan, error) {
	s, plan := e.setup.Study, &rerunPlan{}
	for item := range e.Items {
		if s.Reruns > 0 && e.hasKnockOn(item) {
			plan.items = append(plan.items, item)
		}
	}
	if len(plan.items) > s.Reruns {
		loss, down, err := e.screen(ctx)
		if err != nil {
			return nil, err
		}
		plan.items = e.leading(plan.items, loss, down)
	}
	if len(plan.items) > 0 && s.Replications > leadingReruns {
		return plan, e.chooseStrides(ctx, plan)
	}
	return plan, nil
}

// pilotSize returns how many replications a pilot plays.
func (a *Analysis) pilotSize() int {
	const work, fewest, most = 1 << 20, 2, 256
	replications := a.setup.Study.Replications
	if a.setup.HasCheapReruns() { // or else the pilot would be most of their work
		replications /= replicationsPerPilot
	}
	return max(fewest, min(int(work/a.setup.WorkPerReplication()), replications, most))
}

// screen probes with the stores bypassed, since what drains a store causes the loss that comes later.
func (e *Estimator) screen(ctx context.Context) (loss, down []float64, err error) {
	loss, down = make([]float64, len(e.Items)), make([]float64, len(e.Items))
	for replication := range e.pilotSize() {
		pass := history.Pass{Purpose: history.PilotWithoutStores, Replication: firstPilot + replication}
		e.prober.observe(&pass, ByProbe)
		if err := e.history.Play(ctx, pass); err != nil {
			return nil, nil, err
		}
		for item, owner := range e.Items {
			loss[item] += e.prober.avoidable[owner]
			down[item] += e.history.View().RecordOf(owner).DownFor.Hours()
		}
	}
	return loss, down, nil
}

func (a *Analysis) leading(candidates []int, loss, down []float64) []int {
	s := a.setup.Study
	slices.SortStableFunc(candidates, func(a, b int) int { return cmp.Or(cmp.Compare(loss[b], loss[a]), cmp.Compare(down[b], down[a])) })
	rest := candidates[s.Reruns-s.Reruns/itemsPerResourceHolder:]
	for _, item := range rest {
		if !slices.ContainsFunc(s.ModesOf(a.Items[item]), func(m model.Mode) bool { return m.HoldsResources() }) {
			down[item] = 0
		}
	}
	slices.SortStableFunc(rest, func(a, b int) int { return cmp.Compare(down[b], down[a]) })
	return slices.Sorted(slices.Values(candidates[:s.Reruns]))
}

// chooseStrides looks at more replications for an item that is seldom down in one with a loss, so that each item costs about the same.
func (e *Estimator) chooseStrides(ctx context.Context, plan *rerunPlan) error {
	size, involved := e.pilotSize(), make([]int, len(plan.items))
	for replication := range size {
		if err := e.history.Play(ctx, history.Pass{Purpose: history.Pilot, Replication: firstPilot + replication}); err != nil {
			return err
		}
		for place, item := range plan.items {
			if e.history.IsLossy() && e.wasDown(item) {
				involved[place]++
			}
		}
	}
	for _, times := range involved {
		plan.strides = append(plan.strides, 1<<int(max(math.Round(math.Log2(longestStride*float64(times+1)/float64(size+1))), 0)))
	}
	return nil
}
