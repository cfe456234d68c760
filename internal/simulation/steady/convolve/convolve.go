// Package convolve finds the exact long-run loss of independent modes on a network that is made of series and parallels,
// however many units it has. Blocks in parallel pass the sum of their flows, and blocks in series the least.
package convolve

import (
	"cmp"
	"context"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/simulation/steady/gauge"
)

// Every state of the groups is worked out in turn. Work is counted in atoms.
const mostGroupModes, mostWork, mostAtoms = 10, 1e9, 1 << 21

type solver struct {
	*gauge.Cycle
	ctx   context.Context
	state scaled.State
	// imposed is the share that the failed groups leave each component.
	imposed []float64
	work    float64
}

// Solve returns false if the network is of another kind, or too much work. The study must have no couplings.
func Solve(ctx context.Context, cycle *gauge.Cycle) (loss gauge.Loss, solved bool) {
	study := cycle.Net.Study
	first, _ := study.ModeRange(study.GroupOwner(0))
	groups := study.Modes[first:]
	if len(study.Needs) > 0 || len(groups) > mostGroupModes {
		return loss, false
	}
	whole := reduce(cycle.Net)
	if whole == nil {
		return loss, false
	}
	s := &solver{Cycle: cycle, ctx: ctx, state: scaled.State{Shares: append(study.IntactShares(), 1), Factors: cycle.NewFactors()}}
	for failed := range 1 << len(groups) {
		chance := s.suppose(groups, failed)
		s.prepare(whole)
		for i := range cycle.Steps {
			before := s.work
			loss.Add(s.lossAt(whole, &cycle.Steps[i]), chance*cycle.Steps[i].Share)
			if toCome := float64((1<<len(groups)-failed)*len(cycle.Steps) - i - 1); s.isSpent() || (s.work-before)*toCome > 2*mostWork {
				return loss, false
			}
		}
	}
	return loss, true
}

func (s *solver) isSpent() bool { return s.work > mostWork || s.ctx.Err() != nil }

// suppose fails the modes whose bits are set, and returns the chance of that.
func (s *solver) suppose(groups []model.Mode, failed int) (chance float64) {
	s.imposed, chance = s.Net.Study.IntactShares(), 1
	for i, m := range groups {
		if failed>>i&1 == 0 {
			chance *= 1 - m.Unavailability()
			continue
		}
		chance *= m.Unavailability()
		for _, c := range s.Net.Study.Members(m.Owner) {
			s.imposed[c] = min(s.imposed[c], m.Remaining)
		}
	}
	return chance
}

func (s *solver) lossAt(whole *block, step *gauge.Step) (loss gauge.Loss) {
	s.Fill(step, s.state.Factors)
	for _, a := range s.passed(whole) {
		if a.value < step.Intact {
			loss.Unavailability += a.chance * float64(step.Intact-a.value) * step.Worth
			if !step.IsShort() {
				loss.Shortfall += a.chance
			}
		}
	}
	return loss
}

// prepare works out all that follows no profile.
func (s *solver) prepare(b *block) {
	b.fixed = nil
	if b.shape == leaf && !b.varies {
		b.fixed = s.ofLeaf(b)
	}
	for _, part := range b.parts {
		s.prepare(part)
		if !part.varies {
			b.fixed, part.fixed = s.combine(b.shape, b.fixed, part.fixed), nil
		}
	}
}

// passed returns the distribution of what a block can pass under the present factors.
func (s *solver) passed(b *block) (d distribution) {
	if b.shape == leaf && b.varies {
		return s.ofLeaf(b)
	}
	for i := 0; b.varies && i < len(b.parts); i++ {
		if b.parts[i].varies {
			d = s.combine(b.shape, d, s.passed(b.parts[i]))
		}
	}
	return s.combine(b.shape, b.fixed, d)
}

// combine takes nil for no block at all.
func (s *solver) combine(how shape, a, b distribution) distribution {
	if len(a) < len(b) {
		a, b = b, a
	}
	if b == nil {
		return a
	}
	size := len(a) + len(b)
	if how == parallel {
		size = int(min(int64(len(a)*len(b)), s.Highest+1))
		s.work += float64(size * (len(b) - 1))
	}
	s.work += float64(size + 30)
	if size > mostAtoms {
		s.work += mostWork
	}
	switch {
	case s.isSpent():
		return a
	case how == parallel:
		return sum(a, b, s.Highest)
	}
	return least(a, b)
}

// ofLeaf takes the owner's modes from the gravest: the first that is failed sets the share.
func (s *solver) ofLeaf(b *block) (d distribution) {
	if b.owner == model.None {
		return d.with(s.capacity(b), 1)
	}
	modes := slices.SortedFunc(slices.Values(s.Net.Study.ModesOf(b.owner)), func(a, b model.Mode) int { return cmp.Compare(a.Remaining, b.Remaining) })
	at := func(share float64) int64 {
		defer func() { s.state.Shares[b.owner] = 1 }()
		s.state.Shares[b.owner] = min(share, s.imposed[b.owner])
		if s.state.Shares[b.owner] == 0 {
			return 0
		}
		return s.capacity(b)
	}
	none := 1.0
	for _, m := range modes {
		d, none = d.with(at(m.Remaining), none*m.Unavailability()), none*(1-m.Unavailability())
	}
	s.work += 50
	return d.with(at(1), none)
}

func (s *solver) capacity(b *block) int64 {
	capacity := s.Highest
	for _, a := range b.arcs {
		capacity = min(capacity, s.Net.Capacity(a, &s.state))
	}
	return capacity
}
