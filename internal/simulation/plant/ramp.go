package plant

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/reliability"
)

// ramp holds a component at a share for a while after the last cause that stopped it has ended. Its timer is the end of that.
type ramp struct {
	wasStopped, underWay bool
	stream               reliability.Stream

	duration     reliability.Law
	agenda       *agenda
	causes       *causes
	log          *logger
	component    model.Owner
	timer, cause int
	settler      settlerID
	key          uint64
}

func addRamps(p *Plant) {
	lastNeed := map[model.Owner]int{}
	for _, n := range p.needs {
		for _, c := range n.Members {
			lastNeed[c] = n.rank
		}
	}
	for id, cause := range p.causes.of(model.UsesRamps) {
		c := cause.Owner
		kind, name := p.study.Identify(c)
		r := &ramp{
			duration: p.study.Part(c).Ramp.Duration, agenda: &p.agenda, causes: &p.causes, log: &p.log,
			component: c, cause: id, key: reliability.Key("ramp_up", kind, name),
		}
		r.timer, r.settler = p.agenda.addTimers(r, 1), p.agenda.addSettler(r, max(lastNeed[c], crewRank)+1)
		p.causes.watch(c, knownStops|hiddenStops, func(bool) { r.agenda.wake(r.settler) })
		p.hasAftereffects = true
		p.mechanisms = append(p.mechanisms, r)
	}
}

func (r *ramp) start(replication uint64) {
	r.stream.Start(r.key, replication)
	r.wasStopped, r.underWay = false, false
	r.agenda.wake(r.settler)
}

func (r *ramp) save(s *snapshot.Snapshot) { snapshot.Value(s, r) }

func (r *ramp) settle() {
	stopped := r.causes.isStopped(r.component, knownStops|hiddenStops)
	switch {
	case stopped && r.underWay:
		r.end("ramp_cancelled")
	case !stopped && r.wasStopped:
		r.underWay = true
		r.agenda.set(r.timer, r.agenda.now+r.stream.Draw(r.duration))
		r.causes.begin(r.cause)
		r.log.owner("ramp_start", r.component)
	}
	r.wasStopped = stopped
}

func (r *ramp) fire(int) {
	r.agenda.origin = r.causes.states[r.cause].origin
	r.end("ramp_end")
}

func (r *ramp) end(event string) {
	r.underWay = false
	r.agenda.cancel(r.timer)
	r.causes.end(r.cause)
	r.log.owner(event, r.component)
}
