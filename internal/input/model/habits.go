package model

import (
	"math"

	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// Habits are the ways in which a mode can depart from the plain cycle of failure and repair.
type Habits struct {
	While  Ageing
	Hidden bool
	// InRepair is the share that it leaves from the end of its delay.
	InRepair float64
	// Priority orders the queues for spares and crews, lowest first.
	Priority int
	// Age is what it has survived at the start. Restores is the share of its age that a repair removes.
	Age      events.Time
	Restores float64
}

// Ageing says when a mode ages.
type Ageing uint8

// The values of the key while.
const (
	OnDuty Ageing = iota
	WhileRunning
	OnStandby
	Always
)

// Behaviour returns a mode's habits, usual or not.
func (m *Mode) Behaviour() Habits {
	if m.Habits != nil {
		return *m.Habits
	}
	return Habits{InRepair: m.Remaining, Priority: 1, Restores: 1}
}

// Wears reports whether a life can begin at an age above 0.
func (h Habits) Wears() bool { return h.Age > 0 || h.Restores < 1 }

// Ramp is a restart at a part of the rating.
type Ramp struct {
	Duration  reliability.Law
	Remaining float64
}

// Ramped returns the components that have a ramp.
func (s *Study) Ramped() (ramped []Owner) {
	for c := range Owner(s.Components()) {
		if s.Part(c).Ramp != nil {
			ramped = append(ramped, c)
		}
	}
	return ramped
}

func (s *Study) hasHabit(has func(m *Mode, h *Habits) bool) bool {
	for i := range s.Modes {
		if m := &s.Modes[i]; m.Habits != nil && has(m, m.Habits) {
			return true
		}
	}
	return false
}

// typicalLife returns a life at the age that wear settles at, or reaches within some hours if that is less.
func (m *Mode) typicalLife(hours float64) float64 {
	h := m.Behaviour()
	if h.Restores == 1 {
		return m.Failure.Mean()
	}
	const oneMeanLife = 1 - 1/math.E
	young, old := 0.0, h.Age.Hours()+hours
	for range 60 {
		if age := (young + old) / 2; (1-h.Restores)*(age+m.Failure.Remaining(age, oneMeanLife)) > age {
			young = age
		} else {
			old = age
		}
	}
	return min(m.Failure.Remaining(young, oneMeanLife), m.Failure.Mean())
}
