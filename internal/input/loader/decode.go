package loader

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
)

const (
	maxEvents       = 1e11
	maxPeriods      = 100_000
	maxReplications = 1 << 40
	maxCount        = math.MaxInt32
)

// Input is a study whose tables have been read and whose overrides have been applied.
type Input struct {
	Root  value
	Notes Notes
	// Files supplies the profiles and the series.
	Files       *inputs
	TypeChanges []TypeChange
	// Timed is false for static questions, which need no horizon.
	Timed bool
}

// TypeChange is an override of a type's field. It draws a warning if rows hide it with fields of their own.
type TypeChange struct {
	Path string
	// Swept is true if it comes from the study file, and not from the command line.
	Swept bool
}

// decodeStudy returns the checked model, or else every problem, beginning with those already in the list.
func decodeStudy(in Input, problems *diag.List) (*model.Study, error) {
	s := &model.Study{Weathers: 1, Pos: diag.Pos{Source: in.Root.pos.Source}, Ignored: in.Notes.Ignored}
	d := draft{s, problems, new(warnings)}
	d.addWarnings(in.Notes.Warnings)
	profiles := &catalogue{draft: d, files: in.Files}
	costs := &costReader{draft: d, profiles: profiles}

	readable := problems.Len() == 0 && checkSize(in.Root, problems) // with a table unread, its rows would all seem to be missing
	if readable && !in.Timed && in.Root.get("horizon").shape == absent {
		in.Root = in.Root.with("horizon", text("1", in.Root.pos))
	}
	top := openRecord(problems, in.Root, studyForm, "")
	readSettings(s, top, costs)
	if !readable {
		return nil, problems.Err()
	}

	// Each section may refer only to those before it.
	profiles.readProfiles(top.mapping("profiles"))
	profiles.readSeries(top.value("series"))
	crews, spares := readResources(d, top, profiles, costs)
	modes := newModeReader(d, top, profiles, costs, crews, spares)
	types := &typeTable{draft: d}
	components := newComponentIndex(d, types)
	network := &networkReader{draft: d, types: types, components: components, profiles: profiles, costs: costs, modes: modes}
	types.read(top.mapping("types"), network.checkType)
	types.watch(top.mapping("types").keys, in.TypeChanges)
	network.readNodes(top.value("nodes"))
	network.readEdges(top.value("edges"))
	network.attach()
	plantReader{d, components, costs, modes}.read(top)
	profiles.finish()

	checkUnits(d, slices.Concat(in.Notes.FlowUnits, profiles.flowUnits), in.Notes.VolumeUnits)
	checkCombinations(d, top)
	if problems.Len() > 0 {
		return nil, problems.Err()
	}

	// From here on every reference in the study is valid.
	if in.Timed {
		checkEventCount(s, top)
	}
	checkConnections(d)
	warnOfUnusedResources(d, top)
	profiles.warnOfUnused(top)
	modes.warnOfIdleOptions()
	types.warnOfShadowed()
	modes.lengths.warnIfUnused(d.warnings)
	costs.warn(top, in.Notes.MoneyUnits)
	if problems.Len() > 0 {
		return nil, problems.Err()
	}
	s.Warnings = d.warnings.lines()
	return s, nil
}

// draft is what every reader writes to: the study so far, its problems and its warnings.
type draft struct {
	study    *model.Study
	problems *diag.List
	*warnings
}

// named returns a record that names something in messages.
func (d draft) named(noun, id string) *record { return newRecord(d.problems, noun, id, diag.Pos{}) }

// eachRow opens every row of a section, and returns their ids. The record is valid only during the visit.
func (d draft) eachRow(section value, f *form, visit func(r *record)) *model.Names {
	rows := section.elements()
	names := model.NewNames(f.noun, len(rows))
	r := d.named(f.noun, "")
	for i, id := range rowIDs(rows, f) {
		r.open(&rows[i], f, id)
		r.text("id")
		first, fresh := names.Add(id)
		if !fresh && id != "" {
			r.failf(r.posOf("id"), "the id is already used at %v; rename one of them", rows[first].pos)
		}
		visit(r)
	}
	return names
}
