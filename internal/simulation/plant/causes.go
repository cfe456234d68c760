package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// causes holds what may lower a component's share. Cause i is mode i; mechanisms add theirs after.
type causes struct {
	// imposed is each cause's share, and 1 while it is not in force.
	imposed []float64
	ownerOf []model.Owner
	kinds   []causeKind
	// began is when each came into force. A mode that is alone leaves that to the ledger.
	began []events.Time
	// membersOf lists what each cause but the modes acts on. A mode acts on its owner's members.
	membersOf [][]model.Owner
	// lifted marks the causes without an owner that would go if the owner being probed were whole.
	lifted []bool
	// The causes that act on component c are acting[first[c]:first[c+1]].
	first, acting []int32
}

// causeKind is a set of bits, so that a question can leave some kinds out.
type causeKind uint8

const (
	known causeKind = 1 << iota
	// unnoticed is the kind of a hidden failure until it is found.
	unnoticed
	standingBy
	unmetNeed
	rampingUp
)

// addCause is for a mechanism. The owner is None if the cause is nobody's fault.
func (p *Plant) addCause(kind causeKind, owner model.Owner, members ...model.Owner) int {
	p.ownerOf, p.kinds, p.membersOf = append(p.ownerOf, owner), append(p.kinds, kind), append(p.membersOf, members)
	return len(p.ownerOf) - 1
}

// members returns what a cause acts on.
func (p *Plant) members(cause int) []model.Owner {
	if cause >= len(p.clocks) {
		return p.membersOf[cause-len(p.clocks)]
	}
	if owner := p.ownerOf[cause]; int(owner) >= len(p.Shares) {
		return p.study.Groups[int(owner)-len(p.Shares)].Members
	}
	return p.ownerOf[cause : cause+1]
}

func (p *Plant) linkCauses() {
	count := len(p.ownerOf)
	p.imposed, p.began, p.lifted = make([]float64, count), make([]events.Time, count), make([]bool, count)
	p.first = make([]int32, len(p.Shares)+1)
	for cause := range count {
		for _, c := range p.members(cause) {
			p.first[c+1]++
		}
	}
	for c := range p.Shares {
		p.first[c+1] += p.first[c]
	}
	p.acting = make([]int32, p.first[len(p.Shares)])
	next := slices.Clone(p.first)
	for cause := range count {
		for _, c := range p.members(cause) {
			p.acting[next[c]] = int32(cause)
			next[c]++
		}
	}
	for m := range p.clocks {
		if c := &p.clocks[m]; int(c.owner) < len(p.Shares) && len(p.causesOf(c.owner)) == 1 && !p.isWatched(c.owner) {
			c.traits |= alone
		}
	}
}

func (p *Plant) causesOf(c model.Owner) []int32 { return p.acting[p.first[c]:p.first[c+1]] }

func (p *Plant) liftCauses() {
	clear(p.lifted)
	for cause := range p.imposed {
		p.imposed[cause] = 1
	}
	for c, share := range p.Shares {
		if share != 1 {
			p.setShare(model.Owner(c), 1)
		}
	}
}

// impose puts a cause in force with a share, or lifts it with 1.
func (p *Plant) impose(cause int, share float64) {
	p.imposed[cause] = share
	for _, c := range p.members(cause) {
		least := 1.0
		for _, each := range p.causesOf(c) {
			if p.imposed[each] < least {
				least = p.imposed[each]
			}
		}
		if p.notify(c); least != p.Shares[c] {
			p.setShare(c, least)
		}
	}
}

func (p *Plant) setShare(c model.Owner, share float64) {
	p.Shares[c], p.Changed = share, append(p.Changed, c)
}

// isStopped reports whether a cause of any kind but those ignored holds a component at zero. Standing by is no stop.
func (p *Plant) isStopped(c model.Owner, ignored causeKind) bool {
	for _, cause := range p.causesOf(c) {
		if p.imposed[cause] == 0 && p.kinds[cause]&(ignored|standingBy) == 0 {
			return true
		}
	}
	return false
}
