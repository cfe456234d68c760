package search

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/steady"
	"github.com/availsim/availsim/sim/reliability"
)

// The long run stands in for a horizon that is manyTimes as long as anything that the plant or its profiles remember.
const manyTimes = 10

// forgetsItsStart reports a study whose plant is in its long-run state for nearly all of the horizon.
func forgetsItsStart(s *model.Study) bool {
	memory := longestDowntime(s)
	for i := range s.Modes {
		if _, ageless := s.Modes[i].Failure.(reliability.Exponential); !ageless || s.Modes[i].Options().Follows != model.None {
			memory = max(memory, s.Modes[i].Failure.Mean())
		}
	}
	return s.SteadyStart || (s.Warmup+s.Horizon).Hours() >= manyTimes*memory
}

// coversWholeCycles reports a horizon in which every part of the profiles counts about alike.
func coversWholeCycles(found *steady.Result) bool {
	return len(found.Study.Profiles) == 0 || !slices.ContainsFunc(found.Years, func(y steady.Year) bool {
		cycles := found.Study.Horizon.Hours() / y.Hours
		return cycles < manyTimes && math.Abs(cycles-math.Round(cycles)) > 0.01*cycles
	})
}

// followsFromLosses reports whether steady's figures give a metric, with crews, spares, standby and profiles too.
func followsFromLosses(s *model.Study, m measure.Metric) bool {
	_, repair := dearest(s)
	switch m.Name {
	case measure.LostRevenue, measure.OperatingCost, measure.TotalCost:
		return s.Money != nil && len(s.Money.Prices) == 0 && repair == 0 && (s.Money.DiscountRate == 0 || len(s.Profiles) == 0)
	}
	return longRunMeans[m.Name] != nil
}

// longRunRange returns a metric's mean, within limits that allow for three standard errors,
// and for the whole loss to fall in any one weather year.
func longRunRange(found *steady.Result, m measure.Metric) stats.Estimate {
	limits := func(e stats.Estimate) (low, high float64) {
		if found.FewHits() {
			return min(e.Low, 0), e.High
		}
		return e.Mean - 3*e.SE, e.Mean + 3*e.SE
	}
	metric, years := longRunMeans[m.Name], float64(len(found.Years))
	added := func(y steady.Year, unavailability, shortfall float64) float64 {
		return metric(longRun{found.Study, y, unavailability, shortfall}) - metric(longRun{found.Study, y, 0, 0})
	}
	leastLost, mostLost := limits(found.Unavailability)
	leastShort, mostShort := limits(found.Shortfall)
	var intact, mean float64
	var extremes []float64
	for _, y := range found.Years {
		intact += metric(longRun{found.Study, y, 0, 0}) / years
		mean += added(y, found.Unavailability.Mean, found.Shortfall.Mean) / years
		extremes = append(extremes, added(y, leastLost, leastShort), added(y, mostLost, mostShort))
	}
	return stats.Estimate{Mean: intact + mean, Low: intact + slices.Min(extremes), High: intact + slices.Max(extremes)}
}
