package display

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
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
	// Cost is its total cost, and Extra the paired difference in that. They count if Priced is set.
	Cost, Extra stats.Estimate
	Priced      bool

	demandMet float64
}

func (s Standing) required() float64 { return s.Delivered.Mean / s.demandMet }

// Difference returns the paired difference in what the sweep is ranked by.
func (s Standing) Difference() stats.Estimate {
	if s.Priced {
		return s.Extra
	}
	return s.Gain
}

// The verdicts on a difference that is real.
const (
	ReallyBetter = "really better"
	ReallyWorse  = "really worse"
)

// Verdict says whether the difference is real, which is when its interval leaves out zero.
func (s Standing) Verdict() string {
	switch d := s.Difference(); {
	case s.Place == 0:
		return "the reference"
	case d.Low > 0 && !s.Priced, d.High < 0 && s.Priced:
		return ReallyBetter
	case d.Low > 0, d.High < 0:
		return ReallyWorse
	case d.Low == 0 && d.High == 0:
		return "no difference seen"
	}
	return "within noise"
}

// Ranking is a sweep's scenarios by total cost, least first, if they all have one, and else by delivered volume, most first.
// Availability would not do, since each scenario has its own denominator.
type Ranking struct {
	Standings            []Standing
	VolumeUnit, Currency string
	Priced               bool
	Reference            string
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
		case measure.TotalCost:
			s := standing(row.Scenario)
			s.Cost, s.Priced, r.Currency = engine.Loaded(row.Estimate), true, row.Unit
		}
	}
	if len(r.Standings) == 0 {
		return r
	}
	for _, row := range differences {
		switch row.Metric {
		case "delivered":
			standing(row.Scenario).Gain = engine.Loaded(row.Estimate)
		case measure.TotalCost:
			standing(row.Scenario).Extra = engine.Loaded(row.Estimate)
		}
	}
	r.Priced = !slices.ContainsFunc(r.Standings, func(s Standing) bool { return !s.Priced })
	for i := range r.Standings {
		r.Standings[i].Priced = r.Priced
	}
	r.Reference = r.Standings[0].Scenario
	r.Uneven = slices.ContainsFunc(r.Standings, func(s Standing) bool { return math.Abs(s.required()/r.Standings[0].required()-1) > 1e-9 })
	slices.SortStableFunc(r.Standings, func(a, b Standing) int { return cmp.Compare(b.Delivered.Mean, a.Delivered.Mean) })
	if r.Priced {
		slices.SortStableFunc(r.Standings, func(a, b Standing) int { return cmp.Compare(a.Cost.Mean, b.Cost.Mean) })
	}
	return r
}

// Measure names what the scenarios are ranked by, and its unit.
func (r Ranking) Measure() (name, unit string) {
	if r.Priced {
		return "total cost", r.Currency
	}
	return "volume delivered", r.VolumeUnit
}

// Headings returns those of the cells of StandingRow.
func (r Ranking) Headings() []string {
	headings := []string{"", "scenario", "availability", Titled("delivered", r.VolumeUnit)}
	if r.Priced {
		headings = append(headings, Titled("total cost", r.Currency))
	}
	return append(headings, "paired difference", "")
}

// Titled puts a unit, if there is one, in brackets after a heading.
func Titled(heading, unit string) string {
	if unit == "" {
		return heading
	}
	return heading + " (" + unit + ")"
}

func signed(difference stats.Estimate, unit string) string {
	if difference.Mean > 0 {
		return "+" + Interval(difference, unit)
	}
	return Interval(difference, unit)
}

const scenariosShown = 30

// UnevenNote goes with a ranking of scenarios that require different volumes.
const UnevenNote = "The scenarios do not all require the same volume, so one may deliver more only because more is asked of it. " +
	"Compare unserved or demand_met too."

// StandingRow returns the cells for the scenario of a rank, counted from 0.
func StandingRow(rank int, s Standing) []string {
	cells, difference := []string{Count(rank + 1), s.Scenario, Interval(s.Availability, "%"), Interval(s.Delivered, "")}, ""
	if s.Priced {
		cells = append(cells, Interval(s.Cost, ""))
	}
	if s.Place > 0 {
		difference = signed(s.Difference(), "")
	}
	return append(cells, difference, s.Verdict())
}

// Sweep returns the ranking of a merged sweep.
func Sweep(m output.Manifest, r Ranking) string {
	var p page
	p.linef("%s: %s, %s in all, seed %d", m.Name, Counted(m.Scenarios, "scenario"), Counted(m.Replications, "replication"), m.Seed)
	measure, _ := r.Measure()
	p.linef("Ranked by %s; ± is the 95%% confidence interval.", measure)
	p.linef("")
	rows := [][]string{r.Headings()}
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
