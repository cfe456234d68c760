package plant

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// modeSpan is a run of modes, as a rule those of one component.
type modeSpan struct{ first, end int }

func (ms *modes) of(c model.Owner) modeSpan {
	first, end := ms.study.ModeRange(c)
	return modeSpan{first, end}
}

func (ms *modes) pause(paused bool) {
	ms.paused, ms.agenda.inBulk = paused, true
	ms.holdAgeing(modeSpan{0, ms.of(ms.study.GroupOwner(0)).first}, paused, model.Always)
	ms.agenda.rebuild()
}

// holdAgeing adds or removes one reason why some modes do not age. It passes over those whose `while` is exempt, or later.
func (ms *modes) holdAgeing(span modeSpan, held bool, exempt model.Ageing) {
	for m := span.first; m < span.end; m++ {
		if ms.clocks[m].while < exempt {
			ms.hold(m, held)
		}
	}
}

// hold adds or removes one reason why a mode does not age. A repair goes on regardless.
func (ms *modes) hold(m int, held bool) {
	if held {
		ms.holds[m]++
	} else {
		ms.holds[m]--
	}
	c := &ms.clocks[m]
	wasHeld := c.held
	c.held = ms.holds[m] > 0
	switch {
	case c.held == wasHeld || c.failed || ms.isSuppressed(c.owner):
	case c.held:
		ms.setLife(m, ms.lifeToGo(m))
	default:
		ms.setLife(m, ms.lifeLeft[m])
	}
}

// lifeToGo is for a mode whose timer is its next failure.
func (ms *modes) lifeToGo(m int) events.Time {
	if ms.clocks[m].traits&paced == 0 {
		return ms.agenda.due[m] - ms.agenda.now
	}
	return ms.paces.of(ms.study.Modes[m].Pace).between(ms.agenda.now, ms.agenda.due[m])
}

// ageingRule holds a mode that ages only while its component runs, or only while it stands by.
type ageingRule struct {
	holding bool

	modes   *modes
	mode    int
	settler settlerID
	ages    func() bool
}

func addAgeingRules(p *Plant) {
	for m := range p.study.Modes {
		c, while := p.study.Modes[m].Owner, p.study.Modes[m].Options().While
		if while != model.WhileRunning && while != model.OnStandby {
			continue
		}
		const anyStop = knownStops | hiddenStops | rampStops
		r := &ageingRule{modes: &p.modes, mode: m, ages: func() bool { return !p.causes.isStopped(c, anyStop) }}
		r.settler = p.agenda.addSettler(r, lastRank)
		p.causes.watch(c, anyStop, func(bool) { p.agenda.wake(r.settler) })
		switch isUnstopped := r.ages; {
		case while == model.WhileRunning:
		case p.standbyMembers == nil || p.standbyMembers[c].set == nil:
			r.ages = func() bool { return false }
		default:
			member := p.standbyMembers[c]
			r.ages = func() bool { return member.role() == model.Starting || member.role() == model.Reserve && isUnstopped() }
			state := &member.set.members[member.place]
			state.onRole = append(state.onRole, r.settler)
		}
		p.mechanisms = append(p.mechanisms, r)
	}
}

func (r *ageingRule) start(uint64) {
	r.holding = false
	r.modes.agenda.wake(r.settler)
}

func (r *ageingRule) save(s *snapshot.Snapshot) { snapshot.Value(s, &r.holding) }

func (r *ageingRule) settle() {
	if holding := !r.ages(); holding != r.holding {
		r.holding = holding
		r.modes.hold(r.mode, holding)
	}
}
