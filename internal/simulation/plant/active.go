package plant

import (
	"cmp"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// Cause is a failed mode, a task or a ramp that is in force.
type Cause struct {
	// Source numbers the study's modes, then its tasks, then its ramps.
	Source  int
	Members []model.Owner
	Share   float64
	// Stage is Delay until DelayEnds, and Repair from then.
	Stage     Stage
	DelayEnds events.Time

	began events.Time
}

// Active appends the causes in force, in the order in which they began. Those of one instant come in the order of their sources.
func (p *Plant) Active(causes []Cause) []Cause {
	first, firstTask := len(causes), p.study.MaintenanceOwner(0)
	add := func(cause, source int, stage Stage) *Cause {
		causes = append(causes, Cause{Source: source, Members: p.members(cause), Share: p.imposed[cause], Stage: stage, began: p.began[cause]})
		return &causes[len(causes)-1]
	}
	for _, owner := range p.Ledger.Down {
		if task := int(owner - firstTask); task >= 0 {
			for _, s := range p.shifts[task] {
				if s.isUnderWay() {
					add(s.cause, len(p.clocks)+task, Planned)
				}
			}
			continue
		}
		for m := int(p.firstMode[owner]); m < len(p.clocks) && p.clocks[m].owner == owner; m++ {
			if c := &p.clocks[m]; c.failed {
				added := add(m, m, Repair)
				if c.traits&alone != 0 {
					added.began = p.Ledger.Accounts[owner].since
				}
				if c.traits&staged != 0 {
					added.Stage, added.DelayEnds = p.jobs[m].stage, p.jobs[m].delayEnds
				}
			}
		}
	}
	for i, r := range p.ramps {
		if r.isUnderWay() {
			add(r.cause, len(p.clocks)+len(p.shifts)+i, RampUp)
		}
	}
	slices.SortStableFunc(causes[first:], func(a, b Cause) int { return cmp.Or(cmp.Compare(a.began, b.began), a.Source-b.Source) })
	return causes
}
