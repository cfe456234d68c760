package plant

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

type duty uint8

const (
	standing duty = iota
	starting
	running
)

// standby keeps some of its members running. A member's timer is the end of its start.
type standby struct {
	passive
	*model.Standby
	plant  *Plant
	timers int
	units  []unit
}

type unit struct {
	component model.Owner
	modes     modeSpan
	cause     int // in force unless it is running
	duty      duty
	key       uint64
	stream    reliability.Stream
}

func (p *Plant) addStandby(spec *model.Standby) {
	b := &standby{Standby: spec, plant: p}
	b.timers = p.enlist(b, len(spec.Members))
	for _, c := range spec.Members {
		first, end := p.study.ModeRange(c)
		kind, id := p.study.Identify(c)
		b.units = append(b.units, unit{
			component: c, modes: modeSpan{first, end}, cause: p.addCause(c, true), key: reliability.Key("standby", spec.ID, kind, id),
		})
	}
}

func (b *standby) start(replication uint64) {
	for i := range b.units {
		b.units[i].stream.Start(b.units[i].key, replication)
		if b.units[i].duty = running; i >= b.Duty {
			b.assign(i, standing, "")
		}
	}
}

func (b *standby) settle() {
	p, onDuty := b.plant, 0
	for i := range b.units {
		switch u := &b.units[i]; {
		case u.duty == standing:
		case p.isStopped(u.component):
			p.queue.Set(b.timers+i, events.Never)
			b.assign(i, standing, "standby_stop")
		default:
			onDuty++
		}
	}
	for i := 0; i < len(b.units) && onDuty < b.Duty; i++ {
		if u := &b.units[i]; u.duty == standing && !p.isStopped(u.component) {
			onDuty++
			p.queue.Set(b.timers+i, p.now+u.stream.Draw(b.SwitchTime))
			b.assign(i, starting, "standby_start")
		}
	}
	b.markMissed()
}

func (b *standby) markMissed() {
	lacking := b.Duty
	for i := range b.units {
		if b.units[i].duty == running {
			lacking--
		}
	}
	for i := range b.units {
		b.plant.missed[b.units[i].cause] = lacking > 0 && b.plant.isStopped(b.units[i].component)
	}
}

// fire ends a start. If it fails by a mode that leaves a share, the member runs at that share.
func (b *standby) fire(i int) {
	p, u := b.plant, &b.units[i]
	p.queue.Set(b.timers+i, events.Never)
	if p.isStopped(u.component) {
		return // stopped at this very instant; settle takes it off duty
	}
	if u.stream.Uniform() < b.StartFailure && !p.isSpared(u.component) && !p.clocks[u.modes.first].failed {
		p.fail(u.modes.first, "start_failure")
	}
	if p.isStopped(u.component) {
		b.assign(i, standing, "")
	} else {
		b.assign(i, running, "standby_run")
	}
}

func (b *standby) assign(i int, next duty, event string) {
	p, u := b.plant, &b.units[i]
	if runs := next == running; runs != (u.duty == running) {
		share := 0.0
		if runs {
			share = 1
		}
		p.impose(u.cause, share)
		p.holdAgeing(u.modes, !runs)
	}
	if u.duty = next; event != "" {
		p.log(event, u.component)
	}
}
