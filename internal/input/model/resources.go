package model

import (
	"slices"

	"github.com/availsim/availsim/sim/reliability"
)

// Crew is a number of repairs that can go on at once.
type Crew struct {
	ID   string
	Size int
	// Pace is the profile at whose pace its delays and repairs pass, or None.
	Pace int
}

// Spare is a stock that is reordered one for one.
type Spare struct {
	ID       string
	Stock    int
	LeadTime reliability.Law
}

var crewMechanism = mechanism{
	owns:     UsesCrews | UsesCrewProfiles,
	isRandom: drawsNothing,
	features: func(s *Study) (used Features) {
		for i := 0; i < len(s.Modes) && len(s.Crews) > 0; i++ {
			if crew := s.Modes[i].Crew; crew != None {
				used |= UsesCrews | UsesCrewProfiles.when(s.Crews[crew].Pace != None)
			}
		}
		return used
	},
}

var spareMechanism = mechanism{
	owns: UsesSpares,
	features: func(s *Study) Features {
		return UsesSpares.when(len(s.Spares) > 0 && slices.ContainsFunc(s.Modes, func(m Mode) bool { return m.Spare != None }))
	},
	isRandom: func(s *Study) bool {
		return slices.ContainsFunc(s.Modes, func(m Mode) bool { return m.Spare != None && IsRandom(s.Spares[m.Spare].LeadTime) })
	},
}

// Overtakes is the rule of the queues for crews and spares: whether a mode is served before one that has waited longer.
func (m *Mode) Overtakes(earlier *Mode) bool {
	return m.Options().Priority < earlier.Options().Priority
}

// HoldsResources reports whether its repair takes a crew or a spare that others may need.
func (m *Mode) HoldsResources() bool { return m.Crew != None || m.Spare != None }
