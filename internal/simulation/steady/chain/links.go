package chain

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
)

// settleLinks works the shares out afresh. It returns false if a start is due that the links after it must not miss.
func (m *Mover) settleLinks(s *State) bool {
	m.Clear()
	for _, t := range s.tasks {
		if t.kind <= repair {
			m.impose(int(t.subject))
		}
	}
	return m.SettleWith(func(set int) ([]model.Role, bool) {
		b, first := &m.Study.Standby[set], m.firstUnit[set]
		roles := s.roles[first:][:len(b.Members)]
		leave := func(i int) {
			roles[i], s.tasks = model.Reserve, slices.DeleteFunc(s.tasks, func(t task) bool { return t.kind == start && int(t.subject) == first+i })
		}
		call := func(i int) {
			roles[i] = model.Starting
			m.begin(s, start, first+i)
		}
		m.Reassign(set, roles, leave, call)
		return roles, !s.isDue()
	})
}

// Suppose sets the shares that follow from some faults alone. A fault is a failed mode or, numbered after the modes,
// a standby set whose reserves have yet to start.
func (m *Mover) Suppose(faults []int) {
	m.Clear()
	for _, fault := range faults {
		if fault < len(m.Rates) {
			m.impose(fault)
		}
	}
	m.SettleWith(func(set int) ([]model.Role, bool) {
		roles := m.FreshRoles(set)
		if slices.Contains(faults, len(m.Rates)+set) {
			clear(roles[m.Study.Standby[set].Duty:])
		}
		return roles, true
	})
}

func (m *Mover) impose(mode int) {
	m.Impose(m.Study.Members(m.Study.Modes[mode].Owner), m.Study.Modes[mode].Remaining)
}
