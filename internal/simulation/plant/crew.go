package plant

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// crew does a limited number of repairs at once.
type crew struct {
	passive
	*model.Crew
	plant *Plant
	line  line
	pace  *pace
	// settler is its number as one, or None if it takes each request as it comes.
	settler int32
	busy    int
	// worked is the sum of busy over the measured ticks up to since.
	worked float64
	since  events.Time
}

func (p *Plant) addCrew(spec *model.Crew, mixed bool) *crew {
	c := &crew{Crew: spec, plant: p, pace: p.paceOf(spec.Pace), settler: model.None}
	if p.enlist(c, 0); mixed {
		c.settler = p.addSettler(c, crewRank)
	}
	return c
}

func (c *crew) start(uint64) {
	c.line.clear()
	c.busy, c.worked, c.since = 0, 0, c.plant.now
}

func (c *crew) request(mode int) {
	if c.settler == model.None && c.busy < c.Size { // so nobody is waiting
		c.line.count(waiter{since: c.plant.now}, c.plant.now)
		c.take(mode)
		return
	}
	c.line.join(c.plant, mode)
	c.takeNext()
}

func (c *crew) release() {
	if c.addBusy(-1); len(c.line.waiting) > 0 {
		c.takeNext()
	}
}

func (c *crew) takeNext() {
	if c.settler == model.None {
		c.settle()
	} else {
		c.plant.wake(c.settler)
	}
}

func (c *crew) settle() {
	for c.busy < c.Size && len(c.line.waiting) > 0 {
		c.take(c.line.serve(c.plant.now))
	}
	c.line.logWaiting(c.plant, "wait_for_crew")
}

func (c *crew) take(mode int) {
	c.addBusy(1)
	c.plant.beginRepair(mode, c.pace)
}

func (c *crew) addBusy(change int) {
	c.worked += float64(c.busy) * float64(measured(c.since, c.plant.now))
	c.busy, c.since = c.busy+change, c.plant.now
}

// measure appends the utilisation and the mean wait.
func (c *crew) measure(metrics []float64) []float64 {
	c.addBusy(0)
	return append(metrics, c.worked/float64(c.Size)/float64(c.plant.now), c.line.close(c.plant.now))
}
