package loader

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

func (d *decoder) readResources(top *record) {
	s := d.study
	d.crews = d.eachRow(top.value("crews"), crewForm, func(r *record) {
		c := model.Crew{ID: r.id, Size: r.count("size", 1, maxCount, 1), Pace: read(r, "profile", d.findPace, model.None)}
		d.addOutlay(model.KindCrew, c.ID, float64(c.Size)*d.sum(r, "unit_cost"), float64(c.Size)*d.sum(r, "annual_cost"))
		if s.Crews = append(s.Crews, c); c.Pace != model.None && d.problems.Len() == 0 && d.standsStill(c.Pace) {
			r.failf(r.posOf("profile"), "its profile is always 0, so it would never finish a repair; give the hours in which it works a value above 0")
		}
	})
	d.spares = d.eachRow(top.value("spares"), spareForm, func(r *record) {
		d.warnOfBareLaws(r)
		spare := model.Spare{ID: r.id, Stock: r.count("stock", 0, maxCount, 0), LeadTime: r.durationLaw("lead_time")}
		d.addOutlay(model.KindSpare, spare.ID, float64(spare.Stock)*d.sum(r, "unit_cost"), 0)
		s.Spares = append(s.Spares, spare)
	})
}

// readPlant reads the sections that refer to components.
func (d *decoder) readPlant(top *record) {
	s := d.study
	d.readModeRows(top.value("modes"))
	d.eachRow(top.value("groups"), groupForm, func(r *record) {
		members, counted := d.members(r)
		if d.sum(r, "repair_cost"); counted && len(members) == 0 {
			return
		}
		s.Groups = append(s.Groups, model.Group{ID: r.id, System: r.text("system"), Members: members})
		d.addNamedMode(r, s.GroupOwner(len(s.Groups)-1), "")
	})
	byOwner := func(a, b model.Mode) int { return int(a.Owner - b.Owner) }
	if !slices.IsSortedFunc(s.Modes, byOwner) {
		slices.SortStableFunc(s.Modes, byOwner)
	}
	d.eachRow(top.value("maintenance"), maintenanceForm, d.readMaintenance)
	setOf := map[model.Owner]string{}
	d.eachRow(top.value("standby"), standbyForm, func(r *record) { d.readStandby(r, setOf) })
	d.readNeeds(top.value("needs"))
}

// members also reports whether a count decides how many there are, which may then be none.
func (d *decoder) members(r *record) (members []model.Owner, counted bool) {
	return d.resolveAll(r, "members", r.references("members", d.isComponent))
}

func (d *decoder) isComponent(ref string) bool {
	_, _, err := d.components(ref)
	return err == nil
}

// references splits a list of ids, which a table may write as one text. A text that is itself an id stays whole.
func (r *record) references(key string, isID func(string) bool) []value {
	written := r.value(key)
	refs := listed(written)
	if written.shape == scalar && isID(written.text) {
		refs = []value{written}
	} else if written.shape == scalar && len(refs) == 1 {
		refs = listed(text(strings.ReplaceAll(written.text, " ", ";"), written.pos))
	}
	if len(refs) == 0 && written.shape != absent {
		r.failf(written.pos, "%s is empty; list the nodes and edges", key)
	}
	return refs
}

func (d *decoder) resolveAll(r *record, key string, refs []value) (members []model.Owner, counted bool) {
	seen := map[model.Owner]bool{}
	for _, ref := range refs {
		for _, c := range readEntry(r, &entry{key: key, text: ref.text, pos: ref.pos}, func(ref string) ([]model.Owner, error) {
			owners, byCount, err := d.components(ref)
			counted = counted || byCount
			return owners, err
		}, nil) {
			if seen[c] {
				r.failf(ref.pos, "%q is listed twice under %s; remove one", ref.text, key)
				break
			}
			seen[c], members = true, append(members, c)
		}
	}
	return members, counted
}

func (d *decoder) readMaintenance(r *record) {
	s := d.study
	d.warnOfBareLaws(r)
	members, counted := d.members(r)
	m := model.Maintenance{
		ID: r.id, System: r.text("system"), Members: members, Duration: r.durationLaw("duration"),
		Remaining: read(r, "remaining", quantity.Share, 0), Renews: read(r, "renews", quantity.Bool, false), Cost: d.sum(r, "cost"),
	}
	m.Inspects, m.Stagger = read(r, "inspects", quantity.Bool, false), read(r, "stagger", span, 0)
	if float64(m.Stagger)*float64(len(members)) > float64(events.Longest) {
		r.failf(r.posOf("stagger"), "the last member would be taken past the limit of 73,000 years; check the unit of stagger")
	}
	m.Every, m.EveryMonths = d.interval(r, "every")
	if m.First = m.Every; m.EveryMonths > 0 {
		m.First = s.MonthsAfter(0, m.EveryMonths)
	}
	m.First = read(r, "first", d.moment, m.First)
	if events.FromHours(model.MeanOf(m.Duration)) >= m.Every {
		r.failf(r.posOf("duration"), "it would never end, since duration is not shorter than every; check their units")
	}
	if counted && len(members) == 0 {
		return
	}
	s.Maintenance = append(s.Maintenance, m)
	d.checkPartialShare(r, s.MaintenanceOwner(len(s.Maintenance)-1), m.Remaining)
}

func (d *decoder) readStandby(r *record, setOf map[model.Owner]string) {
	s := d.study
	sound := d.problems.Len() == 0
	d.warnOfBareLaws(r)
	members, counted := d.members(r)
	b := model.Standby{
		ID: r.id, Members: members, SwitchTime: r.durationLaw("switch_time"),
		StartFailure: read(r, "start_failure", quantity.Share, 0),
	}
	if b.SwitchTime == nil {
		b.SwitchTime = reliability.Fixed(0)
	}
	if !counted {
		b.Duty = r.count("duty", 1, max(len(members), 1), 1)
	} else if b.Duty = r.count("duty", 1, maxCount, 1); len(members) == 0 {
		return
	} else if b.Duty > len(members) {
		d.warnf(r, r.posOf("duty"), "duty is more than the members that count leaves, so they all run")
		b.Duty = len(members)
	}
	for _, c := range b.Members {
		kind, id := s.Identify(c)
		if other, taken := setOf[c]; taken {
			r.failf(r.posOf("members"), "%s %q is also in standby %q; keep it in one set", kind, id, other)
		}
		if setOf[c] = r.id; b.StartFailure > 0 {
			d.wakeFirstMode(r, c)
		}
		switch modes := s.ModesOf(c); {
		case b.StartFailure == 0 || !sound:
		case len(modes) == 0:
			r.failf(r.posOf("start_failure"), "a start fails by the member's first mode, but %s %q has none; give it mttf and mttr", kind, id)
		case b.StartFailure == 1 && modes[0].MeanDown()+b.SwitchTime.Mean() == 0:
			r.failf(r.posOf("start_failure"), "%s %q would fail to start for ever in no time; give it a repair time, or add switch_time", kind, id)
		}
	}
	s.Standby = append(s.Standby, b)
}
