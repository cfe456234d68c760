package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
)

// causes holds what may lower a component's share. Cause i is mode i; mechanisms add theirs after.
type causes struct {
	// imposed is each cause's share, and 1 while it is not in force.
	imposed []float64
	// ownerOf is each cause's owner, whose members it acts on. idle marks the causes that are no fault of their owner.
	ownerOf []model.Owner
	idle    []bool
	// missed marks the idle causes of stopped standby units whose sets are running short. Made whole, they would run.
	missed []bool
	// The causes that act on component c are acting[first[c]:first[c+1]].
	first, acting []int32
}

func (p *Plant) reserveCauses(n int) {
	p.imposed, p.ownerOf, p.idle = make([]float64, 0, n), make([]model.Owner, 0, n), make([]bool, 0, n)
}

func (p *Plant) addCause(owner model.Owner, idle bool) int {
	p.imposed, p.ownerOf, p.idle = append(p.imposed, 1), append(p.ownerOf, owner), append(p.idle, idle)
	return len(p.imposed) - 1
}

func (p *Plant) linkCauses() {
	p.missed = make([]bool, len(p.ownerOf))
	p.first = make([]int32, len(p.Shares)+1)
	for _, owner := range p.ownerOf {
		for _, c := range p.study.Members(owner) {
			p.first[c+1]++
		}
	}
	for c := range p.Shares {
		p.first[c+1] += p.first[c]
	}
	p.acting = make([]int32, p.first[len(p.Shares)])
	next := slices.Clone(p.first)
	for cause, owner := range p.ownerOf {
		for _, c := range p.study.Members(owner) {
			p.acting[next[c]] = int32(cause)
			next[c]++
		}
	}
	for m := range p.clocks {
		if c := &p.clocks[m]; int(c.owner) < len(p.Shares) && len(p.causesOf(c.owner)) == 1 {
			c.traits |= alone
		}
	}
}

func (p *Plant) causesOf(c model.Owner) []int32 { return p.acting[p.first[c]:p.first[c+1]] }

func (p *Plant) liftCauses() {
	clear(p.missed)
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
	for _, c := range p.study.Members(p.ownerOf[cause]) {
		if share := p.ShareWithout(c, model.None); share != p.Shares[c] {
			p.setShare(c, share)
		}
	}
}

func (p *Plant) setShare(c model.Owner, share float64) {
	p.Shares[c], p.Changed = share, append(p.Changed, c)
}

// ShareWithout returns the share that a component would have now if one owner were whole.
func (p *Plant) ShareWithout(c, whole model.Owner) float64 {
	share := 1.0
	for _, cause := range p.causesOf(c) {
		lifted := p.ownerOf[cause] == whole
		if p.idle[cause] {
			lifted = p.missed[cause] && whole != model.None
		}
		if !lifted {
			share = min(share, p.imposed[cause])
		}
	}
	return share
}

// isStopped reports whether something other than standing by holds a component at zero.
func (p *Plant) isStopped(c model.Owner) bool {
	for _, cause := range p.causesOf(c) {
		if p.imposed[cause] == 0 && !p.idle[cause] {
			return true
		}
	}
	return false
}
