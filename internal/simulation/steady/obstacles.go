package steady

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/steady/chain"
	"github.com/availsim/availsim/sim/reliability"
)

// treated are the features that some method here takes. Any other is refused.
const treated = model.UsesCrews | model.UsesSpares | model.UsesStandby | model.UsesProfiles | model.UsesNeeds | model.UsesFollows | model.UsesNeverRepaired

// Obstacles names all in a study that only a timeline can treat.
func Obstacles(s *model.Study) []string {
	names := append(s.Features().Beyond(treated).Names(), familyObstacles(s)...)
	for i, entangled := range chain.Entangled(s) {
		if _, exponential := s.Modes[i].Failure.(reliability.Exponential); entangled && !exponential {
			names = append(names, "crews, spares or standby with lives that are not exponential")
			break
		}
	}
	if hasLastingReserve(s) {
		names = append(names, "standby with a reserve that nothing ever stops")
	}
	return names
}

// hasLastingReserve reports a standby member that, once it had taken over, would stay on duty for ever.
func hasLastingReserve(s *model.Study) bool {
	stoppable := make([]bool, s.Components())
	for _, cause := range s.Causes() {
		for _, c := range cause.Members {
			stoppable[c] = stoppable[c] || cause.Share == 0 && cause.Feature != model.UsesStandby
		}
	}
	return slices.ContainsFunc(s.Standby, func(b model.Standby) bool {
		return slices.ContainsFunc(b.Members[min(b.Duty, len(b.Members)):], func(c model.Owner) bool { return !stoppable[c] })
	})
}
