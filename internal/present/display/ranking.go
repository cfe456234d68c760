package display

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/output"
)

// Standing is how one scenario of a sweep did.
type Standing struct {
	Scenario string
	// Place is its position in the sweep, from 0.
	Place                   int
	Availability, Delivered stats.Estimate
	// Gain is its paired difference in delivered volume from the first scenario.
	Gain stats.Estimate

	demandMet float64
}

func (s Standing) required() float64 { return s.Delivered.Mean / s.demandMet }

// Verdict says whether the gain is real, which is when its interval leaves out zero.
func (s Standing) Verdict() string {
	switch {
	case s.Place == 0:
		return "the reference"
	case s.Gain.Low > 0:
		return "really better"
	case s.Gain.High < 0:
		return "really worse"
	case s.Gain.Low == 0 && s.Gain.High == 0:
		return "no difference seen"
	}
	return "within noise"
}

// Ranking is a sweep's scenarios by delivered volume, most first.
// Availability would not do, since each scenario has its own denominator.
type Ranking struct {
	Standings  []Standing
	VolumeUnit string
	Reference  string
	// Uneven is set if the scenarios do not all require the same volume.
	Uneven bool
}

// Rank orders the scenarios of a merged sweep, from the rows of its tables.
func Rank(summaries []output.Summary, differences []output.Difference) Ranking {
	var r Ranking
	places := map[string]int{}
	standing := func(name string) *Standing {
		if _, known := places[name]; !known {
			places[name] = len(r.Standings)
			r.Standings = append(r.Standings, Standing{Scenario: name, Place: places[name]})
		}
		return &r.Standings[places[name]]
	}
	for _, row := range summaries {
		switch row.Metric {
		case "availability":
			standing(row.Scenario).Availability = engine.Loaded(row.Estimate)
		case "demand_met":
			standing(row.Scenario).demandMet = row.Mean
		case "delivered":
			standing(row.Scenario).Delivered, r.VolumeUnit = engine.Loaded(row.Estimate), row.Unit
		}
	}
	if len(r.Standings) == 0 {
		return r
	}
	for _, row := range differences {
		if row.Metric == "delivered" {
			standing(row.Scenario).Gain = engine.Loaded(row.Estimate)
		}
	}
	r.Reference = r.Standings[0].Scenario
	r.Uneven = slices.ContainsFunc(r.Standings, func(s Standing) bool { return math.Abs(s.required()/r.Standings[0].required()-1) > 1e-9 })
	slices.SortStableFunc(r.Standings, func(a, b Standing) int { return cmp.Compare(b.Delivered.Mean, a.Delivered.Mean) })
	return r
}

const scenariosShown = 30

// UnevenNote goes with a ranking of scenarios that require different volumes.
const UnevenNote = "The scenarios do not all require the same volume, so one may deliver more only because more is asked of it. " +
	"Compare unserved or demand_met too."

// StandingRow returns the cells for the scenario of a rank, counted from 0.
func StandingRow(rank int, s Standing) []string {
	gain := Interval(s.Gain, "")
	if s.Place == 0 {
		gain = ""
	} else if s.Gain.Mean > 0 {
		gain = "+" + gain
	}
	return []string{Count(rank + 1), s.Scenario, Interval(s.Availability, "%"), Interval(s.Delivered, ""), gain, s.Verdict()}
}

// Sweep returns the ranking of a merged sweep.
func Sweep(m output.Manifest, r Ranking) string {
	var p page
	p.linef("%s: %s, %s in all, seed %d", m.Name, Counted(m.Scenarios, "scenario"), Counted(m.Replications, "replication"), m.Seed)
	p.linef("Ranked by volume delivered; ± is the 95%% confidence interval.")
	p.linef("")
	rows := [][]string{{"", "scenario", "availability", "delivered (" + r.VolumeUnit + ")", "paired difference", ""}}
	for i, s := range r.Standings {
		if i < scenariosShown || s.Place == 0 {
			rows = append(rows, StandingRow(i, s))
		}
	}
	p.table(rows)
	if hidden := len(r.Standings) + 1 - len(rows); hidden > 0 {
		p.linef("  and %s more in summary.parquet and differences.parquet", Count(hidden))
	}
	p.paragraph("A difference from the reference is real if its interval leaves out zero. Of scenarios that truly do not differ, one in twenty will seem to.")
	if r.Uneven {
		p.paragraph(UnevenNote)
	}
	for _, note := range m.Notes {
		p.paragraph("In " + r.Reference + ": " + note)
	}
	return p.String()
}
