package display

import (
	"cmp"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/tables"
	"github.com/availsim/availsim/output"
)

const (
	demandsShown = 3
	lossesInJSON = 100
)

// stages says how much of the loss is waiting, if any is.
func (p *page) stages(r *engine.Result) {
	var total, waiting, repair float64
	var parts []string
	var cause string
	stages := r.Losses(tables.ByStage)
	for _, stage := range stages {
		total += stage.Mean
	}
	for _, stage := range stages {
		if words, waits := map[string]string{
			"undetected": "to be found", "waiting_for_spare": "for a spare", "waiting_for_crew": "for a crew", "delay": "in delays",
			"unrepaired": "for renewal",
		}[stage.Name]; waits && stage.Mean > 0 {
			waiting, cause, parts = waiting+stage.Mean, words, append(parts, Percent(stage.Mean/total, 2)+" "+words)
		} else if stage.Name == "repair" {
			repair = stage.Mean
		}
	}
	if waiting == 0 {
		return
	}
	waits := Percent(waiting/total, 2) + ": " + List(parts)
	if len(parts) == 1 {
		waits = cause + " " + Percent(waiting/total, 2)
	}
	p.paragraph("Repair makes " + Percent(repair/total, 2) + " of the loss, and waiting " + waits + ".")
}

func (p *page) demands(r *engine.Result) {
	s := r.Study
	if s.Sharing == model.NoSharing {
		if len(s.Demands()) > 1 && s.FiniteDemand() && !s.HasMinimums() {
			p.paragraph("To see which demands lose, add `sharing: proportional` to the study.")
		}
		return
	}
	short := slices.DeleteFunc(engine.RowsOf[output.Demand](r, ""), func(d output.Demand) bool { return d.Unserved == 0 })
	slices.SortStableFunc(short, func(a, b output.Demand) int { return cmp.Compare(a.DemandMet, b.DemandMet) })
	if len(short) == 0 {
		return
	}
	rows := [][]string{{"", "demand met", "unserved", "short", "out"}}
	for _, d := range short[:min(len(short), demandsShown)] {
		rows = append(rows, []string{
			d.ID, Interval(Around(d.DemandMet, d.DemandMetSE, r.Replications), "%"),
			Interval(Around(d.Unserved, d.UnservedSE, r.Replications), r.Metrics[measure.Unserved].Unit),
			Number(d.ShortfallHours, 3) + " h", Number(d.OutageHours, 3) + " h",
		})
	}
	p.paragraph("The worst-served demands:")
	p.table(rows)
}

// Around gives a stored mean and standard error their 95% interval.
func Around(mean, se float64, replications int) stats.Estimate {
	half := se * stats.StudentFactor(max(replications, 2))
	return stats.Estimate{Mean: mean, SE: se, Low: mean - half, High: mean + half}
}

type meanAndSE struct {
	Mean number `json:"mean"`
	SE   number `json:"se"`
}

// answers are the parts of a run's JSON that say who loses, and why.
type answers struct {
	Demands    map[string]map[string]meanAndSE `json:"demands,omitzero"`
	Regions    map[string]map[string]meanAndSE `json:"regions,omitzero"`
	Losses     map[string]map[string]meanAndSE `json:"losses,omitzero"`
	Components map[string]componentJSON        `json:"components"`
}

func newAnswers(r *engine.Result) (a answers) {
	a.Components = componentsJSON(r)
	if r.Study.Sharing != model.NoSharing {
		a.Demands, a.Regions = map[string]map[string]meanAndSE{}, map[string]map[string]meanAndSE{}
		for row := range r.Rows("") {
			switch row := row.(type) {
			case output.Demand:
				a.Demands[row.ID] = serviceJSON(row.Service)
			case output.Region:
				a.Regions[row.ID] = serviceJSON(row.Service)
			}
		}
	}
	if r.HasLosses() {
		a.Losses = map[string]map[string]meanAndSE{}
		for heading, key := range []string{tables.ByID: "by_id", tables.ByType: "by_type", tables.BySystem: "by_system", tables.ByStage: "by_stage"} {
			losses := r.Losses(tables.Heading(heading))
			a.Losses[key] = map[string]meanAndSE{}
			for _, loss := range losses[:min(len(losses), lossesInJSON)] {
				a.Losses[key][loss.Name] = meanAndSE{number(loss.Mean), number(loss.SE)}
			}
		}
	}
	return a
}

func serviceJSON(s output.Service) map[string]meanAndSE {
	pair := func(mean, se float64) meanAndSE { return meanAndSE{number(mean), number(se)} }
	return map[string]meanAndSE{
		"unserved": pair(s.Unserved, s.UnservedSE), "demand_met": pair(s.DemandMet, s.DemandMetSE),
		"shortfall_hours": pair(s.ShortfallHours, s.ShortfallHoursSE), "shortfalls": pair(s.Shortfalls, s.ShortfallsSE),
		"outage_hours": pair(s.OutageHours, s.OutageHoursSE), "outages": pair(s.Outages, s.OutagesSE),
	}
}
