package output

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/simulation/stats"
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

// Estimate reads the mean, se, ci_low and ci_high of a row.
func (r *Row) Estimate() stats.Estimate {
	return stats.Estimate{Mean: r.Number("mean"), SE: r.Number("se"), Low: r.Number("ci_low"), High: r.Number("ci_high")}
}

// AvoidableLoss is Estimate for a row of components.
func (r *Row) AvoidableLoss() stats.Estimate {
	const loss = "avoidable_loss"
	return stats.Estimate{Mean: r.Number(loss), SE: r.Number(loss + "_se"), Low: r.Number(loss + "_ci_low"), High: r.Number(loss + "_ci_high")}
}

// Ranking reads a merged sweep.
func (f Folder) Ranking() (Ranking, error) {
	var r Ranking
	places := map[string]int{}
	standing := func(row *Row) *Standing {
		name := row.Text("scenario")
		if _, known := places[name]; !known {
			places[name] = len(r.Standings)
			r.Standings = append(r.Standings, Standing{Scenario: name, Place: places[name]})
		}
		return &r.Standings[places[name]]
	}
	err := f.Scan(Summary, func(row *Row) bool {
		switch row.Text("metric") {
		case "availability":
			standing(row).Availability = row.Estimate()
		case "demand_met":
			standing(row).demandMet = row.Number("mean")
		case "delivered":
			standing(row).Delivered, r.VolumeUnit = row.Estimate(), row.Text("unit")
		}
		return true
	})
	if err != nil || len(r.Standings) == 0 {
		return r, err
	}
	err = f.Scan(Differences, func(row *Row) bool {
		if row.Text("metric") == "delivered" {
			standing(row).Gain = row.Estimate()
		}
		return true
	})
	r.Reference = r.Standings[0].Scenario
	r.Uneven = slices.ContainsFunc(r.Standings, func(s Standing) bool { return math.Abs(s.required()/r.Standings[0].required()-1) > 1e-9 })
	slices.SortStableFunc(r.Standings, func(a, b Standing) int { return cmp.Compare(b.Delivered.Mean, a.Delivered.Mean) })
	return r, err
}
