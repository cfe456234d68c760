package reliability

import (
	"math/rand/v2"

	"github.com/availsim/availsim/internal/events"
	"github.com/availsim/availsim/internal/law"
	"github.com/availsim/availsim/internal/model"
	"github.com/availsim/availsim/internal/stream"
)

// clock is all that an ordinary failure or repair touches, within one cache line.
// A mode's timer is its next failure, or the end of its repair; while it waits or does not age, it is Never.
type clock struct {
	stream stream.Stream
	// meanUp and meanDown are in ticks, and are 0 unless that time is plainly exponential.
	meanUp, meanDown float64
	remaining        float64
	// ahead is the next exponential draw, if both times are exponential. It is made one event
	// early, so that the processor can work it out while the queue moves on.
	ahead float64
	owner model.Owner
	// holds counts the reasons why it is not ageing.
	holds  int32
	failed bool
	// alone is set if nothing else acts on its component, and queues if it needs a crew or a spare.
	alone, queues bool
}

type modeClocks struct {
	clocks []clock
	keys   []uint64
	// lifeLeft is the time to failure of each mode that is up but not ageing.
	lifeLeft []events.Time
	// scratch serves the draws that take more than one random number.
	scratch     stream.Stream
	scratchRand *rand.Rand
}

func (p *Plant) addModes() {
	modes := p.study.Modes
	p.clocks, p.lifeLeft, p.scratchRand = make([]clock, len(modes)), make([]events.Time, len(modes)), rand.New(&p.scratch)
	p.keys = make([]uint64, len(modes))
	p.reserveCauses(len(modes))
	for i := range modes {
		m := &modes[i]
		kind, id := p.study.Identify(m.Owner)
		p.clocks[i] = clock{
			meanUp: exponentialTicks(m.Failure), remaining: m.Remaining,
			owner: m.Owner, queues: m.Crew != model.None || m.Spare != model.None,
		}
		if m.Delay == nil {
			p.clocks[i].meanDown = exponentialTicks(m.Repair)
		}
		p.keys[i] = stream.Key(kind, id, m.ID)
		p.addCause(m.Owner, false)
	}
}

func exponentialTicks(l law.Law) float64 {
	mean, _ := l.(law.Exponential)
	return float64(mean) * float64(events.Hour)
}

func draw(l law.Law, s *stream.Stream) events.Time {
	if l == nil {
		return 0
	}
	return events.FromHours(l.Quantile(s.Uniform()))
}

func (c *clock) exponential() float64 {
	x := c.ahead
	if x == 0 {
		x = c.stream.Exponential()
	}
	if c.meanUp > 0 && c.meanDown > 0 {
		c.ahead = c.stream.Exponential()
	}
	return x
}

func (p *Plant) drawLife(m int) events.Time {
	c := &p.clocks[m]
	if c.meanUp > 0 {
		return events.FromTicks(c.meanUp * c.exponential())
	}
	return draw(p.study.Modes[m].Failure, &c.stream)
}

func (p *Plant) drawRepair(m int) events.Time {
	c := &p.clocks[m]
	if c.meanDown > 0 {
		return events.FromTicks(c.meanDown * c.exponential())
	}
	return draw(p.study.Modes[m].Delay, &c.stream) + draw(p.study.Modes[m].Repair, &c.stream)
}

func (p *Plant) startModes(replication uint64) {
	for m := range p.clocks {
		c := &p.clocks[m]
		c.stream.Start(p.keys[m], replication)
		c.failed, c.holds, c.ahead = false, 0, 0
		switch {
		case p.isSpared(c.owner):
			p.queue.Load(m, events.Never)
		case p.study.SteadyStart:
			p.queue.Load(m, p.now+p.drawStationary(m))
		default:
			p.queue.Load(m, p.now+p.drawLife(m))
		}
	}
}

// drawStationary puts a mode in the state that it has at a moment chosen at random in an endless
// history, and returns the time left in that state: a uniform part of the interval that spans the moment.
func (p *Plant) drawStationary(m int) events.Time {
	c, mode := &p.clocks[m], &p.study.Modes[m]
	failed := c.stream.Uniform() < mode.Unavailability()
	if failed {
		p.setFailed(m, true)
		p.Ledger.begin(c.owner, p.now, 0)
	}
	switch {
	case !failed && c.meanUp > 0:
		return p.drawLife(m)
	case failed && c.meanDown > 0:
		return p.drawRepair(m)
	}
	p.scratch.Start(c.stream.Uint64(), 0)
	spanning, other := mode.Failure, law.Law(nil)
	if failed {
		// Of the delay and the repair, the moment falls in one, which it biases; the other is as usual.
		if spanning, other = mode.Repair, mode.Delay; p.scratch.Uniform()*mode.MeanDown() < law.MeanOf(mode.Delay) {
			spanning, other = other, spanning
		}
	}
	hours := spanning.Spanning(p.scratchRand) + draw(other, &p.scratch).Hours()
	return events.FromHours(hours * p.scratch.Uniform())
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
	if !c.queues {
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
	if c.queues && p.study.Modes[m].Crew != model.None {
		p.crews[p.study.Modes[m].Crew].release()
	}
}

// renew gives a mode that is not failed a new life.
func (p *Plant) renew(m int) {
	life := p.drawLife(m)
	if p.clocks[m].holds == 0 {
		p.queue.Set(m, p.now+life)
	} else {
		p.lifeLeft[m] = life
		p.queue.Set(m, events.Never)
	}
}

func (p *Plant) setFailed(m int, failed bool) {
	c, share := &p.clocks[m], 1.0
	if c.failed = failed; failed {
		share = c.remaining
	}
	if c.alone {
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
