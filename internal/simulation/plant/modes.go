package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// clock is all that an ordinary failure or repair touches, within one cache line.
// A mode's timer is its next failure, or the end of its repair; while it waits or does not age, it is Never.
type clock struct {
	reliability.Process
	remaining float64
	owner     model.Owner
	// held is set while there is some reason why it does not age.
	failed, held bool
	traits       traits
}

type traits uint8

const (
	// alone is set if nothing else acts on the mode's component.
	alone traits = 1 << iota
	// staged is set if there is more to its time down than one repair.
	staged
	// paced is set if its life is used up at the pace of a profile.
	paced
	// wears is set if a life may begin at an age above 0.
	wears
	// taped is set if its times come from a tape.
	taped
)

type modeClocks struct {
	clocks []clock
	keys   []uint64
	// holds counts the reasons why each mode is not ageing.
	holds []int32
	// firstMode is per owner that has any.
	firstMode []int32
	// jobs and ages exist if some mode is staged, or wears.
	jobs []job
	ages []events.Time
	// tapes exist if there are few modes.
	tapes []tape
	// lifeLeft is the time to failure of each mode that is up but not ageing.
	lifeLeft []events.Time
}

func (p *Plant) addModes() {
	modes := p.study.Modes
	p.clocks, p.lifeLeft, p.keys = make([]clock, len(modes)), make([]events.Time, len(modes)), make([]uint64, len(modes))
	p.holds = make([]int32, len(modes))
	p.ownerOf, p.kinds = make([]model.Owner, len(modes)), slices.Repeat([]causeKind{known}, len(modes))
	p.firstMode = make([]int32, p.study.Owners())
	for i := len(modes) - 1; i >= 0; i-- {
		m := &modes[i]
		p.firstMode[m.Owner] = int32(i)
		p.clocks[i] = clock{Process: reliability.NewProcess(&m.Mode), remaining: m.Remaining, owner: m.Owner}
		h := m.Behaviour()
		if m.Crew != model.None || m.Spare != model.None || m.Delay != nil || h.Hidden || h.InRepair != m.Remaining {
			if p.clocks[i].traits |= staged; p.jobs == nil {
				p.jobs = make([]job, len(modes))
			}
		}
		if h.Wears() {
			if p.clocks[i].traits |= wears; p.ages == nil {
				p.ages = make([]events.Time, len(modes))
			}
		}
		if m.Pace != model.None {
			p.clocks[i].traits |= paced
		}
		kind, id := p.study.Identify(m.Owner)
		p.keys[i], p.ownerOf[i] = reliability.Key(kind, id, m.ID), m.Owner
	}
}

func (p *Plant) startModes(replication uint64) {
	for m := range p.clocks {
		c := &p.clocks[m]
		if c.Start(p.keys[m], replication); c.traits&taped != 0 {
			p.tapes[m].start(replication)
		}
		c.failed, c.held, p.holds[m], p.kinds[m] = false, false, 0, known
		switch {
		case p.isSpared(c.owner):
			p.queue.Load(m, events.Never)
		case p.study.SteadyStart:
			p.queue.Load(m, p.now+p.drawStationary(m))
		case c.traits&wears != 0:
			p.queue.Load(m, p.endOfLife(m, p.lifeFrom(m, p.study.Modes[m].Habits.Age)))
		default:
			p.queue.Load(m, p.endOfLife(m, c.Life()))
		}
	}
}

func (p *Plant) drawStationary(m int) events.Time {
	failed, delay, left := p.clocks[m].Stationary()
	if failed {
		p.setFailed(m, true)
		if p.Ledger.begin(p.clocks[m].owner, p.now, 0); p.clocks[m].traits&staged != 0 {
			p.jobs[m] = job{Delay, p.now + delay, p.now + left}
		}
	}
	return left
}

// toggle is fireMode for a mode that is alone and is not staged, paced or wearing, while nobody listens. Most events are such.
func (p *Plant) toggle(m int, c *clock) {
	share, now, next := 1.0, p.now, events.Time(0)
	if c.failed = !c.failed; c.failed {
		p.Ledger.begin(c.owner, now, 1)
		share = c.remaining
		_, next = p.drawRepair(m, c)
	} else {
		p.Ledger.end(c.owner, now)
		next = p.drawLife(m, c)
	}
	p.imposed[m] = share
	p.setShare(c.owner, share)
	p.queue.Set(m, now+next)
}

func (p *Plant) fireMode(m int) {
	switch c := &p.clocks[m]; {
	case !c.failed:
		p.fail(m, "failure")
	case c.traits&staged != 0:
		p.fireJob(m)
	default:
		p.endRepair(m)
	}
}

func (p *Plant) fail(m int, event string) {
	c := &p.clocks[m]
	p.setFailed(m, true)
	if p.Ledger.begin(c.owner, p.now, 1); p.Began != nil {
		p.Began(m, p.now)
	}
	if p.logMode(event, m); c.traits&staged != 0 {
		p.openJob(m)
		return
	}
	_, work := p.drawRepair(m, c)
	p.queue.Set(m, p.now+work)
}

func (p *Plant) endRepair(m int) {
	c := &p.clocks[m]
	p.setFailed(m, false)
	p.Ledger.end(c.owner, p.now)
	switch p.logMode("repair", m); {
	case c.traits&wears != 0:
		p.setLife(m, p.lifeAfterRepair(m))
	case c.held || c.traits&paced != 0:
		p.setLife(m, p.drawLife(m, c))
	default:
		p.queue.Set(m, p.now+p.drawLife(m, c))
	}
}

// setLife is for a mode that is not failed.
func (p *Plant) setLife(m int, life events.Time) {
	if p.clocks[m].held {
		p.lifeLeft[m] = life
		p.queue.Set(m, events.Never)
	} else {
		p.queue.Set(m, p.endOfLife(m, life))
	}
}

// endOfLife returns when a mode that ages from now has used up some life.
func (p *Plant) endOfLife(m int, life events.Time) events.Time {
	if p.clocks[m].traits&paced == 0 {
		return p.now + life
	}
	return p.paceOf(p.study.Modes[m].Pace).after(p.now, life)
}

func (p *Plant) setFailed(m int, failed bool) {
	c, share := &p.clocks[m], 1.0
	if c.failed = failed; failed {
		share = c.remaining
	}
	if c.traits&alone != 0 {
		p.imposed[m] = share
		p.setShare(c.owner, share)
	} else {
		p.began[m] = p.now
		p.impose(m, share)
	}
}

// logMode is small enough to be inlined, so an untraced run pays one test for it.
func (p *Plant) logMode(event string, m int) {
	if p.Log != nil {
		p.logModeEvent(event, m)
	}
}

func (p *Plant) logModeEvent(event string, m int) {
	kind, id := p.study.Identify(p.clocks[m].owner)
	p.Log(Happening{event, kind, id, p.study.Modes[m].ID})
}

// LogFailed logs the modes that are failed now, with which a trace begins.
func (p *Plant) LogFailed() {
	for m := range p.clocks {
		if p.clocks[m].failed {
			p.logMode("failed_at_start", m)
		}
	}
}
