package search

import (
	"context"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/steady"
	"github.com/availsim/availsim/sim/events"
)

// longRun is what the means of a stationary study follow from, in one weather year.
type longRun struct {
	Study *model.Study
	steady.Year
	unavailability, shortfall float64
}

// longRunMeans has the metrics that are sums over time, and so are known from the long run.
var longRunMeans = map[string]func(longRun) float64{
	availability:          func(r longRun) float64 { return 1 - r.unavailability },
	demandMet:             func(r longRun) float64 { return r.throughput() / r.Required },
	meanThroughput:        longRun.throughput,
	delivered:             func(r longRun) float64 { return r.throughput() * flowTime(r.Study) },
	"unserved":            longRun.unserved,
	"shortfall_hours":     func(r longRun) float64 { return r.shortfall * r.Study.Horizon.Hours() },
	measure.LostRevenue:   longRun.lostRevenue,
	measure.OperatingCost: longRun.operatingCost,
	measure.CapitalCost:   longRun.capitalCost,
	measure.TotalCost:     func(r longRun) float64 { return r.lostRevenue() + r.operatingCost() + r.capitalCost() },
}

// flowTime returns the horizon in the time of the study's flow unit.
func flowTime(s *model.Study) float64 {
	_, hours := quantity.VolumeUnit(s.FlowUnit)
	return s.Horizon.Hours() / hours
}

func (r longRun) throughput() float64 { return r.Delivered * (1 - r.unavailability) }

func (r longRun) unserved() float64 {
	return (max(r.Required-r.Delivered, 0) + r.Delivered*r.unavailability) * flowTime(r.Study)
}

func (r longRun) discountedHours() float64 {
	return r.Study.Money.Discount().Over(0, r.Study.Horizon) / float64(events.Hour)
}

func (r longRun) lostRevenue() float64 {
	return r.Study.Money.Price * r.unserved() * r.discountedHours() / r.Study.Horizon.Hours()
}

func (r longRun) operatingCost() float64 {
	_, cost := r.Study.Money.Fixed(r.Study.Horizon)
	for _, m := range r.Study.Modes {
		cost += m.RepairCost * r.discountedHours() / (m.Failure.Mean() + m.MeanDown())
	}
	return cost
}

func (r longRun) capitalCost() float64 {
	capital, _ := r.Study.Money.Fixed(r.Study.Horizon)
	return capital
}

func areLongRun(metrics []measure.Metric) bool {
	return !slices.ContainsFunc(metrics, func(m measure.Metric) bool { return longRunMeans[m.Name] == nil })
}

// isCheaperSolved reports a study whose means are those of the long run, and whose states take less work than some replications would.
// It favours solving, since that answer is final.
func isCheaperSolved(s *model.Study, replications int) bool {
	const mostModes, eventsPerStart = 18, 20
	stationary := s.SteadyStart && len(s.Profiles) == 0 && !s.HasMinimums() && (s.Money == nil || len(s.Money.Prices) == 0)
	return stationary && len(s.Modes) <= mostModes && math.Ldexp(1, len(s.Modes)) <= float64(replications)*(s.ExpectedEvents()+eventsPerStart)
}

// solve returns the exact means of some metrics, or nil if steady has none.
func solve(ctx context.Context, s *model.Study, metrics []measure.Metric) ([]float64, error) {
	found, err := steady.Analyse(ctx, s, 1)
	if diag.IsInput(err) || err == nil && !found.Exact() {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	r := longRun{s, found.Years[0], found.Unavailability.Mean, found.Shortfall.Mean}
	if s.Money == nil {
		s.Money = &model.Money{}
	}
	means := make([]float64, len(metrics))
	for i, m := range metrics {
		means[i] = longRunMeans[m.Name](r)
	}
	return means, nil
}
