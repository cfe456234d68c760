package chain

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/reliability"
)

// Mover takes states from one event to the next. It is not safe for concurrent use.
type Mover struct {
	*Plant
	Random *reliability.Stream
	// The cascade holds the shares of the state last settled or supposed.
	*model.Cascade

	// free counts what each stock, or each crew, has to give.
	free []int
}

// NewMover returns a mover that draws from a stream.
func (p *Plant) NewMover(random *reliability.Stream) *Mover {
	s := p.Study
	return &Mover{Plant: p, Random: random, Cascade: s.NewCascade(), free: make([]int, max(len(s.Spares), len(s.Crews)))}
}

// Intact returns the state in which nothing has failed yet.
func (m *Mover) Intact() *State {
	s, shares := &State{roles: make([]model.Role, len(m.Units))}, m.Study.IntactShares()
	for i, u := range m.Units {
		if shares[u.Component] > 0 {
			s.roles[i] = model.Running
		}
	}
	return s
}

// Fail fails a mode that is not failed.
func (m *Mover) Fail(s *State, mode int) {
	if spare := m.Study.Modes[mode].Spare; spare != model.None {
		m.begin(s, order, spare)
		s.tasks = append(s.tasks, task{kind: waitForSpare, subject: int32(mode)})
	} else {
		m.seekCrew(s, mode)
	}
}

// EndOne ends one of the tasks of exponential length, each by its rate.
func (m *Mover) EndOne(s *State, next *Prospect) {
	place, chosen := m.Random.Uniform()*next.Rate, 0
	for i := 0; i < len(s.tasks) && place > 0; i++ {
		if t := &s.tasks[i]; t.kind >= delay && m.laws[t.kind][t.subject].rate > 0 {
			place, chosen = place-m.laws[t.kind][t.subject].rate, i
		}
	}
	s.tasks[chosen].due = true
}

// Reach goes to the deadline.
func (m *Mover) Reach(s *State, next *Prospect) {
	m.Pass(s, next.Deadline)
	for i, left := range next.lefts {
		s.tasks[i].due = left <= next.Deadline+2*instant
	}
}

// Resolve applies all that is due, and all that follows at once. It stops at a start that may fail, and returns the
// chance of that: the caller must then call EndStart, and Resolve again. It returns 0 when the state is settled.
func (m *Mover) Resolve(s *State) (startFailure float64) {
	for {
		for i := 0; i < len(s.tasks); i++ {
			if t := s.tasks[i]; t.due && t.kind != start {
				s.tasks, i = slices.Delete(s.tasks, i, i+1), i-1
				if t.kind == delay {
					m.begin(s, repair, int(t.subject))
				}
			}
		}
		if i := s.dueStart(); i >= 0 {
			u := &m.Units[s.tasks[i].subject]
			if chance := m.Study.Standby[u.Set].StartFailure; chance > 0 && !s.hasFailed(u.FirstMode) {
				return chance
			}
			m.EndStart(s, false)
		} else if m.handOutSpares(s) && m.sendCrews(s) && m.settleLinks(s) {
			return 0
		}
	}
}

// EndStart ends the first start that is due. A unit that its failure stops leaves duty as the links settle.
func (m *Mover) EndStart(s *State, fails bool) {
	i := s.dueStart()
	unit := s.tasks[i].subject
	s.tasks, s.roles[unit] = slices.Delete(s.tasks, i, i+1), model.Running
	if fails {
		mode := m.Units[unit].FirstMode
		m.Fail(s, mode)
		if m.Study.Modes[mode].Remaining == 0 {
			s.roles[unit] = model.Reserve
		}
	}
}

func (s *State) dueStart() int {
	return slices.IndexFunc(s.tasks, func(t task) bool { return t.due && t.kind == start })
}

func (s *State) hasFailed(mode int) bool {
	return slices.ContainsFunc(s.tasks, func(t task) bool { return t.kind <= repair && int(t.subject) == mode })
}

func (m *Mover) begin(s *State, k kind, subject int) {
	l := &m.laws[k][subject]
	if k == delay && l.Law == nil {
		k, l = repair, &m.laws[repair][subject]
	}
	due := l.Law == nil || l.zero > 0 && m.Random.Uniform() < l.zero
	s.tasks = append(s.tasks, task{kind: k, subject: int32(subject), due: due})
}

func (m *Mover) seekCrew(s *State, mode int) {
	if m.Study.Modes[mode].Crew != model.None {
		s.tasks = append(s.tasks, task{kind: waitForCrew, subject: int32(mode)})
	} else {
		m.begin(s, delay, mode)
	}
}

// handOutSpares, like the other steps of settling, returns false if something is due that the next step must not miss.
func (m *Mover) handOutSpares(s *State) bool {
	if len(m.Study.Spares) == 0 {
		return true
	}
	for i, spare := range m.Study.Spares {
		m.free[i] = spare.Stock
	}
	for _, t := range s.tasks { // each request has ordered one, and has taken one unless it waits
		switch t.kind {
		case order:
			m.free[t.subject]--
		case waitForSpare:
			m.free[m.Study.Modes[t.subject].Spare]++
		default:
		}
	}
	for mode := m.serve(s, waitForSpare); mode != model.None; mode = m.serve(s, waitForSpare) {
		m.seekCrew(s, mode)
	}
	return !s.isDue()
}

func (m *Mover) sendCrews(s *State) bool {
	if len(m.Study.Crews) == 0 {
		return true
	}
	for i, crew := range m.Study.Crews {
		m.free[i] = crew.Size
	}
	for _, t := range s.tasks {
		if t.kind == delay || t.kind == repair {
			if crew := m.Study.Modes[t.subject].Crew; crew != model.None {
				m.free[crew]--
			}
		}
	}
	for mode := m.serve(s, waitForCrew); mode != model.None; mode = m.serve(s, waitForCrew) {
		m.begin(s, delay, mode)
	}
	return !s.isDue()
}

// serve takes from its queue the first mode, by priority, for which something is free. It returns None if there is none.
func (m *Mover) serve(s *State, waiting kind) int {
	first, firstSource := model.None, 0
	for i, t := range s.tasks {
		if t.kind != waiting {
			continue
		}
		mode := &m.Study.Modes[t.subject]
		source := mode.Crew
		if waiting == waitForSpare {
			source = mode.Spare
		}
		if m.free[source] > 0 && (first == model.None || mode.Overtakes(&m.Study.Modes[s.tasks[first].subject])) {
			first, firstSource = i, source
		}
	}
	if first == model.None {
		return model.None
	}
	mode := int(s.tasks[first].subject)
	m.free[firstSource]--
	s.tasks = slices.Delete(s.tasks, first, first+1)
	return mode
}
