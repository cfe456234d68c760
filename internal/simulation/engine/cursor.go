package engine

import (
	"slices"
	"sort"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/nodesplit"
	"github.com/availsim/availsim/sim/events"
)

// cursor walks a replication along the timeline.
//
// If all demand can be met with every demand at its highest over some window, and every supply and
// edge at its lowest, then it can be met at each step of the window. So one solve can cover many steps.
type cursor struct {
	*timeline
	dispatcher *dispatch.Dispatcher
	// varies is false if there is only one step.
	varies bool
	// step is the current one, with its index, its end, and the start of its cycle.
	step      *step
	index     int
	end, base events.Time
	factors   []float64

	// coverable is set if meeting all demand leaves nothing to record; skipping if that may be used now.
	coverable, skipping bool
	// worst holds the factors that cover all time, and worstDemand their demand.
	worst       []float64
	worstDemand float64
	flatDemand  float64
	// window is the length to try next. It is 0 after an event, to try all time first.
	window, shortestStep events.Time
}

func newCursor(t *timeline, d *dispatch.Dispatcher, coverable bool) cursor {
	c := cursor{
		timeline: t, dispatcher: d, varies: t.length() > 1, coverable: coverable,
		factors: t.newFactors(), worst: t.newFactors(), shortestStep: events.Longest,
	}
	for _, a := range t.net.OfRole(nodesplit.Demand) {
		if t.net.Study.Nodes[t.net.Arcs[a].Owner].Profile == model.None {
			c.flatDemand += t.net.Wanted(a, c.factors)
		}
	}
	for _, i := range t.used {
		c.shortestStep = min(c.shortestStep, t.net.Study.Profiles[i].Step)
	}
	c.worstDemand = c.envelope(0, t.cycle(), c.worst)
	return c
}

func (c *cursor) start(maySkip bool) {
	c.skipping, c.window = c.coverable && maySkip, 0
	c.index, c.base, c.step, c.end = 0, 0, &c.steps[0], c.steps[1].start
	c.apply(0, c.dispatcher, c.factors)
}

// disturb notes that the network has changed.
func (c *cursor) disturb() { c.window = 0 }

func (c *cursor) classes() []float64 {
	if c.byClass == nil {
		return nil
	}
	return c.byClass[c.index*c.timeline.classes:][:c.timeline.classes]
}

// enter moves forward to the step that holds now, and returns its end. The warm-up is part of the first step.
func (c *cursor) enter(now events.Time) events.Time {
	if now >= c.end {
		if c.index++; now != c.end || c.index == c.length() {
			c.base = now - now%c.cycle()
			c.index = sort.Search(c.length(), func(i int) bool { return c.base+c.steps[i+1].start > now })
		}
		c.step, c.end = &c.steps[c.index], c.base+c.steps[c.index+1].start
	}
	c.apply(c.index, c.dispatcher, c.factors)
	return c.end
}

// skipCovered returns a moment, from now to until, up to which all demand is sure to be met.
// The window shrinks after each miss and grows after each hit, so a run of shortfalls wastes few solves.
func (c *cursor) skipCovered(now, until events.Time) events.Time {
	switch {
	case !c.skipping:
		return now
	case now < 0:
		return until
	case c.window == 0:
		if c.meets(c.worst, worstSetting, c.worstDemand) {
			return until
		}
		c.window = until - now
	}
	for c.window = min(c.window, until-now); c.window >= 4*c.shortestStep; c.window /= 2 {
		if end := now + c.window; c.meets(c.factors, dispatch.Unnamed, c.envelope(now, end, c.factors)) {
			c.window *= 2
			return end
		}
	}
	c.window += c.shortestStep / 2
	c.window = max(c.window, 1)
	return now
}

func (c *cursor) meets(factors []float64, setting dispatch.Setting, demand float64) bool {
	c.dispatcher.SetFactors(factors, setting)
	return float64(c.dispatcher.Outcome().Throughput()) == demand
}

// envelope sets factors to the worst over a span, and returns the demand under them.
func (c *cursor) envelope(from, to events.Time, factors []float64) float64 {
	demand := c.flatDemand
	for _, i := range c.used {
		p := &c.net.Study.Profiles[i]
		first, count := valueAt(p, from), int(min((to-1)/p.Step-from/p.Step+1, events.Time(len(p.In(0)))))
		head := p.In(0)[first:min(first+count, len(p.In(0)))]
		low, high := slices.Min(head), slices.Max(head)
		if wrapped := p.In(0)[:count-len(head)]; len(wrapped) > 0 {
			low, high = min(low, slices.Min(wrapped)), max(high, slices.Max(wrapped))
		}
		factors[2*i], factors[2*i+1] = low, high
		for _, a := range c.net.OfFactor(2*i + 1) {
			demand += c.net.Wanted(a, factors)
		}
	}
	return demand
}
