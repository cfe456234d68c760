package plant

import (
	"github.com/availsim/availsim/internal/base/bitset"
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/reliability"
)

// seenStops are those that a standby set takes notice of.
const seenStops = knownStops | rampStops

// standbySet keeps some of its members running. Member i has a timer, which is the end of its start,
// and a cause, which is in force unless it is running.
type standbySet struct {
	members []memberState
	// onDuty has the members that are starting or running, and stopped those that it knows to be so.
	onDuty, stopped bitset.Set
	// fresh is set until the first roles have been given.
	fresh bool

	*model.Standby
	modes                  *modes
	starting               *[]standbyMember
	settler                settlerID
	firstTimer, firstCause int
}

type memberState struct {
	role   model.Role
	stream reliability.Stream
	// While it is starting, origin is the owner whose failure or task called it, and it is (*starting)[place].
	origin model.Owner
	place  int

	key   uint64
	modes modeSpan
	// onRole lists the settlers that follow its role.
	onRole []settlerID
}

// standbyMember is a place in a set.
type standbyMember struct {
	set   *standbySet
	place int
}

func addStandbySets(p *Plant) {
	if len(p.study.Standby) == 0 {
		return
	}
	ranks := make([]int, len(p.study.Standby))
	links, _ := p.study.Links()
	for _, l := range links {
		if !l.IsNeed {
			ranks[l.Index] = rankOf(l)
		}
	}
	p.standbyMembers, p.hasAftereffects = make([]standbyMember, p.study.Components()), true
	var b *standbySet
	for id, cause := range p.causes.of(model.UsesStandby) {
		if spec := &p.study.Standby[cause.Row]; b == nil || b.Standby != spec {
			size := len(spec.Members)
			b = &standbySet{Standby: spec, modes: &p.modes, starting: &p.starting, firstCause: id, onDuty: bitset.New(size), stopped: bitset.New(size)}
			b.firstTimer, b.settler = p.agenda.addTimers(b, size), p.agenda.addSettler(b, ranks[cause.Row])
			p.mechanisms = append(p.mechanisms, b)
		}
		c, member := cause.Members[0], standbyMember{b, len(b.members)}
		kind, name := p.study.Identify(c)
		p.standbyMembers[c], b.members = member, append(b.members, memberState{key: reliability.Key("standby", b.ID, kind, name), modes: p.modes.of(c)})
		p.causes.watch(c, seenStops, member.hear)
	}
}

func (b *standbySet) start(replication uint64) {
	clear(b.onDuty)
	for i := range b.members {
		m := &b.members[i]
		m.stream.Start(m.key, replication)
		m.role = model.Running
		standbyMember{b, i}.hear(b.modes.causes.isStopped(b.Members[i], seenStops))
	}
	b.fresh, *b.starting = true, (*b.starting)[:0]
}

func (b *standbySet) save(s *snapshot.Snapshot) {
	snapshot.Value(s, &b.fresh)
	snapshot.Slice(s, &b.members)
	snapshot.Slice(s, (*[]uint64)(&b.onDuty))
	snapshot.Slice(s, (*[]uint64)(&b.stopped))
}

func (m standbyMember) hear(stopped bool) {
	if stopped {
		m.set.stopped.Add(m.place)
	} else {
		m.set.stopped.Remove(m.place)
	}
	m.set.modes.agenda.wake(m.set.settler)
}

func (b *standbySet) settle() {
	if !b.fresh {
		b.Reassign(b.onDuty, b.stopped, b.leave, b.call)
		return
	}
	b.fresh = false
	b.Reassign(b.onDuty, b.stopped, nil, func(int) {}) // the first on duty are running from the start
	for i := range b.members {
		if !b.onDuty.Has(i) {
			b.assign(i, model.Reserve)
		}
	}
}

func (b *standbySet) leave(i int) {
	b.modes.agenda.cancel(b.firstTimer + i)
	b.assign(i, model.Reserve)
	b.modes.log.owner("standby_stop", b.Members[i])
}

func (b *standbySet) call(i int) {
	a, m := b.modes.agenda, &b.members[i]
	a.set(b.firstTimer+i, a.now+m.stream.Draw(b.SwitchTime))
	m.origin = a.origin
	b.assign(i, model.Starting)
	b.modes.log.owner("standby_start", b.Members[i])
}

// fire ends a start, which finds any hidden failure. If it fails by a mode that leaves a share, the member runs at that share.
func (b *standbySet) fire(i int) {
	ms, m, c := b.modes, &b.members[i], b.Members[i]
	ms.agenda.origin = m.origin
	ms.agenda.cancel(b.firstTimer + i)
	ms.repairs.reveal(c)
	if b.stopped.Has(i) {
		return // stopped at this very instant, or found to be; settle takes it off duty
	}
	if m.stream.Uniform() < b.StartFailure {
		ms.failEarly(m.modes.first, "start_failure")
		ms.repairs.reveal(c)
		if b.stopped.Has(i) {
			b.onDuty.Remove(i)
			b.assign(i, model.Reserve)
			return
		}
	}
	b.assign(i, model.Running)
	ms.log.owner("standby_run", c)
}

func (b *standbySet) assign(i int, role model.Role) {
	ms, m, starting := b.modes, &b.members[i], *b.starting
	switch m.role {
	case model.Running:
		ms.causes.begin(b.firstCause + i)
		ms.holdAgeing(m.modes, true, model.OnStandby)
	case model.Starting:
		last := starting[len(starting)-1]
		starting[m.place], last.set.members[last.place].place = last, m.place
		*b.starting = starting[:len(starting)-1]
	default:
	}
	switch role {
	case model.Running:
		ms.causes.end(b.firstCause + i)
		ms.holdAgeing(m.modes, false, model.OnStandby)
	case model.Starting:
		m.place, *b.starting = len(*b.starting), append(*b.starting, standbyMember{b, i})
	default:
	}
	m.role = role
	for _, settler := range m.onRole {
		ms.agenda.wake(settler)
	}
}

func (m standbyMember) role() model.Role    { return m.set.members[m.place].role }
func (m standbyMember) origin() model.Owner { return m.set.members[m.place].origin }

// isMissed reports a stopped member of a set that has too few on duty. Made whole, it would run.
func (m standbyMember) isMissed() bool {
	return m.set.stopped.Has(m.place) && m.set.onDuty.Len() < m.set.Duty
}
