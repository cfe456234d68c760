package loader

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/sim/reliability"
)

type modeKey struct {
	owner model.Owner
	id    string
}

// modeFields reads a record's mode. The owner is None for a type.
func (d *decoder) modeFields(r *record, owner model.Owner) model.Mode {
	d.warnOfBareLaws(r)
	repair := r.durationLaw("repair")
	m := model.Mode{
		Owner:     owner,
		Mode:      reliability.Mode{Failure: d.failureLaw(r, owner, repair), Repair: repair, Delay: r.durationLaw("delay")},
		Remaining: read(r, "remaining", quantity.Share, 0), RepairCost: d.sum(r, "repair_cost"),
		Crew: r.reference("crew", d.crews), Spare: r.reference("spare", d.spares), Pace: read(r, "failure_profile", d.findPace, model.None),
	}
	m.Habits = readHabits(r, &m)
	return m
}

// eachMode opens the rows under a record's `modes`.
func (d *decoder) eachMode(r *record, visit func(m *record)) {
	if r.find("modes") == nil {
		return
	}
	modes := r.value("modes")
	rows := modes.elements()
	for i, id := range rowIDs(rows, modeForm) {
		visit(openRecord(&d.problems, rows[i], &form{r.name() + ": mode", modeForm.fields, nil}, id))
	}
}

// readModes adds the mode on a component's own row, then those under its `modes`.
func (d *decoder) readModes(r *record, owner model.Owner) {
	d.noteLength(r, owner)
	d.checkRamp(r, owner)
	d.addMode(r, owner, "")
	if r.find("failure") == nil {
		if repair := r.find("repair"); repair != nil && r.find("modes") == nil {
			d.warnf(r, r.pos, "it has %s but never fails; add mttf or failure_rate, which may be 0", repair.key)
		}
		for _, key := range []string{
			"remaining", "delay", "crew", "spare", "failure_profile", "repair_priority", "remaining_in_repair", "hidden", "while", "age", "restores", "repair_cost",
		} {
			if r.find(key) != nil && r.find("modes") != nil {
				d.warnf(r, r.posOf(key), "%s does not reach the rows under modes; give it on each of them", key)
			}
		}
	}
	d.eachMode(r, func(m *record) { d.addNamedMode(m, owner, m.id) })
}

func (d *decoder) addNamedMode(r *record, owner model.Owner, id string) {
	if d.modeIDs[modeKey{owner, id}] {
		r.failf(r.pos, "the component already has a mode with this id; rename one of them")
	}
	d.modeIDs[modeKey{owner, id}] = true
	if r.find("failure") == nil {
		d.warnf(r, r.pos, "it never fails, since it has no mttf, failure_rate or failure")
	}
	d.addMode(r, owner, id)
}

// addMode adds a record's mode to the study, unless it never fails.
func (d *decoder) addMode(r *record, owner model.Owner, id string) {
	m := d.modeFields(r, owner)
	m.ID = id
	failure, repair := r.find("failure"), r.find("repair")
	never := m.Failure == nil || math.IsInf(m.Failure.Mean(), 1)
	if m.Pace != model.None && (never || d.standsStill(m.Pace)) {
		never, m.Pace = true, model.None
	}
	if _, seen := d.firstModes[owner]; !seen && d.firstModes != nil && (!never || m.Repair != nil) {
		if d.firstModes[owner] = nil; never {
			dormant := m
			d.firstModes[owner] = &dormant
		}
	}
	if never {
		return
	}
	switch {
	case repair == nil:
		r.failf(failure.pos, "it fails but has no repair time; add mttr, repair_rate or repair")
	case m.Repair == nil:
	case math.IsInf(m.Repair.Mean(), 1):
		r.failf(repair.pos, "it would never be repaired; if that is meant, write a fixed repair longer than the horizon")
	case m.Failure.Mean() == 0 && m.Repair.Mean() == 0 && failure.key != "failure":
		d.warnf(r, failure.pos, "its times to fail and to repair are both 0, which is read as never failing")
	case m.Failure.Mean() == 0:
		r.failf(failure.pos, "%s is 0, so it would fail again in no time after each repair; give a time above 0, or leave it out if it never fails", failure.key)
	default:
		if failure.key == "failure" && failure.nested == nil && !model.IsRandom(m.Failure) && !call.MatchString(failure.text) {
			d.warnf(r, failure.pos, "a plain failure time is fixed, so identical units will fail together; "+
				"write mttf for random failures, or fixed(%s) if that is meant", failure.text)
		}
		if down := m.Unavailability(); down > 0.5 && isShareOfTime(failure.key) {
			d.warnf(r, failure.pos, "it would be failed %.0f%% of the time; check %s, since a bare share is a fraction and not a percentage", 100*down, failure.key)
		} else if down >= 0.5 && model.IsRandom(m.Failure) && m.Pace == model.None && !isShareOfTime(failure.key) {
			d.warnf(r, failure.pos, "it would be failed %.0f%% of the time; check the units, since bare numbers are hours and per hour", 100*down)
		}
		d.checkPartialShare(r, owner, m.Remaining)
		d.checkHabits(r, &m)
		d.study.Modes = append(d.study.Modes, m)
	}
}

// wakeFirstMode adds a component's first mode after all, if it was left out for never failing of itself: a start can fail by it.
func (d *decoder) wakeFirstMode(r *record, c model.Owner) {
	if m := d.firstModes[c]; m != nil {
		m.Failure, d.firstModes[c] = reliability.Fixed(math.Inf(1)), nil
		d.checkPartialShare(r, c, m.Remaining)
		first, _ := d.study.ModeRange(c)
		d.study.Modes = slices.Insert(d.study.Modes, first, *m)
	}
}

// checkPartialShare refuses a share of something with no finite rating.
func (d *decoder) checkPartialShare(r *record, owner model.Owner, share float64) {
	d.checkShareOf(r, d.study.Members(owner), share)
}

func (d *decoder) checkShareOf(r *record, members []model.Owner, share float64) {
	if share == 0 || share == 1 {
		return
	}
	s := d.study
	rated := func(rating float64) bool { return 0 < rating && rating < unlimited }
	for _, c := range members {
		if s.Part(c).Capacity < unlimited || int(c) < len(s.Nodes) && (rated(s.Nodes[c].Supply) || rated(s.Nodes[c].Demand)) {
			continue
		}
		kind, id := s.Identify(c)
		r.failf(r.posOf("remaining"), "remaining is a share of a rating, but %s %q is unlimited; give it a capacity", kind, id)
	}
}

// readModeRows adds the modes that are listed apart from their components.
func (d *decoder) readModeRows(section value) {
	for _, row := range section.elements() {
		r := openRecord(&d.problems, row, modeRowForm, row.get("id").text)
		owners := read(r, "component", func(ref string) ([]model.Owner, error) {
			owners, _, err := d.components(ref)
			return owners, err
		}, nil)
		for _, owner := range owners {
			id := r.id
			for place := 0; id == "" || r.id == "" && d.modeIDs[modeKey{owner, id}]; place++ {
				id = defaultModeID(place)
			}
			d.addNamedMode(r, owner, id)
		}
	}
}
