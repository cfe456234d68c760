package plant

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// Stage is what a cause of loss is waiting on.
type Stage uint8

// The stages of a failed mode come first, in the order in which it meets them.
const (
	Undetected Stage = iota
	WaitingForSpare
	WaitingForCrew
	Delay
	Repair
	RampUp
	Planned
)

// job is the way of a staged mode from its failure: to being found, to a spare, to a crew, and through the delay and the repair.
type job struct {
	// stage stays Delay through the repair, unless the end of the delay changes the mode's share and so needs the timer.
	stage               Stage
	delayEnds, workEnds events.Time
}

func (p *Plant) openJob(m int) {
	if p.study.Modes[m].Behaviour().Hidden {
		p.jobs[m].stage, p.kinds[m] = Undetected, unnoticed
	} else {
		p.seekSpare(m)
	}
	if p.jobs[m].stage < Delay {
		p.queue.Set(m, events.Never)
	}
}

// reveal finds the hidden failures that act on a component.
func (p *Plant) reveal(c model.Owner) {
	for _, cause := range p.causesOf(c) {
		if m := int(cause); p.kinds[m] == unnoticed && p.clocks[m].failed {
			p.kinds[m] = known
			p.impose(m, p.imposed[m]) // so that standby sets take notice
			p.logMode("found", m)
			p.seekSpare(m)
		}
	}
}

func (p *Plant) seekSpare(m int) {
	if spare := p.study.Modes[m].Spare; spare != model.None {
		p.jobs[m].stage = WaitingForSpare
		p.stocks[spare].request(m)
	} else {
		p.seekCrew(m)
	}
}

func (p *Plant) seekCrew(m int) {
	if crew := p.study.Modes[m].Crew; crew != model.None {
		p.jobs[m].stage = WaitingForCrew
		p.crews[crew].request(m)
	} else {
		p.beginRepair(m, nil)
	}
}

func (p *Plant) beginRepair(m int, at *pace) {
	mode := &p.study.Modes[m]
	if mode.Crew != model.None || mode.Spare != model.None {
		p.logMode("repair_start", m)
	}
	delay, work := p.drawRepair(m, &p.clocks[m])
	j := job{Delay, at.after(p.now, delay), at.after(p.now, delay+work)}
	if p.jobs[m] = j; p.opensUp(m) {
		p.queue.Set(m, j.delayEnds)
	} else {
		p.queue.Set(m, j.workEnds)
	}
}

func (p *Plant) opensUp(m int) bool {
	mode := &p.study.Modes[m]
	return mode.Habits != nil && mode.Habits.InRepair != mode.Remaining
}

func (p *Plant) fireJob(m int) {
	if j := &p.jobs[m]; j.stage == Delay && p.opensUp(m) {
		j.stage = Repair
		p.impose(m, p.study.Modes[m].Habits.InRepair)
		p.logMode("delay_end", m)
		p.queue.Set(m, j.workEnds)
		return
	}
	p.endRepair(m)
	if crew := p.study.Modes[m].Crew; crew != model.None {
		p.crews[crew].release()
	}
}
