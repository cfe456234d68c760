package decode

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// plantReader reads the sections that refer to nodes and edges.
type plantReader struct {
	draft
	components *componentIndex
	costs      *costReader
	modes      *modeReader
}

func (pr plantReader) read(top *schema.Record) {
	s := pr.study
	pr.modes.readRows(top.Value("modes"), pr.components)
	pr.eachRow(top.Value("groups"), schema.GroupForm, func(r *schema.Record) {
		members, counted := pr.components.members(r)
		pr.costs.sum(r, "repair_cost")
		if counted && len(members) == 0 {
			return
		}
		s.Groups = append(s.Groups, model.Group{ID: r.ID, System: r.Text("system"), Members: members})
		pr.modes.addNamed(r, s.GroupOwner(len(s.Groups)-1), "")
	})
	byOwner := func(a, b model.Mode) int { return int(a.Owner - b.Owner) }
	if !slices.IsSortedFunc(s.Modes, byOwner) {
		slices.SortStableFunc(s.Modes, byOwner)
	}
	pr.eachRow(top.Value("maintenance"), schema.MaintenanceForm, pr.readMaintenance)
	setOf := map[model.Owner]string{}
	pr.eachRow(top.Value("standby"), schema.StandbyForm, func(r *schema.Record) { pr.readStandby(r, setOf) })
	pr.modes.linkSuccessions()
	pr.readNeeds(top.Value("needs"))
}

func (pr plantReader) readMaintenance(r *schema.Record) {
	s := pr.study
	pr.warnOfBareLaws(r)
	members, counted := pr.components.members(r)
	m := model.Maintenance{
		ID: r.ID, System: r.Text("system"), Members: members, Duration: r.DurationLaw("duration"),
		Remaining: schema.Read(r, "remaining", quantity.Share, 0), Renews: schema.Read(r, "renews", quantity.Bool, false), Cost: pr.costs.sum(r, "cost"),
	}
	m.Inspects, m.Stagger = schema.Read(r, "inspects", quantity.Bool, false), schema.Read(r, "stagger", span, 0)
	if float64(m.Stagger)*float64(len(members)) > float64(events.Longest) {
		r.Failf(r.PosOf("stagger"), "the last member would be taken past the limit of 73,000 years; check the unit of stagger")
	}
	m.Every, m.EveryMonths = interval(s, r, "every")
	m.First = m.Every
	if m.EveryMonths > 0 {
		m.First = s.MonthsAfter(0, m.EveryMonths)
	}
	m.First = schema.Read(r, "first", func(text string) (events.Time, error) { return moment(s, text) }, m.First)
	if events.FromHours(model.MeanOf(m.Duration)) >= m.Every {
		r.Failf(r.PosOf("duration"), "it would never end, since duration is not shorter than every; check their units")
	}
	if counted && len(members) == 0 {
		return
	}
	s.Maintenance = append(s.Maintenance, m)
	checkShareOf(s, r, members, m.Remaining)
	warnOfTask(pr.draft, r, &m)
}

func (pr plantReader) readStandby(r *schema.Record, setOf map[model.Owner]string) {
	s := pr.study
	valid := pr.problems.Len() == 0
	pr.warnOfBareLaws(r)
	members, counted := pr.components.members(r)
	b := model.Standby{
		ID: r.ID, Members: members, SwitchTime: r.DurationLaw("switch_time"),
		StartFailure: schema.Read(r, "start_failure", quantity.Share, 0),
	}
	if b.SwitchTime == nil {
		b.SwitchTime = reliability.Fixed(0)
	}
	mostDuty := max(len(members), 1)
	if counted {
		mostDuty = maxCount
	}
	b.Duty = r.Count("duty", 1, mostDuty, 1)
	if counted && len(members) == 0 {
		return
	}
	if counted && b.Duty > len(members) {
		pr.warnf(r, r.PosOf("duty"), "duty is more than the members that count leaves, so they all run")
		b.Duty = len(members)
	}
	for _, c := range b.Members {
		kind, id := s.Identify(c)
		if other, taken := setOf[c]; taken {
			r.Failf(r.PosOf("members"), "%s %q is also in standby %q; keep it in one set", kind, id, other)
		}
		setOf[c] = r.ID
		if b.StartFailure > 0 {
			pr.modes.restoreFirst(r, c)
		}
		switch modes := s.ModesOf(c); {
		case b.StartFailure == 0 || !valid:
		case len(modes) == 0:
			r.Failf(r.PosOf("start_failure"), "a start fails by the member's first mode, but %s %q has none; give it mttf and mttr", kind, id)
		case b.StartFailure == 1 && b.SwitchTime.Mean() == 0 && pr.modes.startsAgainAtOnce(modes):
			r.Failf(r.PosOf("start_failure"), "%s %q would fail to start for ever in no time; give it a repair time, or add switch_time", kind, id)
		}
	}
	s.Standby = append(s.Standby, b)
	warnOfStandby(pr.draft, r, &b)
}
