package plant

import "github.com/availsim/availsim/internal/input/model"

// Change is a share that a component would have.
type Change struct {
	Component model.Owner
	Share     float64
}

// probe is scratch for Without.
type probe struct {
	changes []Change
	met     []bool
}

// Without returns the shares that would differ now if one owner were whole. A component may be listed again, with
// its final share last. The list is valid until the next call.
func (p *Plant) Without(whole model.Owner) []Change {
	changes := p.probe.changes[:0]
	// While it works, Shares holds the supposed ones, and each change the share to put back.
	suppose := func(members []model.Owner) {
		for _, c := range members {
			if share := p.shareWithout(c, whole); share != p.Shares[c] {
				changes, p.Shares[c] = append(changes, Change{c, p.Shares[c]}), share
			}
		}
	}
	suppose(p.study.Members(whole))
	p.probe.met = append(p.probe.met[:0], p.met...)
	for _, n := range p.needs {
		if !p.met[n.index] && n.IsMet(p.Shares, p.probe.met) {
			p.probe.met[n.index], p.lifted[n.cause] = true, true
			suppose(n.Members)
		}
	}
	for _, n := range p.needs {
		p.lifted[n.cause] = false
	}
	for i := len(changes) - 1; i >= 0; i-- {
		c := &changes[i]
		c.Share, p.Shares[c.Component] = p.Shares[c.Component], c.Share
	}
	p.probe.changes = changes
	return changes
}

func (p *Plant) shareWithout(c, whole model.Owner) float64 {
	share := 1.0
	for _, cause := range p.causesOf(c) {
		if p.ownerOf[cause] != whole && !p.lifted[cause] {
			share = min(share, p.imposed[cause])
		}
	}
	return share
}
