package plant

import "github.com/availsim/availsim/internal/input/model"

// need holds its members at a share while too few of what it depends on are working.
type need struct {
	*model.Need
	plant              *Plant
	index, cause, rank int
	settler            int32
	// dependents are the settlers of the needs that list this one.
	dependents []int32
}

func (p *Plant) addNeeds() {
	p.met = make([]bool, len(p.study.Needs))
	byIndex := make([]*need, len(p.met))
	for _, l := range p.links {
		if !l.IsNeed {
			continue
		}
		n := &need{Need: &p.study.Needs[l.Index], plant: p, index: l.Index, rank: linkRank + 2*l.Depth}
		n.cause, n.settler = p.addCause(unmetNeed, model.None, n.Members...), p.addSettler(n, n.rank, n.Of...)
		for _, earlier := range n.OfNeeds {
			byIndex[earlier].dependents = append(byIndex[earlier].dependents, n.settler)
		}
		byIndex[l.Index], p.needs = n, append(p.needs, n)
	}
}

// startLinks starts the standby sets and the needs in the order of their dependence.
func (p *Plant) startLinks(replication uint64) {
	needs := p.needs
	for _, l := range p.links {
		if l.IsNeed {
			p.met[l.Index] = true
			needs[0].settle()
			needs = needs[1:]
		} else {
			p.sets[l.Index].begin(replication)
		}
	}
}

func (n *need) settle() {
	p := n.plant
	met := n.IsMet(p.Shares, p.met)
	if met == p.met[n.index] {
		return
	}
	share, event := n.Remaining, "need_lost"
	if p.met[n.index] = met; met {
		share, event = 1, "need_met"
	}
	p.impose(n.cause, share)
	for _, later := range n.dependents {
		p.wake(later)
	}
	if p.Log != nil {
		p.Log(Happening{Event: event, Kind: "need", ID: n.ID})
	}
}
