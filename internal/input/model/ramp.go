package model

import (
	"slices"

	"github.com/availsim/availsim/sim/reliability"
)

// Ramp is a restart at a part of the rating.
type Ramp struct {
	Duration  reliability.Law
	Remaining float64
}

var rampMechanism = mechanism{
	owns:     UsesRamps,
	features: func(s *Study) Features { return UsesRamps.when(len(rampCauses(s)) > 0) },
	causes:   rampCauses,
	isRandom: func(s *Study) bool {
		return slices.ContainsFunc(rampCauses(s), func(c Cause) bool { return IsRandom(s.Part(c.Owner).Ramp.Duration) })
	},
}

func rampCauses(s *Study) (causes []Cause) {
	for c := range Owner(s.Components()) {
		if ramp := s.Part(c).Ramp; ramp != nil {
			causes = append(causes, Cause{Feature: UsesRamps, Row: int(c), Owner: c, Members: []Owner{c}, Share: ramp.Remaining, Stages: RampUp.Only()})
		}
	}
	return causes
}
