package plant

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// A task's timers. One that ends just as it is due again ends first.
const (
	taskEnds = iota
	taskBegins
	taskTimers
)

// task is planned maintenance. A start that finds the last one unfinished is skipped.
type task struct {
	passive
	*model.Maintenance
	plant         *Plant
	owner         model.Owner
	timers, cause int
	// due counts the starts that have been due.
	due    int
	modes  []modeSpan
	stream reliability.Stream
}

func (p *Plant) addTask(i int) {
	t := &task{Maintenance: &p.study.Maintenance[i], plant: p, owner: p.study.MaintenanceOwner(i)}
	t.timers, t.cause = p.enlist(t, taskTimers), p.addCause(t.owner, false)
	for _, c := range t.Members {
		first, end := p.study.ModeRange(c)
		t.modes = append(t.modes, modeSpan{first, end})
	}
}

func (t *task) start(replication uint64) {
	t.stream.Start(reliability.Key(model.KindMaintenance, t.ID), replication)
	if t.due = 0; !t.plant.isSpared(t.owner) {
		t.plant.queue.Set(t.timers+taskBegins, t.First)
	}
}

func (t *task) fire(timer int) {
	p := t.plant
	if timer == taskEnds {
		t.end()
		return
	}
	t.due++
	p.queue.Set(t.timers+taskBegins, p.study.StartOf(t.Maintenance, t.due))
	if p.queue.Due(t.timers+taskEnds) == events.Never {
		p.queue.Set(t.timers+taskEnds, p.now+t.stream.Draw(t.Duration))
		p.Ledger.begin(t.owner, p.now, 1)
		t.apply("maintenance_start", t.Remaining, true)
	}
}

func (t *task) end() {
	p := t.plant
	p.queue.Set(t.timers+taskEnds, events.Never)
	p.Ledger.end(t.owner, p.now)
	for _, modes := range t.modes {
		for m := modes.first; m < modes.end && t.Renews; m++ {
			if c := &p.clocks[m]; !c.failed && !p.isSpared(c.owner) {
				p.renew(m)
			}
		}
	}
	t.apply("maintenance_end", 1, false)
}

func (t *task) apply(event string, share float64, held bool) {
	p := t.plant
	p.impose(t.cause, share)
	if t.Remaining == 0 {
		for _, modes := range t.modes {
			p.holdAgeing(modes, held)
		}
	}
	p.log(event, t.owner)
}
