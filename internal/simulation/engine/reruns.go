package engine

import (
	"context"
	"fmt"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/stats"
)

// The leading replications are all looked at, and after them one in a stride, which is a power of two.
const leadingReruns, longestStride = 200, 32

// rerunPlan lists the culprits to rerun. It has a stride for each if the run goes past the leading replications.
type rerunPlan struct{ culprits, strides []int }

// needsRerun reports whether a probe would miss part of a culprit's effect.
// Maintenance alone leaves failures independent of each other, so then only the tasks need one.
func needsRerun(couplings []string, s *model.Study, owner model.Owner) bool {
	return owner >= s.MaintenanceOwner(0) || len(couplings) > min(len(s.Maintenance), 1)
}

func (r *Runner) wasDown(culprit int) bool {
	return r.plant.Ledger.Accounts[r.sim.culprits[culprit]].WasDown()
}

// addReruns plays the replication just added again, sparing each planned culprit in turn.
//
// Sparing one that was never down regains exactly nothing, at no cost. One that was down in a replication with a loss
// is a suspect, and is rerun. With no loss there is seldom a difference, so those are rerun only at the longest stride,
// and weighted up to match.
func (r *Runner) addReruns(ctx context.Context, b *Block, plan *rerunPlan) error {
	replication, gap, lossy := b.First+b.Count-1, r.tally.gap(), r.tally.lossy()
	r.wereDown = r.wereDown[:0]
	for _, i := range plan.culprits {
		r.wereDown = append(r.wereDown, r.wasDown(i))
	}
	for place, i := range plan.culprits {
		stride, rerunEvery := 1, 1
		if replication >= leadingReruns {
			if stride, rerunEvery = plan.strides[place], longestStride; lossy {
				rerunEvery = stride
			}
		}
		if replication%stride != 0 {
			continue
		}
		regained := 0.0
		if r.wereDown[place] && replication%rerunEvery == 0 {
			sum, err := r.rerun(ctx, r.sim.culprits[i], gap)
			if err != nil {
				return err
			}
			regained = sum.Float() * float64(rerunEvery/stride)
		}
		b.Regained[place].Add(regained)
	}
	return nil
}

// rerun returns what the last history, whose loss was gap, regains if an owner is spared.
func (r *Runner) rerun(ctx context.Context, spared model.Owner, gap stats.Sum) (regained stats.Sum, err error) {
	inPart := r.episodes.bits != nil && spared < r.sim.Study.MaintenanceOwner(0)
	if inPart {
		if regained, err = r.replayEpisodes(ctx, spared); err != nil || !r.options.Verify {
			return regained, err
		}
	}
	if err := r.replicate(ctx, r.replication, spared, noBlame); err != nil {
		return regained, err
	}
	whole := gap.Minus(r.tally.gap())
	if inPart && whole != regained {
		r.fault = fmt.Errorf("a rerun of its episodes regains %g, and a whole one %g", regained.Float(), whole.Float())
	}
	return whole, r.check(ctx, r.sim.Study.Horizon)
}
