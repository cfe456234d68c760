package plant

import "github.com/availsim/availsim/sim/events"

// drawLifeFrom draws what is left of a life at some age, and notes the age at which it ends.
func (ms *modes) drawLifeFrom(m int, age events.Time) events.Time {
	life := ms.clocks[m].LifeAfter(age)
	ms.endAges[m] = min(age+life, events.Longest)
	return life
}

func (ms *modes) drawLifeAfterRepair(m int) events.Time {
	return ms.drawLifeFrom(m, events.FromTicks((1-ms.study.Modes[m].Options().Restores)*float64(ms.endAges[m])))
}

// renew makes those of some modes that are not failed as new, and those that no repair would.
func (ms *modes) renew(span modeSpan) {
	for m := span.first; m < span.end; m++ {
		if ms.clocks[m].failed && ms.study.Modes[m].Options().NeverRepaired {
			origin := ms.agenda.origin
			ms.progress.cure(m)
			ms.agenda.origin = origin
		} else {
			ms.renewLife(m)
		}
	}
}

func (ms *modes) renewLife(m int) {
	switch c := &ms.clocks[m]; {
	case c.failed || ms.isSuppressed(c.owner):
	case c.traits&wears != 0:
		ms.setLife(m, ms.drawLifeFrom(m, 0))
	default:
		ms.setLife(m, c.Life())
	}
}

// failEarly fails a mode before its life is used up, and so at a lesser age. One that is failed or suppressed stays as it is.
// Of a family, it is the first that fails.
func (ms *modes) failEarly(m int, event string) {
	if ms.clocks[m].traits&progresses != 0 {
		m = ms.study.FirstOfFamily(m)
		if ms.progress.dormant[m] {
			return
		}
	}
	c := &ms.clocks[m]
	if c.failed || ms.isSuppressed(c.owner) {
		return
	}
	if c.traits&wears != 0 {
		left := ms.lifeLeft[m]
		if !c.held {
			left = ms.lifeToGo(m)
		}
		ms.endAges[m] = max(ms.endAges[m]-left, 0)
	}
	ms.fail(m, event)
}
