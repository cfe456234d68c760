package plant

import (
	"github.com/availsim/availsim/internal/base/snapshot"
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

// task is planned maintenance on all of a row's members, or on one if they are staggered.
// A start that finds the last one unfinished is skipped.
type task struct {
	// round is the number of the next start.
	round  int
	stream reliability.Stream

	*model.Maintenance
	modes         *modes
	owner         model.Owner
	timers, cause int
	members       []model.Owner
	memberModes   []modeSpan
	// place is that of its first member in the row.
	place int
	key   uint64
}

func addTasks(p *Plant) {
	taken := make([]int, len(p.study.Maintenance))
	for id, cause := range p.causes.of(model.UsesMaintenance) {
		t := &task{Maintenance: &p.study.Maintenance[cause.Row], modes: &p.modes, owner: cause.Owner, cause: id, members: cause.Members, place: taken[cause.Row]}
		taken[cause.Row] += len(t.members)
		t.timers, t.key = p.agenda.addTimers(t, taskTimers), reliability.Key(model.KindMaintenance, t.ID)
		if t.place > 0 {
			kind, member := p.study.Identify(t.members[0])
			t.key = reliability.Key(model.KindMaintenance, t.ID, kind, member)
		}
		for _, c := range t.members {
			t.memberModes = append(t.memberModes, p.modes.of(c))
		}
		p.mechanisms = append(p.mechanisms, t)
	}
}

func (t *task) start(replication uint64) {
	t.stream.Start(t.key, replication)
	t.round = 0
	if !t.modes.isSuppressed(t.owner) {
		t.schedule()
	}
}

func (t *task) save(s *snapshot.Snapshot) { snapshot.Value(s, t) }

func (t *task) schedule() {
	t.modes.agenda.set(t.timers+taskBegins, t.modes.study.StartOf(t.Maintenance, t.round)+events.Time(t.place)*t.Stagger)
	t.round++
}

func (t *task) fire(timer int) {
	if timer == taskEnds {
		t.end()
		return
	}
	t.schedule()
	if t.modes.agenda.queue.Due(t.timers+taskEnds) == events.Never {
		t.begin()
	}
}

func (t *task) begin() {
	ms := t.modes
	ms.agenda.set(t.timers+taskEnds, ms.agenda.now+t.stream.Draw(t.Duration))
	ms.ledger.begin(t.owner, ms.agenda.now, int64(1-min(t.place, 1))) // a staggered round counts once
	ms.causes.begin(t.cause)
	t.holdAgeing(true)
	t.log("maintenance_start")
}

func (t *task) end() {
	ms := t.modes
	ms.agenda.cancel(t.timers + taskEnds)
	ms.ledger.end(t.owner, ms.agenda.now)
	if t.Renews {
		for _, span := range t.memberModes {
			ms.renew(span)
		}
	}
	ms.causes.end(t.cause)
	t.holdAgeing(false)
	t.log("maintenance_end")
	if t.Inspects {
		for _, c := range t.members {
			ms.repairs.reveal(c)
		}
	}
}

func (t *task) holdAgeing(held bool) {
	if t.Remaining == 0 {
		for _, span := range t.memberModes {
			t.modes.holdAgeing(span, held, model.Always)
		}
	}
}

func (t *task) log(event string) {
	h := Happening{Event: event, Kind: model.KindMaintenance, ID: t.ID}
	if t.Stagger > 0 {
		_, h.Mode = t.modes.study.Identify(t.members[0])
	}
	t.modes.log.add(h)
}
