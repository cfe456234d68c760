package chain

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
)

// settleLinks works the shares out afresh. A member's share is 0 before its set is settled only if something stops it.
func (m *Mover) settleLinks(s *State) bool {
	m.clearShares()
	for _, t := range s.tasks {
		if t.kind <= repair {
			m.impose(int(t.subject))
		}
	}
	for _, l := range m.links {
		if l.IsNeed {
			m.settleNeed(l.Index)
		} else if m.settleSet(s, l.Index); s.isDue() {
			return false
		}
	}
	return true
}

func (m *Mover) settleNeed(i int) {
	n := &m.Study.Needs[i]
	if m.met[i] = n.IsMet(m.Shares, m.met); !m.met[i] {
		for _, c := range n.Members {
			m.lower(c, n.Remaining)
		}
	}
}

func (m *Mover) settleSet(s *State, set int) {
	first, end, lacking := m.firstUnit[set], m.firstUnit[set+1], m.Study.Standby[set].Duty
	for u := first; u < end; u++ {
		switch {
		case s.duties[u] == standing:
		case m.Shares[m.Units[u].Component] == 0:
			s.tasks = slices.DeleteFunc(s.tasks, func(t task) bool { return t.kind == start && int(t.subject) == u })
			s.duties[u] = standing
		default:
			lacking--
		}
	}
	for u := first; u < end; u++ {
		c := m.Units[u].Component
		if lacking > 0 && s.duties[u] == standing && m.Shares[c] > 0 {
			lacking, s.duties[u] = lacking-1, starting
			m.begin(s, start, u)
		}
		if s.duties[u] != running {
			m.lower(c, 0)
		}
	}
}

// Suppose sets the shares that follow from some faults alone. A fault is a failed mode or, numbered after the modes,
// a standby set whose reserves have yet to start. Any other set runs its first members that are not stopped.
func (m *Mover) Suppose(faults []int) {
	m.clearShares()
	for _, fault := range faults {
		if fault < len(m.Rates) {
			m.impose(fault)
		}
	}
	for _, l := range m.links {
		if l.IsNeed {
			m.settleNeed(l.Index)
			continue
		}
		b := &m.Study.Standby[l.Index]
		lacking, switching := b.Duty, slices.Contains(faults, len(m.Rates)+l.Index)
		for i, c := range b.Members {
			if lacking == 0 || switching && i >= b.Duty {
				m.lower(c, 0)
			} else if m.Shares[c] > 0 {
				lacking--
			}
		}
	}
}

func (m *Mover) clearShares() {
	for _, c := range m.Lowered {
		m.Shares[c] = 1
	}
	m.Lowered = m.Lowered[:0]
}

func (m *Mover) impose(mode int) {
	for _, c := range m.Study.Members(m.Study.Modes[mode].Owner) {
		m.lower(c, m.Study.Modes[mode].Remaining)
	}
}

func (m *Mover) lower(c model.Owner, share float64) {
	if share < m.Shares[c] {
		if m.Shares[c] == 1 {
			m.Lowered = append(m.Lowered, c)
		}
		m.Shares[c] = share
	}
}
