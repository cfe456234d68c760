package plant

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/reliability"
)

// standbySet keeps some of its members running. Member i has a timer, which is the end of its start,
// and a cause, which is in force unless it is running.
type standbySet struct {
	roles   []model.Role
	streams []reliability.Stream
	// running counts the members in that role. fresh is set until the first roles have been given.
	running int
	fresh   bool

	*model.Standby
	modes                  *modes
	settler                settlerID
	firstTimer, firstCause int
	keys                   []uint64
	memberModes            []modeSpan
}

// standbyMember is a place in a set.
type standbyMember struct {
	set   *standbySet
	place int
}

func addStandbySets(p *Plant) {
	ranks := make([]int, len(p.study.Standby))
	links, _ := p.study.Links()
	for _, l := range links {
		if !l.IsNeed {
			ranks[l.Index] = rankOf(l)
		}
	}
	p.standbyMembers = map[model.Owner]standbyMember{}
	var b *standbySet
	for id, cause := range p.causes.of(model.UsesStandby) {
		if spec := &p.study.Standby[cause.Row]; b == nil || b.Standby != spec {
			size := len(spec.Members)
			b = &standbySet{Standby: spec, modes: &p.modes, firstCause: id, roles: make([]model.Role, size), streams: make([]reliability.Stream, size)}
			b.firstTimer, b.settler = p.agenda.addTimers(b, size), p.agenda.addSettler(b, ranks[cause.Row])
			p.causes.watch(b.settler, spec.Members...)
			p.mechanisms = append(p.mechanisms, b)
		}
		c := cause.Members[0]
		kind, member := p.study.Identify(c)
		p.standbyMembers[c] = standbyMember{b, id - b.firstCause}
		b.keys, b.memberModes = append(b.keys, reliability.Key("standby", b.ID, kind, member)), append(b.memberModes, p.modes.of(c))
	}
}

func (b *standbySet) start(replication uint64) {
	for i := range b.streams {
		b.streams[i].Start(b.keys[i], replication)
	}
	b.fresh = true
	b.modes.agenda.wake(b.settler)
}

func (b *standbySet) save(s *snapshot.Snapshot) {
	snapshot.Value(s, b)
	snapshot.Slice(s, &b.roles)
	snapshot.Slice(s, &b.streams)
}

func (b *standbySet) settle() {
	if !b.fresh {
		b.Reassign(b.roles, b.seemsStopped, b.leave, b.call)
		return
	}
	b.AssignAfresh(b.roles, b.seemsStopped)
	b.fresh, b.running = false, len(b.roles)
	for i, role := range b.roles {
		if role != model.Running {
			b.setRunning(i, false)
		}
	}
}

// seemsStopped takes no notice of hidden failures.
func (b *standbySet) seemsStopped(i int) bool {
	return b.modes.causes.isStopped(b.Members[i], model.UsesHidden)
}

func (b *standbySet) leave(i int) {
	b.modes.agenda.cancel(b.firstTimer + i)
	b.assign(i, model.Reserve)
	b.modes.log.owner("standby_stop", b.Members[i])
}

func (b *standbySet) call(i int) {
	b.modes.agenda.set(b.firstTimer+i, b.modes.agenda.now+b.streams[i].Draw(b.SwitchTime))
	b.assign(i, model.Starting)
	b.modes.log.owner("standby_start", b.Members[i])
}

// fire ends a start, which finds any hidden failure. If it fails by a mode that leaves a share, the member runs at that share.
func (b *standbySet) fire(i int) {
	ms, c := b.modes, b.Members[i]
	ms.agenda.cancel(b.firstTimer + i)
	ms.repairs.reveal(c)
	if b.seemsStopped(i) {
		return // stopped at this very instant, or found to be; settle takes it off duty
	}
	if b.streams[i].Uniform() < b.StartFailure {
		ms.failEarly(b.memberModes[i].first, "start_failure")
		ms.repairs.reveal(c)
		if b.seemsStopped(i) {
			b.assign(i, model.Reserve)
			return
		}
	}
	b.assign(i, model.Running)
	ms.log.owner("standby_run", c)
}

func (b *standbySet) assign(i int, role model.Role) {
	if runs := role == model.Running; runs != (b.roles[i] == model.Running) {
		b.setRunning(i, runs)
	}
	b.roles[i] = role
	b.modes.causes.notify(b.Members[i])
}

func (b *standbySet) setRunning(i int, runs bool) {
	if runs {
		b.running++
		b.modes.causes.end(b.firstCause + i)
	} else {
		b.running--
		b.modes.causes.begin(b.firstCause + i)
	}
	b.modes.holdAgeing(b.memberModes[i], !runs, model.OnStandby)
}

// isStandingBy reports a member that is starting, or waits with nothing to stop it.
func (m standbyMember) isStandingBy() bool {
	role := m.set.roles[m.place]
	return role == model.Starting || role == model.Reserve && !m.set.modes.causes.isStopped(m.set.Members[m.place], 0)
}

// isMissed reports a stopped member of a set that is running short. Made whole, it would run.
func (m standbyMember) isMissed() bool {
	return m.set.running < m.set.Duty && m.set.seemsStopped(m.place)
}
