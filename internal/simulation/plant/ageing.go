package plant

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// Pause stops or resumes the ageing of every node and edge, from the given moment. Groups age on.
// A change costs O(modes).
func (p *Plant) Pause(paused bool, now events.Time) {
	if paused == p.paused {
		return
	}
	p.paused, p.now = paused, now
	first, _ := p.study.ModeRange(p.study.GroupOwner(0))
	p.holdAgeing(modeSpan{0, first}, paused, model.Always)
}

// modeSpan is a run of modes, as a rule those of one component.
type modeSpan struct{ first, end int }

func (p *Plant) modesOf(c model.Owner) modeSpan {
	first, end := p.study.ModeRange(c)
	return modeSpan{first, end}
}

// holdAgeing adds or removes one reason why some modes do not age. It passes over those whose `while` is exempt, or later.
func (p *Plant) holdAgeing(modes modeSpan, held bool, exempt model.Ageing) {
	for m := modes.first; m < modes.end; m++ {
		if h := p.study.Modes[m].Habits; h == nil || h.While < exempt {
			p.hold(m, held)
		}
	}
}

// hold leaves a repair to go on.
func (p *Plant) hold(m int, held bool) {
	if held {
		p.holds[m]++
	} else {
		p.holds[m]--
	}
	c := &p.clocks[m]
	switch c.held = p.holds[m] > 0; {
	case c.failed || p.isSpared(c.owner):
	case held && p.holds[m] == 1:
		p.lifeLeft[m] = p.lifeToGo(m)
		p.queue.Set(m, events.Never)
	case !c.held:
		p.queue.Set(m, p.endOfLife(m, p.lifeLeft[m]))
	}
}

// lifeToGo is for a mode that is ageing.
func (p *Plant) lifeToGo(m int) events.Time {
	return p.paceOf(p.study.Modes[m].Pace).between(p.now, p.queue.Due(m))
}

// ageingWatch holds a mode that ages only while its component runs, or only while it stands by.
type ageingWatch struct {
	passive
	plant     *Plant
	mode      int
	onStandby bool
	// unit is nil if the component is in no standby set.
	unit    *unit
	holding bool
}

func (p *Plant) addAgeingWatches() {
	for m := range p.study.Modes {
		mode := &p.study.Modes[m]
		if while := mode.Behaviour().While; while == model.WhileRunning || while == model.OnStandby {
			w := &ageingWatch{plant: p, mode: m, onStandby: while == model.OnStandby, unit: p.units[mode.Owner]}
			p.enlist(w, 0)
			p.addSettler(w, lastRank, mode.Owner)
		}
	}
}

func (w *ageingWatch) start(uint64) {
	w.holding = false
	w.settle()
}

func (w *ageingWatch) settle() {
	p := w.plant
	ages := !p.isStopped(p.clocks[w.mode].owner, 0)
	if w.onStandby {
		ages = w.unit != nil && (w.unit.duty == starting || w.unit.duty == standing && ages)
	}
	if ages == w.holding {
		w.holding = !ages
		p.hold(w.mode, w.holding)
	}
}
