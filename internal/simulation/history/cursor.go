package history

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/network/screen"
	"github.com/availsim/availsim/internal/network/timeline"
	"github.com/availsim/availsim/sim/events"
)

// cursor walks a replication along its timeline, and keeps the dispatcher at its step. It falls behind while steps are passed over.
type cursor struct {
	*timeline.Timeline
	// varies is false if there is only one step.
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

func (c *cursor) start(t *timeline.Timeline) {
	c.Timeline, c.varies = t, len(t.Steps) > 1
	c.moveTo(0, 0)
}

func (c *cursor) save(s *snapshot.Snapshot) {
	snapshot.Value(s, c)
	s.OnRestore(func() { c.show(c.index) })
}

// moveTo goes to a step of the cycle that starts at base.
func (c *cursor) moveTo(base events.Time, index int) {
	c.index, c.step, c.end = index, &c.Steps[index], base+c.Steps[index].End
	c.show(index)
}

// show gives the dispatcher the factors of a step.
func (c *cursor) show(index int) {
	c.FillStep(index, c.factors)
	c.net.SetFactors(c.factors, dispatch.Unnamed+dispatch.Setting(1+c.First+index))
}

// enter moves forward to the step that holds now, and returns its end. The warm-up is part of the first step.
func (c *cursor) enter(now events.Time) events.Time {
	if now >= c.end {
		c.moveTo(c.locate(now))
	}
	return c.end
}

// locate returns the start of a moment's cycle, and its step.
func (c *cursor) locate(now events.Time) (base events.Time, index int) {
	if now >= c.Length() {
		base = now - now%c.Length()
	}
	return base, c.IndexAt(max(now-base, 0))
}

// metUntil returns a moment, from now to until, up to which supply alone is sure to meet all demand.
func (c *cursor) metUntil(now, until events.Time) events.Time {
	for now < until {
		base, from := c.locate(now)
		to := len(c.Steps)
		if until-base < c.Length() {
			to = c.IndexAt(max(until-base-1, 0)) + 1
		}
		switch unproved := c.prover.MetUntil(c.First+from, c.First+to) - c.First; {
		case unproved == from:
			return now
		case unproved < to:
			return base + c.Steps[unproved].Start
		case to-from == len(c.Steps):
			return until // every later cycle is the same
		}
		now = base + c.Steps[to-1].End
	}
	return until
}
