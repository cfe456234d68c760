package loader

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// ageings are in the order of model.Ageing.
var ageings = []string{"duty", "running", "standby", "always"}

// readHabits returns nil if they are all as usual.
func readHabits(r *record, m *model.Mode) *model.Habits {
	usual := m.Behaviour()
	h := model.Habits{
		Hidden: read(r, "hidden", quantity.Bool, false), InRepair: read(r, "remaining_in_repair", quantity.Share, usual.InRepair),
		Priority: r.count("repair_priority", 0, maxCount, usual.Priority),
		Age:      read(r, "age", span, 0), Restores: read(r, "restores", quantity.Share, usual.Restores),
	}
	if r.find("while") != nil {
		h.While = model.Ageing(max(slices.Index(ageings, r.choice("while", ageings...)), 0))
	}
	if h == usual {
		return nil
	}
	unusual := h // so that only this is allocated
	return &unusual
}

func (d *decoder) checkHabits(r *record, m *model.Mode) {
	h := m.Habits
	if h == nil {
		return
	}
	switch longest := m.Failure.Quantile(1); {
	case h.InRepair > m.Remaining:
		r.failf(r.posOf("remaining_in_repair"), "remaining_in_repair is above remaining; a repair can only take more away, so raise remaining or lower this")
	case h.While != model.OnDuty && int(m.Owner) >= d.study.Components():
		r.failf(r.posOf("while"), "a group is an outside hazard, and always ages; remove while")
	case h.Age > 0 && h.Age >= events.FromHours(longest):
		r.failf(r.posOf("age"), "age is not below the longest life, %s, so it cannot have survived; lower it", quantity.FormatDuration(longest))
	case h.Restores == 0 && !math.IsInf(longest, 1):
		r.failf(r.posOf("restores"), "with restores: 0 it stays as old as its longest life, and would fail again at once for ever; "+
			"raise restores, or use a law with no upper end, such as weibull")
	}
	if _, memoryless := m.Failure.(reliability.Exponential); memoryless && h.Wears() {
		d.warnf(r, r.pos, "age and restores have no effect on an exponential life, which does not wear; give a law such as weibull")
	}
	if h.Priority != 1 && m.Crew == model.None && m.Spare == model.None {
		d.warnf(r, r.posOf("repair_priority"), "repair_priority has no effect, since the repair needs no crew and no spare")
	}
	if h.InRepair < m.Remaining && m.Delay == nil && m.Crew == model.None && m.Spare == model.None && !h.Hidden {
		d.warnf(r, r.posOf("remaining_in_repair"), "the repair begins at once, so remaining never holds; add a delay, a crew or a spare")
	}
	if h.Hidden || h.While == model.OnStandby {
		d.habitual = append(d.habitual, habitual{record{noun: r.noun, id: r.id, pos: r.pos}, m.Owner, *h})
	}
}

// habitual is a mode whose habits depend on sections that are read later.
type habitual struct {
	record
	owner model.Owner
	model.Habits
}

func (d *decoder) warnOfIdleHabits() {
	s, standsBy, inspected := d.study, map[model.Owner]bool{}, map[model.Owner]bool{}
	if len(d.habitual) == 0 {
		return
	}
	for _, b := range s.Standby {
		for _, c := range b.Members {
			standsBy[c] = true
		}
	}
	for _, m := range s.Maintenance {
		for _, c := range m.Members {
			inspected[c] = inspected[c] || m.Inspects
		}
	}
	for _, h := range d.habitual {
		// A mode that ages only while its unit runs fails then, and the unit is not started again.
		foundAtStart := func(c model.Owner) bool {
			return standsBy[c] && h.While != model.WhileRunning && (h.While != model.OnDuty || c != h.owner)
		}
		switch {
		case h.While == model.OnStandby && !standsBy[h.owner]:
			d.warnf(&h.record, h.pos, "it ages only on standby, but is in no standby set, so it never fails; add it to one, or remove while")
		case h.Hidden && !slices.ContainsFunc(s.Members(h.owner), func(c model.Owner) bool { return inspected[c] || foundAtStart(c) }):
			d.warnf(&h.record, h.pos, "its failure is hidden, and nothing is sure to find it; add a maintenance task with `inspects: true`")
		}
	}
}

func (d *decoder) ramp(r *record) *model.Ramp {
	e := r.find("ramp_up")
	if e == nil {
		return nil
	}
	inner := openRecord(&d.problems, asMapping(e.key, e.value()), &form{r.name() + ": ramp_up", rampForm.fields, rampForm.required}, "")
	d.warnOfBareLaws(inner)
	ramp := &model.Ramp{Duration: inner.durationLaw("duration"), Remaining: read(inner, "remaining", quantity.Share, 0)}
	if model.MeanOf(ramp.Duration) == 0 || ramp.Remaining == 1 {
		return nil
	}
	return ramp
}

func (d *decoder) checkRamp(r *record, c model.Owner) {
	if ramp := d.study.Part(c).Ramp; ramp != nil {
		d.checkPartialShare(r, c, ramp.Remaining)
	}
}
