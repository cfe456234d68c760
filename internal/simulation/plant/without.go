package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
)

// Change is a share that a component would have.
type Change struct {
	Component model.Owner
	Share     float64
}

type withoutScratch struct {
	changes []Change
	// met is what each need would be, and regained lists the causes of those that would be met again.
	met      []bool
	regained []int32
}

// Without returns the shares that would differ at this instant if one owner were whole. Needs follow, and so does a standby
// member that its set is short of; nothing that takes time does. A component may be listed again, with its final share last.
// It must follow TakeChanged, and the list is valid until the next call.
func (p *Plant) Without(whole model.Owner) []Change {
	w, shares := &p.without, p.causes.shares
	w.changes, w.regained = w.changes[:0], w.regained[:0]
	p.suppose(p.study.Members(whole), whole)
	if len(p.needs) > 0 {
		w.met = append(w.met[:0], p.needs[0].met...)
	}
	for _, n := range p.needs {
		if !w.met[n.row] && n.IsMet(shares, w.met) {
			w.met[n.row], w.regained = true, append(w.regained, int32(n.cause))
			p.suppose(n.Members, whole)
		}
	}
	for i := len(w.changes) - 1; i >= 0; i-- {
		c := &w.changes[i]
		c.Share, shares[c.Component] = shares[c.Component], c.Share
	}
	return w.changes
}

// suppose writes the supposed shares over the true ones, so that needs see them. Each change holds the share to put back.
func (p *Plant) suppose(members []model.Owner, whole model.Owner) {
	cs, w := &p.causes, &p.without
	for _, c := range members {
		share := 1.0
		for _, id := range cs.on(c) {
			if cs.imposed[id] < share && cs.owners[id] != whole && !p.wouldEnd(id, c) {
				share = cs.imposed[id]
			}
		}
		if share != cs.shares[c] {
			w.changes, cs.shares[c] = append(w.changes, Change{c, cs.shares[c]}), share
		}
	}
}

func (p *Plant) wouldEnd(id int32, c model.Owner) bool {
	if p.causes.kinds[id] == model.UsesStandby {
		return p.standbyMembers[c].isMissed()
	}
	return slices.Contains(p.without.regained, id)
}
