package plant

import "github.com/availsim/availsim/sim/events"

// Pause stops or resumes the ageing of every node and edge, from the given moment. Groups age on.
// A change costs O(modes).
func (p *Plant) Pause(paused bool, now events.Time) {
	if paused == p.paused {
		return
	}
	p.paused, p.now = paused, now
	first, _ := p.study.ModeRange(p.study.GroupOwner(0))
	p.holdAgeing(modeSpan{0, first}, paused)
}

// modeSpan is a run of modes, as a rule those of one component.
type modeSpan struct{ first, end int }

// holdAgeing adds or removes one reason why some modes do not age. Repairs go on regardless.
func (p *Plant) holdAgeing(modes modeSpan, held bool) {
	for m := modes.first; m < modes.end; m++ {
		c := &p.clocks[m]
		if held {
			p.holds[m]++
		} else {
			p.holds[m]--
		}
		switch c.held = p.holds[m] > 0; {
		case c.failed || p.isSpared(c.owner):
		case held && p.holds[m] == 1:
			p.lifeLeft[m] = p.paceOf(p.study.Modes[m].Pace).between(p.now, p.queue.Due(m))
			p.queue.Set(m, events.Never)
		case !c.held:
			p.queue.Set(m, p.endOfLife(m, p.lifeLeft[m]))
		}
	}
}
