package engine

import (
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/network/screen"
	"github.com/availsim/availsim/sim/events"
)

// cursor walks a replication along its timeline.
type cursor struct {
	*timeline
	dispatcher *dispatch.Dispatcher
	prover     *screen.Prover
	// varies is false if there is only one step. skipping is set if steps that are sure to be met may be passed over.
	varies, skipping bool

	// step is the current one, with its index, its end, and the start of its cycle.
	step      *step
	index     int
	end, base events.Time
	factors   []float64
}

func (c *cursor) start(t *timeline, skipping bool) {
	c.timeline, c.varies, c.skipping = t, t.length() > 1, skipping
	c.moveTo(0, 0)
}

func (c *cursor) moveTo(base events.Time, index int) {
	c.index, c.base, c.step, c.end = index, base, &c.steps[index], base+c.steps[index+1].start
	c.apply(index, c.dispatcher, c.factors)
}

func (c *cursor) classes() []float64 {
	if c.byClass == nil {
		return nil
	}
	return c.byClass[c.index*c.timeline.classes:][:c.timeline.classes]
}

// enter moves forward to the step that holds now, and returns its end. The warm-up is part of the first step.
func (c *cursor) enter(now events.Time) events.Time {
	if now >= c.end {
		c.moveTo(c.locate(now))
	}
	return c.end
}

func (c *cursor) locate(now events.Time) (base events.Time, index int) {
	if now >= c.cycle() {
		base = now - now%c.cycle()
	}
	return base, c.indexAt(max(now-base, 0))
}

// metUntil returns a moment, from now to until, up to which supply alone is sure to meet all demand.
func (c *cursor) metUntil(now, until events.Time) events.Time {
	for now < until {
		base, from := c.locate(now)
		to := c.length()
		if until-base < c.cycle() {
			to = c.indexAt(max(until-base-1, 0)) + 1
		}
		if reached := c.prover.MetUntil(c.first+from, c.first+to) - c.first; reached == from {
			return now
		} else if reached < to {
			return base + c.steps[reached].start
		}
		if now = base + c.steps[to].start; to-from == c.length() {
			break // every later cycle is the same
		}
	}
	return until
}
