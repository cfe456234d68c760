package plant

import "github.com/availsim/availsim/sim/events"

// lifeFrom draws a life from an age, and notes the age at which it ends.
func (p *Plant) lifeFrom(m int, age events.Time) events.Time {
	life := p.clocks[m].LifeAfter(age)
	p.ages[m] = min(age+life, events.Longest)
	return life
}

func (p *Plant) lifeAfterRepair(m int) events.Time {
	return p.lifeFrom(m, events.FromTicks((1-p.study.Modes[m].Habits.Restores)*float64(p.ages[m])))
}

// renew makes a mode as new, unless it is failed.
func (p *Plant) renew(m int) {
	switch c := &p.clocks[m]; {
	case c.failed || p.isSpared(c.owner):
	case c.traits&wears != 0:
		p.setLife(m, p.lifeFrom(m, 0))
	default:
		p.setLife(m, c.Life())
	}
}

// failEarly fails a mode before its life is used up, and so at a lesser age.
func (p *Plant) failEarly(m int, event string) {
	if c := &p.clocks[m]; c.traits&wears != 0 {
		left := p.lifeLeft[m]
		if !c.held {
			left = p.lifeToGo(m)
		}
		p.ages[m] = max(p.ages[m]-left, 0)
	}
	p.fail(m, event)
}
