package history

import (
	"fmt"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// skipFeatures are those under which a step that supply meets in full, with no store moving, leaves nothing to record.
const skipFeatures = model.Monotone &^ model.UsesPausedAgeing

// skipMetSteps passes over the time, up to at most until, in which all demand is proved to be met and no store moves.
func (h *History) skipMetSteps(until events.Time) {
	amidShortfall := h.now == h.tally.lastMissEnd && h.now < h.cursor.end // where a proof is seldom worth trying before the next step
	if h.cursor.prover == nil || h.pass.Purpose == Traced || len(h.pass.Spans) > 0 || amidShortfall || !h.stores.atRest() {
		return
	}
	h.passOnShares()
	met := h.cursor.metUntil(h.now, until)
	if met == h.now {
		return
	}
	if h.verify {
		h.verifySkip(met)
	}
	h.stores.rest(h.now, met)
	if !h.stores.allFull() {
		h.episodes.note(h, met)
	}
	h.tally.skipped += met - h.now
	h.now = met
}

// verifySkip solves every step that is passed over.
func (h *History) verifySkip(until events.Time) {
	for now := h.now; now < until && h.fault == nil; {
		end := h.cursor.enter(now)
		outcome := h.net.Outcome()
		moving := slices.ContainsFunc(outcome[h.net.Rates:][:len(h.stores.all)], func(rate int64) bool { return rate != 0 })
		if moving || outcome.Throughput() != h.cursor.step.Met {
			h.fault = fmt.Errorf("hour %g was passed over as met, but its outcome is %v", now.Hours(), outcome)
		}
		now = end
	}
}
