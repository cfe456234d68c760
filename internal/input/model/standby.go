package model

import (
	"math"
	"math/bits"
	"slices"

	"github.com/availsim/availsim/internal/base/bitset"
	"github.com/availsim/availsim/sim/reliability"
)

// Standby is a set of components of which only Duty run at a time.
type Standby struct {
	ID           string
	Members      []Owner
	Duty         int
	SwitchTime   reliability.Law
	StartFailure float64
}

// Role is what a member of a standby set is doing. Only one that is Running carries flow.
type Role uint8

// The roles.
const (
	Reserve Role = iota
	Starting
	Running
)

var standbyMechanism = mechanism{
	owns:     UsesStandby,
	features: func(s *Study) Features { return UsesStandby.when(len(s.Standby) > 0) },
	// Each member has a cause, which is in force unless it is running.
	causes: func(s *Study) (causes []Cause) {
		for row, set := range s.Standby {
			for member := range slices.Chunk(set.Members, 1) {
				causes = append(causes, Cause{Feature: UsesStandby, Row: row, Owner: None, Members: member})
			}
		}
		return causes
	},
	isRandom: func(s *Study) bool {
		return slices.ContainsFunc(s.Standby, func(b Standby) bool { return IsRandom(b.SwitchTime) || 0 < b.StartFailure && b.StartFailure < 1 })
	},
	events: func(e *eventCount) {
		for _, set := range e.Standby {
			starts, quickest := 1.0, math.Inf(1)
			for _, c := range set.Members {
				for _, m := range e.ModesOf(c) {
					starts += e.hours / e.cycleHours(&m)
					if !m.Options().NeverRepaired {
						quickest = min(quickest, m.MeanDown()+set.SwitchTime.Mean())
					}
				}
			}
			e.total += starts
			if set.StartFailure > 0 { // failed starts come in runs, but no faster than the members can be mended
				e.total += 2 * min(starts*set.StartFailure/(1-set.StartFailure), float64(len(set.Members))*e.hours/quickest)
			}
		}
	},
}

// Reassign is the rule of a standby set: a member that is stopped leaves duty, and while too few are on duty, the first
// reserve that is not stopped is called. It updates onDuty, and tells of each change. Members go by their places.
func (b *Standby) Reassign(onDuty, stopped bitset.Set, leave, call func(member int)) {
	stopped = stopped[:len(onDuty)]
	for w := range onDuty {
		for leaving := onDuty[w] & stopped[w]; leaving != 0; leaving &= leaving - 1 {
			onDuty[w] &^= leaving & -leaving
			leave(64*w + bits.TrailingZeros64(leaving))
		}
	}
	lacking := b.Duty - onDuty.Len()
	for w := firstWithReserve(onDuty, stopped); w < len(onDuty) && lacking > 0; w++ {
		for ready := ^(onDuty[w] | stopped[w]); ready != 0 && lacking > 0; ready &= ready - 1 {
			member := 64*w + bits.TrailingZeros64(ready)
			if member >= len(b.Members) {
				return
			}
			onDuty.Add(member)
			lacking--
			call(member)
		}
	}
}

// firstWithReserve returns the first word with a member that is neither on duty nor stopped.
func firstWithReserve(onDuty, stopped bitset.Set) (w int) {
	for w < len(onDuty) && onDuty[w]|stopped[w] == math.MaxUint64 {
		w++
	}
	return w
}
