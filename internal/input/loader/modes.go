package loader

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/sim/reliability"
)

// modeReader adds failure modes to the study, wherever they are written.
type modeReader struct {
	draft
	profiles      *catalogue
	costs         *costReader
	crews, spares *model.Names
	lengths       lengthTable
	// ids holds the named modes of each owner, including those that never fail.
	ids map[modeKey]bool
	// firstModes is nil unless the study has standby. It has an entry for each owner whose first mode has been read:
	// that mode if it was left out for never failing, and otherwise nil.
	firstModes map[model.Owner]*model.Mode
	deferred   []habitual
}

func newModeReader(d draft, top *record, profiles *catalogue, costs *costReader, crews, spares *model.Names) *modeReader {
	mr := &modeReader{draft: d, profiles: profiles, costs: costs, crews: crews, spares: spares, ids: map[modeKey]bool{}}
	mr.lengths.written = map[model.Owner]string{}
	d.study.Modes = make([]model.Mode, 0, len(top.value("nodes").items)+len(top.value("edges").items))
	if top.find("standby") != nil {
		mr.firstModes = map[model.Owner]*model.Mode{}
	}
	return mr
}

type modeKey struct {
	owner model.Owner
	id    string
}

// readFields reads a record's mode. The owner is None for a type.
func (mr *modeReader) readFields(r *record, owner model.Owner) model.Mode {
	mr.warnOfBareLaws(r)
	repair := r.durationLaw("repair")
	m := model.Mode{
		Owner:     owner,
		Mode:      reliability.Mode{Failure: failureLaw(r, owner, repair, &mr.lengths), Repair: repair, Delay: r.durationLaw("delay")},
		Remaining: read(r, "remaining", quantity.Share, 0), RepairCost: mr.costs.sum(r, "repair_cost"),
		Crew: r.reference("crew", mr.crews), Spare: r.reference("spare", mr.spares), Pace: read(r, "failure_profile", mr.profiles.findPace, model.None),
	}
	m.Habits = readHabits(r, &m)
	return m
}

// eachMode opens the rows under a record's `modes`.
func eachMode(r *record, visit func(m *record)) {
	if r.find("modes") == nil {
		return
	}
	modes := r.value("modes")
	rows := modes.elements()
	for i, id := range rowIDs(rows, modeForm) {
		visit(r.inner("mode", rows[i], modeForm, id))
	}
}

// readComponent adds the mode on a component's own row, then those under its `modes`.
func (mr *modeReader) readComponent(r *record, owner model.Owner) {
	mr.lengths.note(r, owner)
	if ramp := mr.study.Part(owner).Ramp; ramp != nil {
		checkShareOf(mr.study, r, mr.study.Members(owner), ramp.Remaining)
	}
	mr.add(r, owner, "")
	if r.find("failure") == nil {
		if repair := r.find("repair"); repair != nil && r.find("modes") == nil {
			mr.warnf(r, r.pos, "it has %s but never fails; add mttf or failure_rate, which may be 0", repair.key)
		}
		for _, key := range []string{
			"remaining", "delay", "crew", "spare", "failure_profile", "repair_priority", "remaining_in_repair", "hidden", "while", "age", "restores", "repair_cost",
		} {
			if r.find(key) != nil && r.find("modes") != nil {
				mr.warnf(r, r.posOf(key), "%s does not reach the rows under modes; give it on each of them", key)
			}
		}
	}
	eachMode(r, func(m *record) { mr.addNamed(m, owner, m.id) })
}

func (mr *modeReader) addNamed(r *record, owner model.Owner, id string) {
	if mr.ids[modeKey{owner, id}] {
		r.failf(r.pos, "the component already has a mode with this id; rename one of them")
	}
	mr.ids[modeKey{owner, id}] = true
	if r.find("failure") == nil {
		mr.warnf(r, r.pos, "it never fails, since it has no mttf, failure_rate or failure")
	}
	mr.add(r, owner, id)
}

// add adds a record's mode to the study, unless it never fails.
func (mr *modeReader) add(r *record, owner model.Owner, id string) {
	m := mr.readFields(r, owner)
	m.ID = id
	failure, repair := r.find("failure"), r.find("repair")
	never := m.Failure == nil || math.IsInf(m.Failure.Mean(), 1)
	if m.Pace != model.None && (never || mr.profiles.standsStill(m.Pace)) {
		never, m.Pace = true, model.None
	}
	if _, seen := mr.firstModes[owner]; !seen && mr.firstModes != nil && (!never || m.Repair != nil) {
		mr.firstModes[owner] = nil
		if never {
			omitted := m
			mr.firstModes[owner] = &omitted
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
		mr.warnf(r, failure.pos, "its times to fail and to repair are both 0, which is read as never failing")
	case m.Failure.Mean() == 0:
		r.failf(failure.pos, "%s is 0, so it would fail again in no time after each repair; give a time above 0, or leave it out if it never fails", failure.key)
	default:
		if failure.key == "failure" && failure.isPlain() && !model.IsRandom(m.Failure) {
			mr.warnf(r, failure.pos, "a plain failure time is fixed, so identical units will fail together; "+
				"write mttf for random failures, or fixed(%s) if that is meant", failure.text)
		}
		if down := m.Unavailability(); down > 0.5 && isShareOfTime(failure.key) {
			mr.warnf(r, failure.pos, "it would be failed %.0f%% of the time; check %s, since a bare share is a fraction and not a percentage", 100*down, failure.key)
		} else if down >= 0.5 && model.IsRandom(m.Failure) && m.Pace == model.None && !isShareOfTime(failure.key) {
			mr.warnf(r, failure.pos, "it would be failed %.0f%% of the time; check the units, since bare numbers are hours and per hour", 100*down)
		}
		checkShareOf(mr.study, r, mr.study.Members(owner), m.Remaining)
		mr.checkOptions(r, &m)
		mr.study.Modes = append(mr.study.Modes, m)
	}
}

// restoreFirst adds a component's first mode if it was left out for never failing, since a failed start uses that mode.
func (mr *modeReader) restoreFirst(r *record, c model.Owner) {
	if m := mr.firstModes[c]; m != nil {
		m.Failure, mr.firstModes[c] = reliability.Fixed(math.Inf(1)), nil
		checkShareOf(mr.study, r, mr.study.Members(c), m.Remaining)
		first, _ := mr.study.ModeRange(c)
		mr.study.Modes = slices.Insert(mr.study.Modes, first, *m)
	}
}

// readRows adds the modes that are listed apart from their components.
func (mr *modeReader) readRows(section value, components *componentIndex) {
	for _, row := range section.elements() {
		r := openRecord(mr.problems, row, modeRowForm, row.get("id").text)
		owners := read(r, "component", func(ref string) ([]model.Owner, error) {
			owners, _, err := components.find(ref)
			return owners, err
		}, nil)
		for _, owner := range owners {
			id := r.id
			for place := 0; id == "" || r.id == "" && mr.ids[modeKey{owner, id}]; place++ {
				id = defaultModeID(place)
			}
			mr.addNamed(r, owner, id)
		}
	}
}
