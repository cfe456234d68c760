package model

// Need holds its members at a share while too few of the things that it depends on are working.
type Need struct {
	ID      string
	Members []Owner
	// It depends on the components Of, and on the needs OfNeeds.
	Of        []Owner
	OfNeeds   []int
	AtLeast   int
	Remaining float64
}

var needMechanism = mechanism{
	owns:     UsesNeeds,
	isRandom: drawsNothing,
	features: func(s *Study) Features { return UsesNeeds.when(len(s.Needs) > 0) },
	causes: func(s *Study) (causes []Cause) {
		for row, n := range s.Needs {
			causes = append(causes, Cause{Feature: UsesNeeds, Row: row, Owner: None, Members: n.Members, Share: n.Remaining})
		}
		return causes
	},
}

// IsMetBy is the rule of a need, given how much of what it depends on is working: components with a share above 0, and needs that are met.
func (n *Need) IsMetBy(working int) bool { return working >= n.AtLeast }
