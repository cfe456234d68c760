package importance

import "context"

// The leading replications are all looked at, and after them one in a stride, which is a power of two.
const leadingReruns, longestStride = 200, 32

// rerunPlan lists the items to rerun. It has a stride for each if the run goes past the leading replications.
type rerunPlan struct{ items, strides []int }

func (e *Estimator) wasDown(item int) bool { return e.history.View().RecordOf(e.Items[item]).WasDown }

// Rerun plays the replication just added again, with each planned item suppressed in turn. That overwrites it.
//
// Suppressing one that was never down regains exactly nothing, at no cost. One that was down in a replication with a loss
// is rerun. With no loss there is seldom a difference, so those are rerun only at the longest stride, and weighted up to match.
func (e *Estimator) Rerun(ctx context.Context, sums Sums) error {
	replication, lossy := e.history.View().Replication(), e.history.IsLossy()
	e.wereDown = e.wereDown[:0]
	for _, item := range e.plan.items {
		e.wereDown = append(e.wereDown, e.wasDown(item))
	}
	for place, item := range e.plan.items {
		stride, rerunEvery := 1, 1
		if replication >= leadingReruns {
			stride, rerunEvery = e.plan.strides[place], longestStride
		}
		if lossy {
			rerunEvery = stride
		}
		if replication%stride != 0 {
			continue
		}
		regained := 0.0
		if e.wereDown[place] && replication%rerunEvery == 0 {
			sum, err := e.history.Rerun(ctx, e.Items[item])
			if err != nil {
				return err
			}
			regained = sum.Float() * float64(rerunEvery/stride)
		}
		sums.Regained[place].Add(regained)
	}
	return nil
}
