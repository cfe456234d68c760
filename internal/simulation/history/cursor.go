package history

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/network/screen"
	"github.com/availsim/availsim/internal/network/timeline"
	"github.com/availsim/availsim/sim/events"
)

// cursor walks a replication along its timeline, and keeps the dispatcher at its step. It falls behind while steps are passed over.
type cursor struct {
	// The timeline is that of its step: the year's, or the warm-up's.
	*timeline.Timeline
	year, warmup *timeline.Timeline
	// varies is false if there is only one step in all.
	varies bool
	// step is the last that it entered, with its index and the moment at which it ends.
	step  *timeline.Step
	index int
	end   events.Time

	net     *dispatch.Dispatcher
	factors []float64
	// prover is nil unless steps may be passed over.
	prover *screen.Prover
}

func newCursor(s *Setup, net *dispatch.Dispatcher) cursor {
	c := cursor{net: net, factors: s.Years[0].NewFactors()}
	if s.screen != nil {
		c.prover = s.screen.NewProver(net.Shares())
	}
	return c
}

func (c *cursor) start(year, warmup *timeline.Timeline) {
	c.year, c.warmup, c.varies = year, warmup, len(year.Steps) > 1 || warmup != year
	c.moveTo(year, 0, 0)
	c.end = -events.Longest // so that it enters the right step, wherever the pass begins
}

func (c *cursor) save(s *snapshot.Snapshot) {
	snapshot.Value(s, c)
	s.OnRestore(func() { c.show(c.index) })
}

// moveTo goes to a step of the cycle that starts at base.
func (c *cursor) moveTo(t *timeline.Timeline, base events.Time, index int) {
	c.Timeline, c.index, c.step, c.end = t, index, &t.Steps[index], base+t.Steps[index].End
	c.show(index)
}

// show gives the dispatcher the factors of a step.
func (c *cursor) show(index int) {
	c.FillStep(index, c.factors)
	c.net.SetFactors(c.factors, dispatch.Unnamed+dispatch.Setting(1+c.First+index))
}

// enter moves forward to the step that holds now, and returns its end.
func (c *cursor) enter(now events.Time) events.Time {
	if now >= c.end {
		c.moveTo(c.locate(now))
	}
	return c.end
}

// locate returns a moment's timeline, the start of its cycle, and its step.
func (c *cursor) locate(now events.Time) (t *timeline.Timeline, base events.Time, index int) {
	t = c.year
	if now < 0 {
		t = c.warmup
	}
	if now < 0 || now >= t.Length() {
		base = now - model.Modulo(now, t.Length())
	}
	return t, base, t.IndexAt(now - base)
}

// metUntil returns a moment, from now to until, up to which supply alone is sure to meet all demand. Time 0 must not lie between them.
func (c *cursor) metUntil(now, until events.Time) events.Time {
	for now < until {
		t, base, from := c.locate(now)
		to := len(t.Steps)
		if until-base < t.Length() {
			to = t.IndexAt(until-base-1) + 1
		}
		switch unproved := c.prover.MetUntil(t.First+from, t.First+to) - t.First; {
		case unproved == from:
			return now
		case unproved < to:
			return base + t.Steps[unproved].Start
		case to-from == len(t.Steps):
			return until // every later cycle is the same
		}
		now = base + t.Steps[to-1].End
	}
	return until
}
