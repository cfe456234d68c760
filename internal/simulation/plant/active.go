package plant

import (
	"cmp"
	"iter"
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
	// HiddenOnDuty marks an undetected failure of a running member of a standby set.
	HiddenOnDuty bool

	// A stage of Delay is so until delayEnds, and Repair from then. Both pass at the crew's pace.
	stage            model.Stage
	began, delayEnds events.Time
	pace             *pace
}

// StagesBetween yields the stages that it is at for some time within a span, with that time. A job that stands still is waiting for its crew.
func (c *ActiveCause) StagesBetween(from, to events.Time) iter.Seq2[model.Stage, events.Time] {
	return func(yield func(model.Stage, events.Time) bool) {
		var ticks [model.Repair + 1]events.Time
		if c.stage != model.Delay && c.stage != model.Repair {
			yield(c.stage, to-from)
			return
		}
		opens := from
		if c.stage == model.Delay {
			opens = min(max(c.delayEnds, from), to)
		}
		ticks[model.Delay], ticks[model.Repair] = opens-from-c.pace.stillBetween(from, opens), to-opens-c.pace.stillBetween(opens, to)
		ticks[model.WaitingForCrew] = to - from - ticks[model.Delay] - ticks[model.Repair]
		for stage, length := range ticks {
			if length > 0 && !yield(model.Stage(stage), length) {
				return
			}
		}
	}
}

// Active returns the active causes in the order in which they began, and of their numbers at one instant. It reuses the memory of a list.
func (p *Plant) Active(reuse []ActiveCause) []ActiveCause {
	if p.batched {
		return p.batch.appendActive(reuse[:0])
	}
	cs, ms, active := &p.causes, &p.modes, reuse[:0]
	add := func(id int, share float64, began events.Time) {
		cause := ActiveCause{Number: id, Members: cs.members(id), Share: share, stage: model.Repair, began: began}
		switch {
		case id >= len(ms.clocks):
			cause.stage = cs.declaration(id).Stages.First()
		case ms.faults.isSwitching(id):
			cause.stage = model.Switching
		case ms.clocks[id].traits&staged != 0:
			j := &ms.repairs.jobs[id]
			cause.stage, cause.delayEnds, cause.pace = j.stage, j.delayEnds, ms.repairs.paceOf(id)
			cause.HiddenOnDuty = j.stage == model.Undetected && slices.ContainsFunc(cause.Members, p.isRunningMember)
		}
		active = append(active, cause)
	}
	for _, owner := range p.ledger.down {
		if m := int(ms.firstOf[owner]); int(owner) < len(cs.shared) && !cs.shared[owner] {
			add(m, ms.clocks[m].remaining, p.ledger.accounts[owner].since)
		}
	}
	for _, id := range cs.active {
		add(int(id), cs.states[id].share, cs.states[id].began)
	}
	sortByBeginning(active)
	return active
}

func (p *Plant) isRunningMember(c model.Owner) bool {
	return p.standbyMembers != nil && p.standbyMembers[c].set != nil && p.standbyMembers[c].role() == model.Running
}

func sortByBeginning(active []ActiveCause) {
	slices.SortFunc(active, func(a, b ActiveCause) int { return cmp.Or(cmp.Compare(a.began, b.began), a.Number-b.Number) })
}
