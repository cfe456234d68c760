package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// A shift's timers. One that ends just as it is due again ends first.
const (
	shiftEnds = iota
	shiftBegins
	shiftTimers
)

// shift is planned maintenance on all of a task's members, or on one if they are staggered.
// A start that finds the last one unfinished is skipped.
type shift struct {
	passive
	*model.Maintenance
	plant         *Plant
	owner         model.Owner
	timers, cause int
	members       []model.Owner
	modes         []modeSpan
	// place is that of its first member in the task. due counts the starts that have been due.
	place, due int
	key        uint64
	stream     reliability.Stream
}

func (p *Plant) addTask(i int) {
	task := &p.study.Maintenance[i]
	size := len(task.Members)
	if task.Stagger > 0 {
		size = 1
	}
	var shifts []*shift
	for members := range slices.Chunk(task.Members, size) {
		s := &shift{Maintenance: task, plant: p, owner: p.study.MaintenanceOwner(i), members: members, place: len(shifts)}
		if s.key = reliability.Key(model.KindMaintenance, task.ID); s.place > 0 {
			kind, id := p.study.Identify(members[0])
			s.key = reliability.Key(model.KindMaintenance, task.ID, kind, id)
		}
		s.timers, s.cause = p.enlist(s, shiftTimers), p.addCause(known, s.owner, members...)
		for _, c := range members {
			s.modes = append(s.modes, p.modesOf(c))
		}
		shifts = append(shifts, s)
	}
	p.shifts = append(p.shifts, shifts)
}

func (s *shift) start(replication uint64) {
	s.stream.Start(s.key, replication)
	if s.due = 0; !s.plant.isSpared(s.owner) {
		s.schedule()
	}
}

func (s *shift) schedule() {
	s.plant.queue.Set(s.timers+shiftBegins, s.plant.study.StartOf(s.Maintenance, s.due)+events.Time(s.place)*s.Stagger)
	s.due++
}

func (s *shift) isUnderWay() bool { return s.plant.queue.Due(s.timers+shiftEnds) != events.Never }

func (s *shift) fire(timer int) {
	p := s.plant
	if timer == shiftEnds {
		s.end()
		return
	}
	if s.schedule(); !s.isUnderWay() {
		p.queue.Set(s.timers+shiftEnds, p.now+s.stream.Draw(s.Duration))
		p.Ledger.begin(s.owner, p.now, int64(1-min(s.place, 1))) // a staggered round counts once
		if p.began[s.cause] = p.now; p.Began != nil && s.place == 0 {
			p.Began(len(p.clocks)+int(s.owner-p.study.MaintenanceOwner(0)), p.now)
		}
		s.apply("maintenance_start", s.Remaining, true)
	}
}

func (s *shift) end() {
	p := s.plant
	p.queue.Set(s.timers+shiftEnds, events.Never)
	p.Ledger.end(s.owner, p.now)
	for _, modes := range s.modes {
		for m := modes.first; m < modes.end && s.Renews; m++ {
			p.renew(m)
		}
	}
	s.apply("maintenance_end", 1, false)
	for i := 0; i < len(s.members) && s.Inspects; i++ {
		p.reveal(s.members[i])
	}
}

func (s *shift) apply(event string, share float64, held bool) {
	p := s.plant
	p.impose(s.cause, share)
	if s.Remaining == 0 {
		for _, modes := range s.modes {
			p.holdAgeing(modes, held, model.Always)
		}
	}
	if p.Log != nil {
		h := Happening{Event: event, Kind: model.KindMaintenance, ID: s.ID}
		if s.Stagger > 0 {
			_, h.Mode = p.study.Identify(s.members[0])
		}
		p.Log(h)
	}
}
