package model

import (
	"slices"

	"github.com/availsim/availsim/sim/reliability"
)

// Ends is a set of the two ends of an edge.
type Ends uint8

// The ends.
const (
	AtFrom Ends = 1 << iota
	AtTo
	AtBoth = AtFrom | AtTo
)

// Devices are what stands at the ends of one edge.
type Devices struct {
	Breaker, Switch Ends
	NormallyOpen    bool
	// IsLink marks the link of a node with at, whose breakers the study does not list.
	IsLink bool
}

// Protection says how far a fault reaches. All of it is found on the intact network.
type Protection struct {
	// Devices is by edge.
	Devices []Devices
	// SwitchTime is the study's, which may be nil, and SwitchTimes has those of the components with their own.
	SwitchTime  reliability.Law
	SwitchTimes map[Owner]reliability.Law
	// These are set by Divide.
	Sections, Zones Partition
	// tripped has, for each zone, its members and then the normally open edges that it holds open.
	tripped [][]Owner
}

// Partition divides the components into sets. Of has the set of each.
type Partition struct {
	Sets [][]Owner
	Of   []int32
}

// SetOf returns the set that a component is in.
func (p *Partition) SetOf(c Owner) []Owner { return p.Sets[p.Of[c]] }

var faultMechanism = mechanism{
	owns:     UsesFaults,
	features: func(s *Study) Features { return UsesFaults.when(s.Protection != nil) },
	isRandom: func(s *Study) bool {
		return slices.ContainsFunc(s.Modes, func(m Mode) bool { return s.IsFault(&m) && IsRandom(s.Protection.SwitchTimeOf(m.Owner)) })
	},
	events: func(e *eventCount) {
		for i := 0; i < len(e.Modes) && e.Protection != nil; i++ {
			if e.Trips(&e.Modes[i]) {
				e.total += e.hours / e.cycleHours(&e.Modes[i])
			}
		}
	},
}

// IsFault reports a mode whose failure stops its section.
func (s *Study) IsFault(m *Mode) bool {
	return s.Protection != nil && m.Owner < s.GroupOwner(0) && m.Remaining == 0 && !m.Options().Hidden && !m.Options().Contained
}

// Trips reports a fault that stops its zone too, for some time.
func (s *Study) Trips(m *Mode) bool {
	return s.IsFault(m) && MeanOf(s.Protection.SwitchTimeOf(m.Owner)) > 0
}

// SwitchTimeOf returns the law for a fault of a component, which may be nil.
func (p *Protection) SwitchTimeOf(c Owner) reliability.Law {
	if own := p.SwitchTimes[c]; own != nil {
		return own
	}
	return p.SwitchTime
}

// Tripped returns what a fault of a component stops until it is isolated: its zone, and then the normally open edges that it holds open.
func (p *Protection) Tripped(c Owner) []Owner { return p.tripped[p.Zones.Of[c]] }

// Count returns how many sets of a partition are more than a normally open edge or the link of a node with at.
func (p *Protection) Count(s *Study, sets *Partition) (count int) {
	for _, set := range sets.Sets {
		if edge := set[0] - s.EdgeOwner(0); edge < 0 || !p.Devices[edge].NormallyOpen && !p.Devices[edge].IsLink {
			count++
		}
	}
	return count
}

// IsRadial reports a network with no loop, in which some edge can fail.
func (s *Study) IsRadial() bool {
	edgeFails := func(m Mode) bool { return s.EdgeOwner(0) <= m.Owner && m.Owner < s.GroupOwner(0) }
	if len(s.Edges) >= len(s.Nodes) || !slices.ContainsFunc(s.Modes, edgeFails) {
		return false
	}
	bare := Protection{Devices: make([]Devices, len(s.Edges))}
	return len(s.Edges)+len(bare.partition(s, func(Devices) Ends { return 0 }).Sets) == len(s.Nodes)
}

// Divide finds the sections and the zones, in about linear time.
func (p *Protection) Divide(s *Study) {
	p.Sections = p.partition(s, func(d Devices) Ends { return d.Breaker | d.Switch })
	p.Zones = p.partition(s, func(d Devices) Ends { return d.Breaker })
	p.tripped = newZoneTree(s, p).tripped()
}

// partition joins each edge to its nodes, but at the ends that are barred or open.
func (p *Protection) partition(s *Study, barred func(Devices) Ends) Partition {
	leader := make([]int32, s.Components())
	for c := range leader {
		leader[c] = int32(c)
	}
	find := func(c int32) int32 {
		for ; leader[c] != c; c = leader[c] {
			leader[c] = leader[leader[c]]
		}
		return c
	}
	for i, e := range s.Edges {
		for end, node := range [...]int{e.From, e.To} {
			if d := p.Devices[i]; !d.NormallyOpen && barred(d)&(AtFrom<<end) == 0 {
				a, b := find(int32(node)), find(int32(s.EdgeOwner(i)))
				leader[max(a, b)] = min(a, b)
			}
		}
	}
	sets := Partition{Of: make([]int32, len(leader))}
	for c := range leader {
		first := find(int32(c))
		if int(first) == c {
			sets.Of[c], sets.Sets = int32(len(sets.Sets)), append(sets.Sets, nil)
		}
		sets.Of[c] = sets.Of[first]
		sets.Sets[sets.Of[c]] = append(sets.Sets[sets.Of[c]], Owner(c))
	}
	return sets
}
