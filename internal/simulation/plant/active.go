package plant

import (
	"cmp"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// ActiveCause is a cause that is in force and has an owner: a failed mode, a task or a ramp.
type ActiveCause struct {
	// Number is its number in the study's Causes.
	Number  int
	Members []model.Owner
	Share   float64
	// If Stage is Delay, it is so until DelayEnds, and Repair from then.
	Stage     model.Stage
	DelayEnds events.Time

	began events.Time
}

// Active returns the active causes in the order in which they began, and of their numbers at one instant. It reuses the memory of a list.
func (p *Plant) Active(reuse []ActiveCause) []ActiveCause {
	if p.batched {
		return p.batch.appendActive(reuse[:0])
	}
	cs, ms, active := &p.causes, &p.modes, reuse[:0]
	add := func(id int, stage model.Stage) *ActiveCause {
		active = append(active, ActiveCause{Number: id, Members: cs.members(id), Share: cs.imposed[id], Stage: stage, began: cs.began[id]})
		return &active[len(active)-1]
	}
	for _, owner := range p.ledger.down {
		for m := int(ms.firstOf[owner]); m < len(ms.clocks) && ms.clocks[m].owner == owner; m++ {
			c := &ms.clocks[m]
			if !c.failed {
				continue
			}
			added := add(m, model.Repair)
			if c.traits&alone != 0 {
				added.began = p.ledger.accounts[owner].since
			}
			if c.traits&staged != 0 {
				added.Stage, added.DelayEnds = ms.repairs.jobs[m].stage, ms.repairs.jobs[m].delayEnds
			}
		}
	}
	for _, id := range cs.chargeable {
		add(id, cs.declaration(id).Stages.First())
	}
	sortByBeginning(active)
	return active
}

func sortByBeginning(active []ActiveCause) {
	slices.SortFunc(active, func(a, b ActiveCause) int { return cmp.Or(cmp.Compare(a.began, b.began), a.Number-b.Number) })
}
