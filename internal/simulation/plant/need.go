package plant

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
)

// need holds its members at a share while too few of what it depends on are working.
type need struct {
	// met is shared by all the needs, by row. Each writes only its own entry.
	met []bool

	*model.Need
	causes     *causes
	log        *logger
	row, cause int
	rank       int
	settler    settlerID
	// dependents are the settlers of the needs that list this one.
	dependents []settlerID
}

func addNeeds(p *Plant) {
	met, byRow := make([]bool, len(p.study.Needs)), make([]*need, len(p.study.Needs))
	for id, cause := range p.causes.of(model.UsesNeeds) {
		byRow[cause.Row] = &need{met: met, Need: &p.study.Needs[cause.Row], causes: &p.causes, log: &p.log, row: cause.Row, cause: id}
	}
	links, _ := p.study.Links()
	for _, l := range links {
		if !l.IsNeed {
			continue
		}
		n := byRow[l.Index]
		n.rank, n.settler = rankOf(l), p.agenda.addSettler(n, rankOf(l))
		p.causes.watch(n.settler, n.Of...)
		for _, earlier := range n.OfNeeds {
			byRow[earlier].dependents = append(byRow[earlier].dependents, n.settler)
		}
		p.needs, p.mechanisms = append(p.needs, n), append(p.mechanisms, n)
	}
}

func (n *need) start(uint64) {
	n.met[n.row] = true
	n.causes.agenda.wake(n.settler)
}

func (n *need) save(s *snapshot.Snapshot) { snapshot.Value(s, &n.met[n.row]) }

func (n *need) settle() {
	met := n.IsMet(n.causes.shares, n.met)
	if met == n.met[n.row] {
		return
	}
	n.met[n.row] = met
	if met {
		n.causes.end(n.cause)
		n.log.add(Happening{Event: "need_met", Kind: "need", ID: n.ID})
	} else {
		n.causes.begin(n.cause)
		n.log.add(Happening{Event: "need_lost", Kind: "need", ID: n.ID})
	}
	for _, later := range n.dependents {
		n.causes.agenda.wake(later)
	}
}
