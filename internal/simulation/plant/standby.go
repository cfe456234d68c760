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

func (p *Plant) addStandby(spec *model.Standby, rank int) {
	b := &standby{Standby: spec, plant: p}
	b.timers = p.enlist(b, len(spec.Members))
	p.sets = append(p.sets, b)
	p.addSettler(b, rank, spec.Members...)
	for _, c := range spec.Members {
		kind, id := p.study.Identify(c)
		b.units = append(b.units, unit{
			component: c, modes: p.modesOf(c), cause: p.addCause(standingBy, model.None, c), key: reliability.Key("standby", spec.ID, kind, id),
		})
	}
	for i, c := range spec.Members {
		p.units[c] = &b.units[i]
	}
}

// begin runs the leading members that no need stops.
func (b *standby) begin(replication uint64) {
	lacking := b.Duty
	for i := range b.units {
		u := &b.units[i]
		u.stream.Start(u.key, replication)
		if u.duty = running; lacking == 0 || b.seemsStopped(u) {
			b.assign(i, standing, "")
		} else {
			lacking--
		}
	}
}

func (b *standby) settle() {
	p, onDuty := b.plant, 0
	for i := range b.units {
		switch u := &b.units[i]; {
		case u.duty == standing:
		case b.seemsStopped(u):
			p.queue.Set(b.timers+i, events.Never)
			b.assign(i, standing, "standby_stop")
		default:
			onDuty++
		}
	}
	for i := 0; i < len(b.units) && onDuty < b.Duty; i++ {
		if u := &b.units[i]; u.duty == standing && !b.seemsStopped(u) {
			onDuty++
			p.queue.Set(b.timers+i, p.now+u.stream.Draw(b.SwitchTime))
			b.assign(i, starting, "standby_start")
		}
	}
	b.markMissed()
}

// seemsStopped takes no notice of hidden failures.
func (b *standby) seemsStopped(u *unit) bool { return b.plant.isStopped(u.component, unnoticed) }

// markMissed marks the stopped members of a set that is running short. Made whole, they would run.
func (b *standby) markMissed() {
	lacking := b.Duty
	for i := range b.units {
		if b.units[i].duty == running {
			lacking--
		}
	}
	for i := range b.units {
		b.plant.lifted[b.units[i].cause] = lacking > 0 && b.seemsStopped(&b.units[i])
	}
}

// fire ends a start, which finds any hidden failure. If it fails by a mode that leaves a share, the member runs at that share.
func (b *standby) fire(i int) {
	p, u := b.plant, &b.units[i]
	p.queue.Set(b.timers+i, events.Never)
	if p.reveal(u.component); b.seemsStopped(u) {
		return // stopped at this very instant, or found to be; settle takes it off duty
	}
	if u.stream.Uniform() < b.StartFailure && !p.isSpared(u.component) && !p.clocks[u.modes.first].failed {
		p.failEarly(u.modes.first, "start_failure")
		p.reveal(u.component)
	}
	if b.seemsStopped(u) {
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
		p.holdAgeing(u.modes, !runs, model.OnStandby)
	}
	p.notify(u.component)
	if u.duty = next; event != "" {
		p.log(event, u.component)
	}
}
