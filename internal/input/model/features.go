package model

import (
	"maps"
	"math"
	"slices"

	"github.com/availsim/availsim/sim/reliability"
)

type use struct {
	name string
	used bool
}

func namesOf(uses []use) (names []string) {
	for _, u := range uses {
		if u.used {
			names = append(names, u.name)
		}
	}
	return names
}

// Couplings names the features in use that make one clock wait on another, or the flow depend on the past.
func (s *Study) Couplings() []string {
	return namesOf([]use{
		{"crews", slices.ContainsFunc(s.Modes, func(m Mode) bool { return m.Crew != None })},
		{"spares", slices.ContainsFunc(s.Modes, func(m Mode) bool { return m.Spare != None })},
		{"standby", len(s.Standby) > 0},
		{"storage", len(s.Stores()) > 0},
		{"maintenance", len(s.Maintenance) > 0},
		{"age_when_stopped: false", !s.AgeWhenStopped},
		{"ramp_up", len(s.Ramped()) > 0},
		{"while: running", s.hasHabit(func(_ *Mode, h *Habits) bool { return h.While == WhileRunning })},
	})
}

// Histories names the features in use under which a mode, even on its own, is no plain alternation of up and down.
func (s *Study) Histories() []string {
	return namesOf([]use{
		{"failure_profile", slices.ContainsFunc(s.Modes, func(m Mode) bool { return m.Pace != None })},
		{"hidden", s.hasHabit(func(_ *Mode, h *Habits) bool { return h.Hidden })},
		{"remaining_in_repair", s.hasHabit(func(m *Mode, h *Habits) bool { return h.InRepair != m.Remaining })},
		{"age", s.hasHabit(func(_ *Mode, h *Habits) bool { return h.Age > 0 })},
		{"restores", s.hasHabit(func(_ *Mode, h *Habits) bool { return h.Restores < 1 })},
		{"while: standby", s.hasHabit(func(_ *Mode, h *Habits) bool { return h.While == OnStandby })},
	})
}

// Stores returns the nodes that have storage.
func (s *Study) Stores() []int {
	var stores []int
	for v := range s.Nodes {
		if s.Nodes[v].Storage != nil {
			stores = append(stores, v)
		}
	}
	return stores
}

// Demands returns the nodes that have a demand.
func (s *Study) Demands() []int {
	var demands []int
	for v := range s.Nodes {
		if s.Nodes[v].Demand > 0 {
			demands = append(demands, v)
		}
	}
	return demands
}

// Priorities returns the priorities of the demands, first served first.
func (s *Study) Priorities() []int {
	classes := map[int]bool{}
	for v := range s.Nodes {
		if s.Nodes[v].Demand > 0 {
			classes[s.Nodes[v].Priority] = true
		}
	}
	return slices.Sorted(maps.Keys(classes))
}

// HasMinimums reports whether some edge has a minimum flow.
func (s *Study) HasMinimums() bool {
	return slices.ContainsFunc(s.Edges, func(e Edge) bool { return e.MinFlow > 0 })
}

// FiniteDemand reports whether every demand is finite.
func (s *Study) FiniteDemand() bool {
	return !slices.ContainsFunc(s.Nodes, func(n Node) bool { return math.IsInf(n.Demand, 1) })
}

// IsRandom reports whether two replications can differ.
func (s *Study) IsRandom() bool {
	return s.Weathers > 1 || slices.ContainsFunc(s.Modes, func(m Mode) bool {
		return s.SteadyStart || IsRandom(m.Failure) || IsRandom(m.Repair) || IsRandom(m.Delay) ||
			m.Spare != None && IsRandom(s.Spares[m.Spare].LeadTime)
	}) ||
		slices.ContainsFunc(s.Maintenance, func(m Maintenance) bool { return IsRandom(m.Duration) }) ||
		slices.ContainsFunc(s.Ramped(), func(c Owner) bool { return IsRandom(s.Part(c).Ramp.Duration) }) ||
		slices.ContainsFunc(s.Standby, func(b Standby) bool {
			return IsRandom(b.SwitchTime) || 0 < b.StartFailure && b.StartFailure < 1
		})
}

// ExpectedEvents estimates the failures, repairs, starts and maintenance events of one replication,
// as if no clock ever waited.
func (s *Study) ExpectedEvents() float64 {
	hours := (s.Warmup + s.Horizon).Hours()
	expected, paces := 0.0, map[int]float64{}
	cycle := func(m *Mode) float64 {
		if m.Pace == None {
			return m.typicalLife(hours) + m.MeanDown()
		}
		if _, known := paces[m.Pace]; !known {
			paces[m.Pace] = s.Profiles[m.Pace].MeanFactor(s.Warmup, s.Horizon)
		}
		return m.typicalLife(hours*paces[m.Pace])/paces[m.Pace] + m.MeanDown()
	}
	for i := range s.Modes {
		expected += 2 * hours / cycle(&s.Modes[i])
	}
	for _, m := range s.Maintenance {
		starts := float64(s.Horizon) / float64(m.Every)
		if m.Stagger > 0 {
			starts *= float64(len(m.Members))
		}
		expected += 2 * starts
	}
	for _, b := range s.Standby {
		stops, quickest := 1.0, math.Inf(1)
		for _, c := range b.Members {
			for _, m := range s.ModesOf(c) {
				stops += hours / cycle(&m)
				quickest = min(quickest, m.MeanDown()+b.SwitchTime.Mean())
			}
		}
		// Failed starts come in runs, but no faster than the members can be mended.
		expected += stops
		if b.StartFailure > 0 {
			expected += 2 * min(stops*b.StartFailure/(1-b.StartFailure), float64(len(b.Members))*hours/quickest)
		}
	}
	return expected
}

// ModeRange returns where an owner's modes lie in Modes.
func (s *Study) ModeRange(o Owner) (first, end int) {
	first, _ = slices.BinarySearchFunc(s.Modes, o, func(m Mode, o Owner) int { return int(m.Owner - o) })
	for end = first; end < len(s.Modes) && s.Modes[end].Owner == o; {
		end++
	}
	return first, end
}

// ModesOf returns an owner's modes.
func (s *Study) ModesOf(o Owner) []Mode {
	first, end := s.ModeRange(o)
	return s.Modes[first:end]
}

// Timebound names the features in use under which a study is more than independent modes on a fixed network.
func (s *Study) Timebound() []string {
	names := s.Couplings()
	if slices.ContainsFunc(s.Nodes, func(n Node) bool { return n.Profile != None }) ||
		slices.ContainsFunc(s.Edges, func(e Edge) bool { return e.Profile != None }) {
		names = append(names, "profiles")
	}
	if names = append(names, s.Histories()...); len(s.Needs) > 0 {
		names = append(names, "needs")
	}
	if s.HasMinimums() {
		names = append(names, "min_flow")
	}
	return names
}

// BeyondSteady names the features in use that only a timeline can treat.
func (s *Study) BeyondSteady() []string {
	names := slices.DeleteFunc(s.Couplings(), func(name string) bool { return name == "crews" || name == "spares" || name == "standby" })
	remembers := false
	for i, entangled := range s.Entangled() {
		_, exponential := s.Modes[i].Failure.(reliability.Exponential)
		remembers = remembers || entangled && !exponential
	}
	return slices.Concat(names, s.Histories(), namesOf([]use{
		{"min_flow", s.HasMinimums()},
		{"a crew's profile", slices.ContainsFunc(s.Modes, func(m Mode) bool { return m.Crew != None && s.Crews[m.Crew].Pace != None })},
		{"crews, spares or standby with lives that are not exponential", remembers},
		{"standby with a reserve that nothing ever stops", s.hasLastingReserve()},
	}))
}

// hasLastingReserve reports a standby member that, once it had taken over, would stay on duty for ever.
func (s *Study) hasLastingReserve() bool {
	stoppable := make([]bool, s.Components())
	mark := func(members []Owner, remaining float64) {
		for _, c := range members {
			stoppable[c] = stoppable[c] || remaining == 0
		}
	}
	for i := range s.Modes {
		mark(s.Members(s.Modes[i].Owner), s.Modes[i].Remaining)
	}
	for _, n := range s.Needs {
		mark(n.Members, n.Remaining)
	}
	return slices.ContainsFunc(s.Standby, func(b Standby) bool {
		return slices.ContainsFunc(b.Members[min(b.Duty, len(b.Members)):], func(c Owner) bool { return !stoppable[c] })
	})
}

// Entangled marks the modes whose timing matters, and not only their share of time failed:
// those that wait for a crew or a spare, or that act on a member of a standby set, if only through needs.
func (s *Study) Entangled() []bool {
	felt, feltNeeds := make([]bool, s.Components()), make([]bool, len(s.Needs))
	isFelt := func(c Owner) bool { return felt[c] }
	for _, b := range s.Standby {
		for _, c := range b.Members {
			felt[c] = true
		}
	}
	links, _ := s.Links()
	for _, l := range slices.Backward(links) {
		if l.IsNeed && (feltNeeds[l.Index] || slices.ContainsFunc(s.Needs[l.Index].Members, isFelt)) {
			for _, c := range s.Needs[l.Index].Of {
				felt[c] = true
			}
			for _, earlier := range s.Needs[l.Index].OfNeeds {
				feltNeeds[earlier] = true
			}
		}
	}
	entangled := make([]bool, len(s.Modes))
	for i := range s.Modes {
		m := &s.Modes[i]
		entangled[i] = m.Crew != None || m.Spare != None || slices.ContainsFunc(s.Members(m.Owner), isFelt)
	}
	return entangled
}

// IsRandom reports whether l, which may be nil, can take more than one value.
func IsRandom(l reliability.Law) bool {
	_, fixed := l.(reliability.Fixed)
	return l != nil && !fixed
}

// MeanOf returns the mean of l, or 0 for nil.
func MeanOf(l reliability.Law) float64 {
	if l == nil {
		return 0
	}
	return l.Mean()
}
