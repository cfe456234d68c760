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
	ms.paused = paused
	ms.holdAgeing(modeSpan{0, ms.of(ms.study.GroupOwner(0)).first}, paused, model.Always)
}

// holdAgeing adds or removes one reason why some modes do not age. It passes over those whose `while` is exempt, or later.
func (ms *modes) holdAgeing(span modeSpan, held bool, exempt model.Ageing) {
	for m := span.first; m < span.end; m++ {
		if options := ms.study.Modes[m].Custom; options == nil || options.While < exempt {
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
	return ms.paces.of(ms.study.Modes[m].Pace).between(ms.agenda.now, ms.agenda.queue.Due(m))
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
		r := &ageingRule{modes: &p.modes, mode: m, ages: func() bool { return !p.causes.isStopped(c, 0) }}
		if member, inSet := p.standbyMembers[c]; while == model.OnStandby {
			r.ages = func() bool { return inSet && member.isStandingBy() }
		}
		r.settler = p.agenda.addSettler(r, lastRank)
		p.causes.watch(r.settler, c)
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
