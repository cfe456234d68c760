package plant

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// ramp holds a component at a share for a while after the last cause that stopped it has ended. Its timer is the end of that.
type ramp struct {
	passive
	*model.Ramp
	plant        *Plant
	component    model.Owner
	timer, cause int
	wasStopped   bool
	key          uint64
	stream       reliability.Stream
}

func (p *Plant) addRamps() {
	after := map[model.Owner]int{}
	for _, n := range p.needs {
		for _, c := range n.Members {
			after[c] = n.rank
		}
	}
	for _, c := range p.study.Ramped() {
		kind, id := p.study.Identify(c)
		r := &ramp{Ramp: p.study.Part(c).Ramp, plant: p, component: c, key: reliability.Key("ramp_up", kind, id)}
		r.timer, r.cause, p.ramps = p.enlist(r, 1), p.addCause(rampingUp, c, c), append(p.ramps, r)
		p.addSettler(r, max(after[c], crewRank)+1, c)
	}
}

func (r *ramp) start(replication uint64) {
	r.stream.Start(r.key, replication)
	r.wasStopped = r.plant.isStopped(r.component, rampingUp)
}

func (r *ramp) isUnderWay() bool { return r.plant.imposed[r.cause] < 1 }

func (r *ramp) settle() {
	p := r.plant
	stopped := p.isStopped(r.component, rampingUp)
	switch {
	case stopped && r.isUnderWay():
		r.end("ramp_cancelled")
	case !stopped && r.wasStopped:
		p.queue.Set(r.timer, p.now+r.stream.Draw(r.Duration))
		p.began[r.cause] = p.now
		p.impose(r.cause, r.Remaining)
		p.log("ramp_start", r.component)
	}
	r.wasStopped = stopped
}

func (r *ramp) fire(int) { r.end("ramp_end") }

func (r *ramp) end(event string) {
	r.plant.queue.Set(r.timer, events.Never)
	r.plant.impose(r.cause, 1)
	r.plant.log(event, r.component)
}
