package engine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/plant"
)

const (
	// The pilot's replications are numbered apart, so choosing on them biases nothing.
	firstPilot = 1 << 60
	// One candidate in so many is chosen for its time down, which is what holds up crews and spares.
	candidatesPerIdler   = 4
	replicationsPerPilot = 12
)

// planReruns chooses what to rerun, and how often. The first caller plays the pilot, on its own runner.
func (sim *Simulation) planReruns(ctx context.Context, r *Runner) (*rerunPlan, error) {
	sim.pilot.Lock()
	defer sim.pilot.Unlock()
	if sim.pilot.plan != nil {
		return sim.pilot.plan, nil
	}
	plan, couplings := &rerunPlan{}, sim.Study.Couplings()
	for i, owner := range sim.culprits {
		if sim.Study.Reruns > 0 && needsRerun(couplings, sim.Study, owner) {
			plan.culprits = append(plan.culprits, i)
		}
	}
	if len(plan.culprits) > sim.Study.Reruns {
		loss, down, err := r.rankingPilot(ctx)
		if err != nil {
			return nil, err
		}
		plan.culprits = sim.leading(plan.culprits, loss, down)
	}
	if len(plan.culprits) > 0 && sim.Study.Replications > leadingReruns {
		if err := r.chooseStrides(ctx, plan); err != nil {
			return nil, err
		}
	}
	sim.pilot.plan = plan
	return plan, nil
}

// playPilot calls observe after each of the pilot's replications.
func (r *Runner) playPilot(ctx context.Context, method blameMethod, observe func()) error {
	const work, fewest, most = 1 << 20, 2, 256
	replications := r.sim.Study.Replications
	if r.sim.hasEpisodes() { // its reruns cost so little that the pilot would be most of their work
		replications /= replicationsPerPilot
	}
	for replication := range max(fewest, min(int(work/r.sim.workPerReplication()), replications, most)) {
		if err := r.replicate(ctx, firstPilot+replication, plant.Nothing, method); err != nil {
			return err
		}
		r.plant.Finish(nil)
		observe()
	}
	return nil
}

// rankingPilot probes with the stores bypassed, since what drains a store causes the loss that comes later.
func (r *Runner) rankingPilot(ctx context.Context) (loss, down []float64, err error) {
	loss, down = make([]float64, len(r.sim.culprits)), make([]float64, len(r.sim.culprits))
	r.stores.bypassed = true
	defer func() { r.stores.bypassed = false }()
	return loss, down, r.playPilot(ctx, byProbe, func() {
		for i, owner := range r.sim.culprits {
			loss[i] += r.blame.avoidable[owner]
			down[i] += r.plant.Ledger.Accounts[owner].Down.Hours()
		}
	})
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

// chooseStrides looks at more replications for a culprit that is seldom a suspect, so that each costs about the same.
func (r *Runner) chooseStrides(ctx context.Context, plan *rerunPlan) error {
	played, suspected := 1.0, slices.Repeat([]float64{1}, len(plan.culprits))
	err := r.playPilot(ctx, noBlame, func() {
		played++
		for place, i := range plan.culprits {
			if r.tally.lossy() && r.wasDown(i) {
				suspected[place]++
			}
		}
	})
	for _, times := range suspected {
		plan.strides = append(plan.strides, 1<<int(max(math.Round(math.Log2(longestStride*times/played)), 0)))
	}
	return err
}
