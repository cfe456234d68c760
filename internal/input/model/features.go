package model

import "math/bits"

// Features is a set of the things that a study may use, and that a method must know of to be right.
//
// A shortcut, or a method with no timeline, lists the features that it takes, and asks [Features.Beyond] for the rest.
// So a new feature is refused, or played plainly, until someone has shown that the method holds for it.
type Features uint32

// The features, in the order in which messages list them.
const (
	UsesCrews Features = 1 << iota
	UsesSpares
	UsesStandby
	UsesStorage
	UsesMaintenance
	UsesPausedAgeing
	UsesRamps
	UsesWhileRunning
	UsesProfiles
	UsesFailureProfiles
	UsesHidden
	UsesRemainingInRepair
	UsesAge
	UsesRestores
	UsesWhileStandby
	UsesNeeds
	UsesMinFlow
	UsesCrewProfiles
	UsesFollows
	UsesNeverRepaired
	UsesFaults
	featuresEnd
)

var featureNames = map[Features]string{
	UsesCrews: "crews", UsesSpares: "spares", UsesStandby: "standby", UsesStorage: "storage", UsesMaintenance: "maintenance",
	UsesPausedAgeing: "age_when_stopped: false", UsesRamps: "ramp_up", UsesWhileRunning: "while: running", UsesProfiles: "profiles",
	UsesFailureProfiles: "failure_profile", UsesHidden: "hidden", UsesRemainingInRepair: "remaining_in_repair", UsesAge: "age",
	UsesRestores: "restores", UsesWhileStandby: "while: standby", UsesNeeds: "needs", UsesMinFlow: "min_flow", UsesCrewProfiles: "a crew's profile",
	UsesFollows: "follows", UsesNeverRepaired: "repair: never", UsesFaults: "breakers, switches or ties",
}

// IndependentClocks are the features under which no owner's history depends on another's, and the flow has no memory.
const IndependentClocks = UsesProfiles | UsesFailureProfiles | UsesHidden | UsesRemainingInRepair | UsesAge | UsesRestores |
	UsesWhileStandby | UsesNeeds | UsesMinFlow | UsesFollows | UsesNeverRepaired | UsesFaults

// Monotone are the features under which, with all else as it is, a greater share never delivers less.
const Monotone = UsesCrews | UsesSpares | UsesStandby | UsesStorage | UsesMaintenance | UsesPausedAgeing | UsesRamps | UsesWhileRunning |
	UsesCrewProfiles | IndependentClocks&^UsesMinFlow

// Beyond returns the features that are not among those known.
func (f Features) Beyond(known Features) Features { return f &^ known }

// Within reports whether all the features are among those known.
func (f Features) Within(known Features) bool { return f.Beyond(known) == 0 }

// Has reports whether any of some features is in the set.
func (f Features) Has(some Features) bool { return f&some != 0 }

// Names returns the features as a user knows them.
func (f Features) Names() (names []string) {
	for ; f != 0; f &= f - 1 {
		names = append(names, featureNames[1<<bits.TrailingZeros32(uint32(f))])
	}
	return names
}

func (f Features) when(used bool) Features {
	if used {
		return f
	}
	return 0
}
