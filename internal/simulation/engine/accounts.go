package engine

import (
	"cmp"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/output"
)

// stageNames starts with those of plant.Stage.
var stageNames = []string{"undetected", "waiting_for_spare", "waiting_for_crew", "delay", "repair", "ramp_up", "planned", "switching", "network"}

const (
	switchingStage = plant.Planned + 1 + iota
	networkStage
)

// Unlabelled is the name under which losses with no type, or no system, are summed.
const Unlabelled = "(none)"

// accounts is the table of losses. Its figures are the entries, then their sums by each heading, then a mark of sampling.
type accounts struct {
	sim     *Simulation
	entries []entry
	// The entries of a plant.Cause's source start at first[source]. The two that have none come last.
	first []int32
	// sums names each figure after the entries.
	sums []sumKey
}

type entry struct {
	owner model.Owner
	mode  int32
	stage plant.Stage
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

func newAccounts(sim *Simulation) feature {
	s := sim.Study
	if s.Losses == model.NoLosses {
		return nil
	}
	a := &accounts{sim: sim}
	open := func(owner model.Owner, mode int, stages ...plant.Stage) {
		a.first = append(a.first, int32(len(a.entries)))
		for _, stage := range stages {
			a.entries = append(a.entries, entry{owner: owner, mode: int32(mode), stage: stage})
		}
	}
	for i := range s.Modes {
		m, stages := &s.Modes[i], make([]plant.Stage, 0, plant.Repair+1)
		for stage, met := range [...]bool{m.Behaviour().Hidden, m.Spare != model.None, m.Crew != model.None, m.Delay != nil, true} {
			if met {
				stages = append(stages, plant.Stage(stage))
			}
		}
		open(m.Owner, i, stages...)
	}
	for i := range s.Maintenance {
		open(s.MaintenanceOwner(i), model.None, plant.Planned)
	}
	for _, c := range s.Ramped() {
		open(c, model.None, plant.RampUp)
	}
	open(model.None, model.None, switchingStage, networkStage)
	a.addSums()
	return a
}

func (a *accounts) addSums() {
	s, places := a.sim.Study, map[sumKey]int32{}
	sum := func(key sumKey) int32 {
		a.sums = append(a.sums, key)
		return int32(len(a.entries) + len(a.sums) - 1)
	}
	entries, byOwner := make([]int32, s.Owners()), map[model.Owner]int32{}
	for _, e := range a.entries[:len(a.entries)-2] {
		entries[e.owner]++
	}
	for i := range a.entries {
		e := &a.entries[i]
		if e.sums[ByID] = int32(i); e.owner != model.None && entries[e.owner] > 1 {
			if _, known := byOwner[e.owner]; !known {
				byOwner[e.owner] = sum(sumKey{heading: ByID})
			}
			e.sums[ByID] = byOwner[e.owner]
		}
		_, id, labels := a.describe(e)
		if e.owner == model.None {
			labels = model.Labels{Type: id, System: id}
		}
		for _, key := range [...]sumKey{{ByType, cmp.Or(labels.Type, Unlabelled)}, {BySystem, cmp.Or(labels.System, Unlabelled)}, {ByStage, stageNames[e.stage]}} {
			place, known := places[key]
			if !known {
				place = sum(key)
				places[key] = place
			}
			e.sums[key.heading] = place
		}
	}
}

func (a *accounts) describe(e *entry) (kind, id string, labels model.Labels) {
	if e.owner == model.None {
		return stageNames[e.stage], "(" + stageNames[e.stage] + ")", labels
	}
	kind, id = a.sim.Study.Identify(e.owner)
	return kind, id, a.sim.Study.LabelsOf(e.owner)
}

func (a *accounts) sampledFigure() int { return len(a.entries) + len(a.sums) }

func (a *accounts) layout() (string, int, []Metric) { return lossFigures, a.sampledFigure() + 1, nil }

const lossFigures = "losses"

// charge adds a volume to a source's entry for a stage, and to its sums.
func (a *accounts) charge(figures *sheet, source int, stage plant.Stage, volume float64) {
	if volume == 0 {
		return
	}
	at := a.first[source]
	for a.entries[at].stage != stage {
		at++
	}
	figures.add(int(at), volume)
	for _, sum := range a.entries[at].sums {
		if sum != at {
			figures.add(int(sum), volume)
		}
	}
}

func (a *accounts) rows(r *Result, scenario string, figures []stats.Moments, add func(output.Row)) {
	method := "exact"
	if figures[a.sampledFigure()].N > 0 {
		method = "sampled"
	}
	var rows []output.Loss
	for i := range a.entries {
		if figures[i].N == 0 {
			continue
		}
		e, loss := &a.entries[i], r.figure(figures[i]).Map(r.volume)
		kind, id, labels := a.describe(e)
		row := output.Loss{
			Scenario: scenario, ID: id, Kind: kind, Type: labels.Type, System: labels.System, Stage: stageNames[e.stage],
			Loss: loss.Mean, LossSE: loss.SE, Method: method,
		}
		if e.mode != model.None {
			row.Mode = a.sim.Study.Modes[e.mode].ID
		}
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(a, b output.Loss) int { return cmp.Compare(b.Loss, a.Loss) })
	for _, row := range rows {
		add(row)
	}
}

func (sim *Simulation) accounts() *accounts {
	for _, f := range sim.features {
		if a, ok := f.(*accounts); ok {
			return a
		}
	}
	return nil
}

// HasLosses reports whether there is a table of losses.
func (sim *Simulation) HasLosses() bool { return sim.accounts() != nil }

// NamedLoss is a sum of losses.
type NamedLoss struct {
	Name string
	stats.Estimate
}

// Losses returns the sums under a heading, greatest first. An id that several kinds of item bear is written as in a path, such as nodes.A.
func (r *Result) Losses(by Heading) (losses []NamedLoss) {
	a, figures := r.accounts(), r.figures[lossFigures]
	if a == nil {
		return nil
	}
	listed, bearers := map[int32]bool{}, map[string]int{}
	var kinds []string
	for i := range a.entries {
		e := &a.entries[i]
		sum := e.sums[by]
		if figures[sum].N == 0 || listed[sum] {
			continue
		}
		kind, name, _ := a.describe(e)
		if listed[sum] = true; by != ByID {
			name = a.sums[int(sum)-len(a.entries)].name
		}
		bearers[name]++
		kinds, losses = append(kinds, kind), append(losses, NamedLoss{name, r.figure(figures[sum]).Map(r.volume)})
	}
	for i := range losses {
		if bearers[losses[i].Name] > 1 {
			losses[i].Name = strings.Replace(kinds[i]+"s.", "maintenances", model.KindMaintenance, 1) + losses[i].Name
		}
	}
	slices.SortStableFunc(losses, func(a, b NamedLoss) int { return cmp.Compare(b.Mean, a.Mean) })
	return losses
}
