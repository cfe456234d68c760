package plant

import (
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
	// queues is set if it needs a crew or a spare.
	queues
	// paced is set if its life is used up at the pace of a profile.
	paced
)

type modeClocks struct {
	clocks []clock
	keys   []uint64
	// holds counts the reasons why each mode is not ageing.
	holds []int32
	// lifeLeft is the time to failure of each mode that is up but not ageing.
	lifeLeft []events.Time
}

func (p *Plant) addModes() {
	modes := p.study.Modes
	p.clocks, p.lifeLeft, p.keys = make([]clock, len(modes)), make([]events.Time, len(modes)), make([]uint64, len(modes))
	p.holds = make([]int32, len(modes))
	p.reserveCauses(len(modes))
	for i := range modes {
		m := &modes[i]
		p.clocks[i] = clock{Process: reliability.NewProcess(&m.Mode), remaining: m.Remaining, owner: m.Owner}
		if m.Crew != model.None || m.Spare != model.None {
			p.clocks[i].traits |= queues
		}
		if m.Pace != model.None {
			p.clocks[i].traits |= paced
		}
		kind, id := p.study.Identify(m.Owner)
		p.keys[i] = reliability.Key(kind, id, m.ID)
		p.addCause(m.Owner, false)
	}
}

func (p *Plant) drawRepair(m int) events.Time {
	delay, work := p.clocks[m].Repair()
	return delay + work
}

func (p *Plant) startModes(replication uint64) {
	for m := range p.clocks {
		c := &p.clocks[m]
		c.Start(p.keys[m], replication)
		c.failed, c.held, p.holds[m] = false, false, 0
		switch {
		case p.isSpared(c.owner):
			p.queue.Load(m, events.Never)
		case p.study.SteadyStart:
			p.queue.Load(m, p.now+p.drawStationary(m))
		default:
			p.queue.Load(m, p.endOfLife(m, c.Life()))
		}
	}
}

func (p *Plant) drawStationary(m int) events.Time {
	failed, left := p.clocks[m].Stationary()
	if failed {
		p.setFailed(m, true)
		p.Ledger.begin(p.clocks[m].owner, p.now, 0)
	}
	return left
}

func (p *Plant) fireMode(m int) {
	if p.clocks[m].failed {
		p.endRepair(m)
	} else {
		p.fail(m, "failure")
	}
}

// fail starts a mode on its way: to a spare, then to a crew, then through the repair.
func (p *Plant) fail(m int, event string) {
	c := &p.clocks[m]
	p.setFailed(m, true)
	p.Ledger.begin(c.owner, p.now, 1)
	p.logMode(event, m)
	if c.traits&queues == 0 {
		p.queue.Set(m, p.now+p.drawRepair(m))
		return
	}
	p.queue.Set(m, events.Never)
	if spare := p.study.Modes[m].Spare; spare != model.None {
		p.stocks[spare].request(m)
	} else {
		p.seekCrew(m)
	}
}

func (p *Plant) seekCrew(m int) {
	if crew := p.study.Modes[m].Crew; crew != model.None {
		p.crews[crew].request(m)
	} else {
		p.beginRepair(m)
	}
}

func (p *Plant) beginRepair(m int) {
	p.logMode("repair_start", m)
	p.queue.Set(m, p.now+p.drawRepair(m))
}

func (p *Plant) endRepair(m int) {
	c := &p.clocks[m]
	p.setFailed(m, false)
	p.Ledger.end(c.owner, p.now)
	p.logMode("repair", m)
	p.renew(m)
	if c.traits&queues != 0 && p.study.Modes[m].Crew != model.None {
		p.crews[p.study.Modes[m].Crew].release()
	}
}

// renew gives a mode that is not failed a new life.
func (p *Plant) renew(m int) {
	life := p.clocks[m].Life()
	if !p.clocks[m].held {
		p.queue.Set(m, p.endOfLife(m, life))
	} else {
		p.lifeLeft[m] = life
		p.queue.Set(m, events.Never)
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
