package engine

import (
	"fmt"
	"slices"

	"github.com/availsim/availsim/sim/events"
)

// skip passes over the time, from now to at most until, in which all demand is met and no store moves. It returns where that ends.
func (r *Runner) skip(now, until events.Time) events.Time {
	// Amid a shortfall, a proof is seldom worth trying before the next step.
	if !r.stores.atRest() || now == r.tally.lastShort && now < r.cursor.end {
		return now
	}
	met := r.cursor.metUntil(now, until)
	if met > now {
		if r.options.Verify {
			r.verifySkip(now, met)
		}
		r.stores.rest(now, met)
		if r.episodes.recording && !r.stores.allFull() {
			r.episodes.note(r, now, met)
		}
	}
	return met
}

// verifySkip solves every step that was passed over.
func (r *Runner) verifySkip(from, to events.Time) {
	for now := from; now < to && r.fault == nil; {
		end := r.cursor.enter(now)
		outcome := r.net.Outcome()
		moving := slices.ContainsFunc(outcome[r.net.Rates:][:len(r.stores.all)], func(rate int64) bool { return rate != 0 })
		if moving || outcome.Throughput() != r.cursor.step.met {
			r.fault = fmt.Errorf("hour %g was passed over as met, but its outcome is %v", now.Hours(), outcome)
		}
		now = end
	}
}
