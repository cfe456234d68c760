package plant

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
)

// need holds its members at a share while too few of what it depends on are working.
type need struct {
	// working counts the components that nothing stops, and the earlier needs that are met. met follows it when it settles.
	working int
	met     bool
	// supposedGain is scratch for Without.
	supposedGain int

	*model.Need
	causes      *causes
	log         *logger
	cause, rank int
	settler     settlerID
	// dependents are the needs that list this one.
	dependents []*need
}

func addNeeds(p *Plant) {
	if len(p.study.Needs) == 0 {
		return
	}
	byRow := make([]*need, len(p.study.Needs))
	for id, cause := range p.causes.of(model.UsesNeeds) {
		byRow[cause.Row] = &need{Need: &p.study.Needs[cause.Row], causes: &p.causes, log: &p.log, cause: id}
	}
	p.needsOf = make([][]*need, p.study.Components())
	links, _ := p.study.Links()
	for _, l := range links {
		if !l.IsNeed {
			continue
		}
		n := byRow[l.Index]
		n.rank, n.settler = rankOf(l), p.agenda.addSettler(n, rankOf(l))
		for _, c := range n.Of {
			p.causes.watch(c, allStops, n.hear)
			p.needsOf[c] = append(p.needsOf[c], n)
		}
		for _, earlier := range n.OfNeeds {
			byRow[earlier].dependents = append(byRow[earlier].dependents, n)
		}
		p.needs, p.mechanisms = append(p.needs, n), append(p.mechanisms, n)
	}
}

func (n *need) start(uint64) {
	n.met, n.working = true, len(n.OfNeeds)
	for _, c := range n.Of {
		if !n.causes.isStopped(c, allStops) {
			n.working++
		}
	}
	n.causes.agenda.wake(n.settler)
}

func (n *need) save(s *snapshot.Snapshot) { snapshot.Value(s, n) }

func (n *need) hear(stopped bool) {
	if stopped {
		n.working--
	} else {
		n.working++
	}
	n.causes.agenda.wake(n.settler)
}

func (n *need) settle() {
	if n.IsMetBy(n.working) == n.met {
		return
	}
	n.met = !n.met
	if n.met {
		n.causes.end(n.cause)
		n.log.add(Happening{Event: "need_met", Kind: "need", ID: n.ID})
	} else {
		n.causes.begin(n.cause)
		n.log.add(Happening{Event: "need_lost", Kind: "need", ID: n.ID})
	}
	for _, later := range n.dependents {
		later.hear(!n.met)
	}
}
