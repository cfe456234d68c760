package tables

import (
	"cmp"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/output"
)

// unlabelled is the name under which losses with no type, or no system, are summed.
const unlabelled = "(none)"

// losses is the table that sums to the volume unserved. Its figures are the entries, then their sums by each heading, then a mark of sampling.
type losses struct {
	setup *history.Setup
	// entries has one for each stage of each cause that has an owner, and then the two that have no cause.
	entries []entry
	// The entries of a cause start at first[cause]. One more, noCause, starts the last two.
	first   []int32
	noCause int
	// sums names each figure after the entries.
	sums []sumKey
}

type entry struct {
	owner model.Owner
	mode  int32
	stage model.Stage
	// sums are the figures that it adds to, by heading. An owner's only entry is its own sum.
	sums [headings]int32
}

// Heading is a way to sum losses.
type Heading uint8

// The headings.
const (
	ByID Heading = iota
	ByType
	BySystem
	ByStage
	headings
)

type sumKey struct {
	heading Heading
	name    string
}

func newLosses(setup *history.Setup) table {
	s := setup.Study
	if s.Losses == model.NoLosses {
		return nil
	}
	l := &losses{setup: setup}
	open := func(owner model.Owner, mode int, stages model.Stages) {
		l.first = append(l.first, int32(len(l.entries)))
		for stage := range stages.All() {
			l.entries = append(l.entries, entry{owner: owner, mode: int32(mode), stage: stage})
		}
	}
	var previous model.Cause
	for number, cause := range s.Causes() {
		switch {
		case number < len(s.Modes):
			open(cause.Owner, number, cause.Stages)
		case cause.Feature == previous.Feature && cause.Owner == previous.Owner && cause.Stages == previous.Stages: // as those of a staggered task do
			l.first = append(l.first, l.first[number-1])
		default:
			open(cause.Owner, model.None, cause.Stages)
		}
		previous = cause
	}
	l.noCause = len(l.first)
	open(model.None, model.None, model.Switching.Only()|model.Network.Only())
	l.addSums()
	return l
}

func (l *losses) addSums() {
	addSum := func(key sumKey) int32 {
		l.sums = append(l.sums, key)
		return int32(len(l.entries) + len(l.sums) - 1)
	}
	entriesOf, byOwner, byKey := make([]int32, l.setup.Study.Owners()), map[model.Owner]int32{}, map[sumKey]int32{}
	for _, e := range l.entries[:l.first[l.noCause]] {
		entriesOf[e.owner]++
	}
	for i := range l.entries {
		e := &l.entries[i]
		e.sums[ByID] = int32(i)
		if e.owner != model.None && entriesOf[e.owner] > 1 {
			if _, known := byOwner[e.owner]; !known {
				byOwner[e.owner] = addSum(sumKey{heading: ByID})
			}
			e.sums[ByID] = byOwner[e.owner]
		}
		_, id, labels := l.describe(e)
		if e.owner == model.None {
			labels = model.Labels{Type: id, System: id}
		}
		for _, key := range [...]sumKey{{ByType, cmp.Or(labels.Type, unlabelled)}, {BySystem, cmp.Or(labels.System, unlabelled)}, {ByStage, e.stage.String()}} {
			if _, known := byKey[key]; !known {
				byKey[key] = addSum(key)
			}
			e.sums[key.heading] = byKey[key]
		}
	}
}

func (l *losses) describe(e *entry) (kind, id string, labels model.Labels) {
	if e.owner == model.None {
		return e.stage.String(), "(" + e.stage.String() + ")", labels
	}
	kind, id = l.setup.Study.Identify(e.owner)
	return kind, id, l.setup.Study.LabelsOf(e.owner)
}

func (l *losses) sampledFigure() int { return len(l.entries) + len(l.sums) }

func (l *losses) layout() layout { return layout{name: "losses", figures: l.sampledFigure() + 1} }

// figureOf panics if the cause was not declared to have the stage.
func (l *losses) figureOf(cause int, stage model.Stage) int32 {
	first := l.first[cause]
	for at := first; l.entries[at].owner == l.entries[first].owner && l.entries[at].mode == l.entries[first].mode; at++ {
		if l.entries[at].stage == stage {
			return at
		}
	}
	panic("tables: a cause is at a stage that it did not declare: " + stage.String())
}

// charge adds a volume to a cause's entry for a stage, and to its sums.
func (l *losses) charge(figures *accumulator, cause int, stage model.Stage, volume float64) {
	if volume == 0 {
		return
	}
	at := l.figureOf(cause, stage)
	figures.add(int(at), volume)
	for _, sum := range l.entries[at].sums {
		if sum != at {
			figures.add(int(sum), volume)
		}
	}
}

func (l *losses) rows(f findings, add func(output.Row)) {
	method := "exact"
	if f.seen(l.sampledFigure()) {
		method = "sampled"
	}
	var rows []output.Loss
	for i := range l.entries {
		if !f.seen(i) {
			continue
		}
		e, loss := &l.entries[i], f.mean(i).Map(l.setup.Volume)
		kind, id, labels := l.describe(e)
		row := output.Loss{
			Scenario: f.scenario, ID: id, Kind: kind, Type: labels.Type, System: labels.System, Stage: e.stage.String(),
			Loss: loss.Mean, LossSE: loss.SE, Method: method,
		}
		if e.mode != model.None {
			row.Mode = l.setup.Study.Modes[e.mode].ID
		}
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(a, b output.Loss) int { return cmp.Compare(b.Loss, a.Loss) })
	for _, row := range rows {
		add(row)
	}
}

// HasLosses reports whether there is a table of losses.
func (set Set) HasLosses() bool {
	_, found := find[*losses](set)
	return found
}

// NamedLoss is a sum of losses.
type NamedLoss struct {
	Name string
	stats.Estimate
}

// Losses returns the sums under a heading, greatest first. An id that several kinds of item bear is written as in a path, such as nodes.A.
func (set Set) Losses(run Run, by Heading) (sums []NamedLoss) {
	l, found := find[*losses](set)
	if !found {
		return nil
	}
	f, recorded := run.of(l, "")
	if !recorded {
		return nil
	}
	listed, bearers := map[int]bool{}, map[string]int{}
	var kinds []string
	for i := range l.entries {
		sum := int(l.entries[i].sums[by])
		if !f.seen(sum) || listed[sum] {
			continue
		}
		kind, name, _ := l.describe(&l.entries[i])
		if by != ByID {
			name = l.sums[sum-len(l.entries)].name
		}
		listed[sum] = true
		bearers[name]++
		kinds, sums = append(kinds, kind), append(sums, NamedLoss{name, f.mean(sum).Map(l.setup.Volume)})
	}
	for i := range sums {
		if bearers[sums[i].Name] > 1 {
			sums[i].Name = model.PathOf(kinds[i], sums[i].Name)
		}
	}
	slices.SortStableFunc(sums, func(a, b NamedLoss) int { return cmp.Compare(b.Mean, a.Mean) })
	return sums
}
