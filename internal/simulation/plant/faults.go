package plant

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// faults widens the members of a mode that is a fault: to all that it trips until it is isolated, and otherwise to its section.
// Each mode has a timer, which is due at its isolation, and is otherwise Never.
type faults struct {
	// These are by mode. A law is nil unless the mode trips its zone.
	switchTimes []reliability.Law
	streams     []reliability.Stream
	keys        []uint64

	protection *model.Protection
	modes      *modes
	firstTimer int
}

func addFaults(p *Plant) {
	s, count := p.study, len(p.study.Modes)
	if s.Protection == nil {
		return
	}
	f := &faults{switchTimes: make([]reliability.Law, count), streams: make([]reliability.Stream, count), keys: make([]uint64, count), protection: s.Protection, modes: &p.modes}
	f.firstTimer, p.causes.reach = p.agenda.addTimers(f, count), make([][]model.Owner, count)
	for m := range s.Modes {
		mode := &s.Modes[m]
		if s.IsFault(mode) {
			p.causes.reach[m] = f.section(m)
			p.causes.share(f.section(m)...)
		}
		if s.Trips(mode) {
			kind, id := s.Identify(mode.Owner)
			f.switchTimes[m], f.keys[m] = s.Protection.SwitchTimeOf(mode.Owner), reliability.Key("switch_time", kind, id, mode.ID)
			p.causes.share(s.Protection.Tripped(mode.Owner)...)
		}
	}
	p.modes.faults, p.mechanisms = f, append(p.mechanisms, f)
}

func (f *faults) section(m int) []model.Owner {
	return f.protection.Sections.SetOf(f.modes.clocks[m].owner)
}

func (f *faults) start(replication uint64) {
	for m, law := range f.switchTimes {
		if law != nil {
			f.streams[m].Start(f.keys[m], replication)
			f.modes.causes.reach[m] = f.section(m)
		}
	}
}

func (f *faults) save(s *snapshot.Snapshot) {
	snapshot.Slice(s, &f.streams)
	snapshot.Slice(s, &f.modes.causes.reach)
}

// isSwitching reports a failed mode that is yet to be isolated.
func (f *faults) isSwitching(m int) bool {
	return f != nil && f.modes.agenda.due[f.firstTimer+m] != events.Never
}

// trip is for a mode that is about to fail.
func (f *faults) trip(m int) {
	if a := f.modes.agenda; f.switchTimes[m] != nil {
		f.modes.causes.reach[m] = f.protection.Tripped(f.modes.clocks[m].owner)
		a.set(f.firstTimer+m, a.now+f.streams[m].Draw(f.switchTimes[m]))
	}
}

// clear is for a mode whose failure has just ended.
func (f *faults) clear(m int) {
	if f.isSwitching(m) {
		f.modes.agenda.cancel(f.firstTimer + m)
		f.modes.causes.reach[m] = f.section(m)
	}
}

func (f *faults) fire(m int) {
	ms := f.modes
	ms.agenda.cancel(f.firstTimer + m)
	ms.agenda.origin = ms.clocks[m].owner
	ms.causes.narrow(m, f.section(m))
	ms.log.mode("isolated", m)
}
