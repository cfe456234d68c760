package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/availsim/availsim/internal/model"
	"github.com/availsim/availsim/internal/reliability"
	"github.com/availsim/availsim/internal/stats"
)

const (
	// The leading replications are all rerun, and after them one in so many.
	leadingReruns, replicationsPerRerun = 200, 32
	// The pilot's replications are numbered apart, so choosing on them biases nothing.
	firstPilot = 1 << 60
	// One candidate in so many is chosen for its time down, which is what holds up crews and spares.
	candidatesPerIdler = 4
)

// needsRerun reports whether a probe would miss part of a culprit's effect.
// Maintenance alone leaves failures independent of each other, so then only the tasks need one.
func needsRerun(couplings []string, s *model.Study, owner model.Owner) bool {
	return owner >= s.MaintenanceOwner(0) || len(couplings) > min(len(s.Maintenance), 1)
}

// rerunCandidates returns the culprits to rerun. The first caller plays the pilot, on its own runner.
func (sim *Simulation) rerunCandidates(ctx context.Context, r *Runner) ([]int, error) {
	sim.pilot.Lock()
	defer sim.pilot.Unlock()
	if sim.pilot.done {
		return sim.pilot.candidates, nil
	}
	var candidates []int
	couplings := sim.Study.Couplings()
	for i, owner := range sim.culprits {
		if sim.Study.Reruns > 0 && needsRerun(couplings, sim.Study, owner) {
			candidates = append(candidates, i)
		}
	}
	if len(candidates) > sim.Study.Reruns {
		loss, down, err := r.runPilot(ctx)
		if err != nil {
			return nil, err
		}
		candidates = sim.leading(candidates, loss, down)
	}
	sim.pilot.candidates, sim.pilot.done = candidates, true
	return candidates, nil
}

// runPilot probes with the stores bypassed, since what drains a store causes the loss that comes later.
func (r *Runner) runPilot(ctx context.Context) (loss, down []float64, err error) {
	const work, fewest, most = 1 << 20, 2, 256
	sim := r.sim
	loss, down = make([]float64, len(sim.culprits)), make([]float64, len(sim.culprits))
	r.stores.bypassed = true
	defer func() { r.stores.bypassed = false }()
	for replication := range max(fewest, min(int(work/sim.workPerReplication()), sim.Study.Replications, most)) {
		r.levels.Reset()
		if err := r.replicate(ctx, firstPilot+replication, reliability.Nothing, byProbe); err != nil {
			return nil, nil, err
		}
		r.plant.Finish(nil)
		for i, owner := range sim.culprits {
			loss[i] += r.blame.avoidable[owner]
			down[i] += r.plant.Ledger.Accounts[owner].Down.Hours()
		}
	}
	return loss, down, nil
}

func (sim *Simulation) leading(candidates []int, loss, down []float64) []int {
	s := sim.Study
	slices.SortStableFunc(candidates, func(a, b int) int { return cmp.Or(cmp.Compare(loss[b], loss[a]), cmp.Compare(down[b], down[a])) })
	byLoss := s.Reruns - s.Reruns/candidatesPerIdler
	for _, i := range candidates[byLoss:] {
		owner := sim.culprits[i]
		holdsOthersUp := slices.ContainsFunc(s.ModesOf(owner), func(m model.Mode) bool { return m.Crew != model.None || m.Spare != model.None })
		if !holdsOthersUp {
			down[i] = 0
		}
	}
	slices.SortStableFunc(candidates[byLoss:], func(a, b int) int { return cmp.Compare(down[b], down[a]) })
	return slices.Sorted(slices.Values(candidates[:s.Reruns]))
}

// rerun returns the replication's gap with each candidate spared in turn, or nil if it is not one to rerun.
func (r *Runner) rerun(ctx context.Context, replication int, candidates []int) ([]stats.Sum, error) {
	if replication >= leadingReruns && replication%replicationsPerRerun != 0 {
		return nil, nil
	}
	var gaps []stats.Sum
	for _, i := range candidates {
		r.levels.Reset()
		if err := r.replicate(ctx, replication, r.sim.culprits[i], noBlame); err != nil {
			return nil, err
		}
		gaps = append(gaps, last(r.tally.gaps))
	}
	return gaps, nil
}
