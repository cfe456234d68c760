package model

import (
	"slices"

	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// Maintenance is a task of planned downtime.
type Maintenance struct {
	ID, System   string
	Members      []Owner
	First, Every events.Time
	// EveryMonths is 0 unless its starts follow the calendar. Every is then only their nominal distance.
	EveryMonths      int
	Duration         reliability.Law
	Remaining, Cost  float64
	Renews, Inspects bool
	// Stagger is how much later than the one before each member is taken.
	Stagger events.Time
}

var maintenanceMechanism = mechanism{
	owns:     UsesMaintenance,
	features: func(s *Study) Features { return UsesMaintenance.when(len(s.Maintenance) > 0) },
	// A task is one cause, or one for each member if they are staggered. The first pays for the round.
	causes: func(s *Study) (causes []Cause) {
		for row, task := range s.Maintenance {
			together, cost := max(len(task.Members), 1), task.Cost
			if task.Stagger > 0 {
				together = 1
			}
			for members := range slices.Chunk(task.Members, together) {
				causes = append(causes, Cause{
					Feature: UsesMaintenance, Row: row, Owner: s.MaintenanceOwner(row), Members: members, Share: task.Remaining, Stages: Planned.Only(), Cost: cost,
				})
				cost = 0
			}
		}
		return causes
	},
	isRandom: func(s *Study) bool {
		return slices.ContainsFunc(s.Maintenance, func(m Maintenance) bool { return IsRandom(m.Duration) })
	},
	events: func(e *eventCount) {
		for _, task := range e.Maintenance {
			starts := float64(e.Horizon) / float64(task.Every)
			if task.Stagger > 0 {
				starts *= float64(len(task.Members))
			}
			if e.RunsInWarmup(&task) {
				starts *= 1 + float64(e.Warmup)/float64(2*e.Horizon)
			}
			e.total += 2 * starts
		}
	},
}

// RunsInWarmup reports a task whose rounds reach back through a warm-up, to inspect or renew. One whose first is later than its every is a new regime.
func (s *Study) RunsInWarmup(m *Maintenance) bool {
	oneRound := m.Every
	if m.EveryMonths > 0 {
		oneRound = s.MonthsAfter(0, m.EveryMonths)
	}
	return s.Warmup > 0 && (m.Inspects || m.Renews) && m.First <= oneRound
}

// StartOf returns when a task's n'th round is due. Round 0 is its first, and those before are of the warm-up.
func (s *Study) StartOf(m *Maintenance, n int) events.Time {
	if m.EveryMonths > 0 {
		return s.MonthsAfter(m.First, n*m.EveryMonths)
	}
	return m.First + events.Time(n)*m.Every
}
