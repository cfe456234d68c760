package plant

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// roster writes the script of the modes that have a crew. Where the first to come is served first, a failure already
// says when its repair will begin and end, and so when the mode fails next. Only the failures need a queue.
type roster struct {
	crewed   State
	failures events.Queue
	// repairedAt is the end of each mode's repair, until that is written. It is otherwise Never.
	repairedAt []events.Time
	// free is, per crew, when each of its places has done all that it has been given.
	free [][]events.Time
}

// fitsRoster reports a mode whose time down is just a wait for a plain crew, and a repair.
// Times of no length would make the order of service at one instant depend on the queue.
func (p *Plant) fitsRoster(mode *model.Mode) bool {
	const negligible = 1e-6
	if mode.Crew == model.None || mode.Spare != model.None || mode.Delay != nil || mode.Habits != nil {
		return false
	}
	c := p.crews[mode.Crew]
	return c.settler == model.None && c.pace == nil && events.FromHours(min(mode.Failure.Quantile(negligible), mode.Repair.Quantile(negligible))) > 0
}

func (p *Plant) newRoster(crewed State) roster {
	r := roster{crewed: crewed, failures: events.NewQueue(len(p.clocks)), repairedAt: make([]events.Time, len(p.clocks))}
	for _, c := range p.crews {
		r.free = append(r.free, make([]events.Time, min(c.Size, len(p.clocks))))
	}
	return r
}

// openRoster takes over the repairs that are under way and those that wait, and leaves the crews idle.
func (s *Script) openRoster() {
	p := s.plant
	for _, free := range s.free {
		clear(free)
	}
	for m := range p.clocks {
		due := p.queue.Due(m)
		s.repairedAt[m] = events.Never
		if s.failures.Load(m, events.Never); s.crewed>>m&1 == 0 || due == events.Never {
			continue
		}
		if c := &p.clocks[m]; c.failed {
			number := p.study.Modes[m].Crew
			crew := p.crews[number]
			crew.busy, crew.worked = crew.busy-1, crew.worked+float64(measured(crew.since, min(due, p.study.Horizon)))
			s.free[number][crew.busy], s.repairedAt[m] = due, due
			due += p.drawLife(m, c)
		}
		s.failures.Load(m, due)
		p.queue.Load(m, events.Never)
	}
	s.failures.Rebuild()
	for _, crew := range p.crews {
		for _, w := range crew.line.waiting {
			s.assign(w.mode, w.since)
		}
		crew.line.waiting = crew.line.waiting[:0]
	}
}

// assign gives a failure to the first place in its crew that is free.
func (s *Script) assign(m int, failedAt events.Time) {
	p, horizon := s.plant, s.plant.study.Horizon
	c, number := &p.clocks[m], p.study.Modes[m].Crew
	crew, free, place := p.crews[number], s.free[number], 0
	for i := 1; i < len(free); i++ {
		if free[i] < free[place] {
			place = i
		}
	}
	_, work := p.drawRepair(m, c)
	begins := min(max(failedAt, free[place]), horizon)
	ends := begins + work
	crew.line.count(waiter{since: failedAt}, begins)
	crew.worked += float64(min(ends, horizon) - begins)
	free[place], s.repairedAt[m], s.failedAt[m] = ends, ends, failedAt
	s.failures.Set(m, ends+p.drawLife(m, c))
}

func (s *Script) writeRoster() {
	for m := range s.repairedAt {
		s.writeRepair(m)
	}
	for m, at := s.failures.Next(); at < s.end; m, at = s.failures.Next() {
		s.written = append(s.written, Flip(at-s.start)<<modeBits|Flip(m))
		s.plant.Ledger.Accounts[s.Owners[m]].Failures++
		s.assign(m, at)
		s.writeRepair(m)
	}
}

func (s *Script) writeRepair(m int) {
	if at := s.repairedAt[m]; at < s.end {
		s.written, s.repairedAt[m] = append(s.written, Flip(at-s.start)<<modeBits|Flip(m)), events.Never
		s.plant.Ledger.Accounts[s.Owners[m]].Down += measured(s.failedAt[m], at)
	}
}

// showJobs sets the stages: each crew is at work on the failures that came first.
func (s *Script) showJobs(state State) {
	p := s.plant
	var modes [1 << modeBits]uint8
	failed := modes[:0]
	for left := uint64(state & s.crewed); left != 0; left &= left - 1 {
		failed = append(failed, uint8(bits.TrailingZeros64(left)))
	}
	slices.SortStableFunc(failed, func(a, b uint8) int { return cmp.Compare(s.since[a], s.since[b]) })
	for _, m := range failed {
		crew := p.crews[p.study.Modes[m].Crew]
		if p.jobs[m] = (job{stage: Delay, delayEnds: s.since[m]}); crew.busy >= crew.Size {
			p.jobs[m].stage = WaitingForCrew
		}
		crew.busy++
	}
	for _, crew := range p.crews {
		crew.busy = 0
	}
}
