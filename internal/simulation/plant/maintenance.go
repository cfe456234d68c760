package plant

import (
	"sort"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// A task's timers. One that ends just as it is due again ends first.
const (
	taskEnds = iota
	taskBegins
	warmupRoundDue
	taskTimers
)

// task is planned maintenance on all of a row's members, or on one if they are staggered.
// A start that finds the last one unfinished is skipped.
type task struct {
	// round is the number of the next start. warmupRound is that of the next in the warm-up, and is negative while there is one.
	round, warmupRound int
	stream             reliability.Stream

	*model.Maintenance
	modes         *modes
	owner         model.Owner
	timers, cause int
	members       []model.Owner
	memberModes   []modeSpan
	// place is that of its first member in the row.
	place            int
	firstWarmupRound int
	key              uint64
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
		t.firstWarmupRound = t.findFirstWarmupRound()
		p.mechanisms = append(p.mechanisms, t)
	}
}

func (t *task) dueAt(round int) events.Time {
	return t.modes.study.StartOf(t.Maintenance, round) + events.Time(t.place)*t.Stagger
}

// findFirstWarmupRound returns 0 if there is none.
func (t *task) findFirstWarmupRound() int {
	s := t.modes.study
	if !s.RunsInWarmup(t.Maintenance) {
		return 0
	}
	most := int((t.dueAt(0)+s.Warmup)/t.Every) + 2 // a calendar's months are on the whole longer than their nominal length
	return -sort.Search(most, func(back int) bool { return t.dueAt(-back-1) < -s.Warmup })
}

func (t *task) start(replication uint64) {
	t.stream.Start(t.key, replication)
	t.round, t.warmupRound = 0, t.firstWarmupRound
	if !t.modes.isSuppressed(t.owner) {
		t.modes.agenda.set(t.timers+taskBegins, t.dueAt(0))
		t.scheduleWarmupRound()
	}
}

func (t *task) save(s *snapshot.Snapshot) { snapshot.Value(s, t) }

func (t *task) scheduleWarmupRound() {
	if t.warmupRound < 0 {
		t.modes.agenda.set(t.timers+warmupRoundDue, t.dueAt(t.warmupRound))
	} else {
		t.modes.agenda.cancel(t.timers + warmupRoundDue)
	}
}

func (t *task) fire(timer int) {
	t.modes.agenda.origin = t.owner
	switch timer {
	case taskEnds:
		t.end()
	case taskBegins:
		t.round++
		t.modes.agenda.set(t.timers+taskBegins, t.dueAt(t.round))
		if t.modes.agenda.due[t.timers+taskEnds] == events.Never {
			t.begin()
		}
	case warmupRoundDue:
		t.warmupRound++
		t.scheduleWarmupRound()
		t.doWarmupRound()
	}
}

// doWarmupRound takes no time and costs nothing, even for a staggered member whose turn comes after time 0.
func (t *task) doWarmupRound() {
	t.modes.ledger.begin(t.owner, t.modes.agenda.now, 0)
	t.modes.ledger.end(t.owner, t.modes.agenda.now)
	t.renew()
	t.inspect()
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
	t.renew()
	ms.causes.end(t.cause)
	t.holdAgeing(false)
	t.log("maintenance_end")
	t.inspect()
}

func (t *task) renew() {
	if t.Renews {
		for _, span := range t.memberModes {
			t.modes.renew(span)
		}
	}
}

func (t *task) inspect() {
	if t.Inspects {
		for _, c := range t.members {
			t.modes.repairs.reveal(c)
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
