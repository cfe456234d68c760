package history

import (
	"fmt"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
)

// Metrics lists those that AppendMetrics gives, in order.
func (s *Setup) Metrics() []measure.Metric { return slices.Clone(s.metrics) }

func (h *History) listMetrics() []measure.Metric {
	s := h.setup.Study
	volume, _ := quantity.VolumeUnit(s.FlowUnit)
	metrics := []measure.Metric{
		measure.Availability: measure.Number("availability"), measure.DemandMet: measure.Number("demand_met"),
		measure.MeanThroughput: measure.In(s.FlowUnit, "mean_throughput"), measure.Delivered: measure.In(volume, "delivered"),
		measure.Unserved: measure.In(volume, "unserved"), measure.ShortfallHours: measure.Hours("shortfall_hours"),
		measure.Shortfalls: measure.Number("shortfalls"), measure.OutageHours: measure.Hours("outage_hours"),
	}
	if h.net.Least > 0 {
		metrics = append(metrics, measure.Hours(measure.InfeasibleHours), measure.In(s.FlowUnit, "mean_min_throughput"))
	}
	if h.net.Served > 0 {
		for _, priority := range s.Priorities() {
			metrics = append(metrics, measure.In(volume, fmt.Sprint(measure.UnservedPriority, priority)))
		}
	}
	metrics = append(metrics, h.plant.Metrics()...)
	for i := range h.stores.all {
		id := h.stores.all[i].id
		metrics = append(metrics, measure.Hours(measure.OfStore(id, measure.EmptyHours)))
		if h.stores.inSeries {
			metrics = append(metrics, measure.Hours(measure.OfStore(id, measure.FullHours)), measure.Number(measure.OfStore(id, measure.MeanLevel)))
		}
	}
	return append(metrics, measure.In("d", measure.ShortfallDays), measure.Hours(measure.LongestShortfall), measure.In(s.FlowUnit, measure.PeakShortfall))
}

// AppendMetrics appends those of the pass just finished, and may be called once. One that has no meaning in it is NaN.
func (h *History) AppendMetrics(values []float64) []float64 {
	s, t, horizon := h.setup, &h.tally, h.setup.Study.Horizon
	delivered := s.exactVolume(t.delivered())
	values = append(values,
		delivered/t.baseline.volume, delivered/t.baseline.required, s.Net.Scale.Down(t.delivered().Over(int64(horizon))),
		delivered, s.exactVolume(t.below)+s.Volume(last(t.baseline.unreachable)),
		t.short.Hours(), float64(t.shortfalls), t.outage.Hours())
	if h.net.Least > 0 {
		least := math.NaN()
		if feasible := horizon - t.infeasible; feasible > 0 {
			least = s.Net.Scale.Down(t.least.Over(int64(feasible)))
		}
		values = append(values, t.infeasible.Hours(), least)
	}
	if h.net.Served > 0 {
		for _, unserved := range t.classUnserved {
			values = append(values, s.Volume(unserved))
		}
	}
	values = h.plant.AppendMetrics(values)
	for i := range h.stores.all {
		st := &h.stores.all[i]
		values = append(values, st.emptyFor.Hours())
		if h.stores.inSeries {
			values = append(values, st.fullFor.Hours(), min(st.held/max(st.volume, 1)/float64(horizon), 1))
		}
	}
	return append(values, float64(t.days), t.longest.Hours(), s.Net.Scale.Down(t.peak))
}

// IsLossy reports whether the pass just finished did not deliver just what the baseline does.
func (h *History) IsLossy() bool { return h.tally.delivered() != last(h.tally.baseline.delivered) }

// IsQuiet reports whether it delivered what the baseline does, and at the same prices.
func (h *History) IsQuiet() bool {
	return !h.IsLossy() && revenueBetween(h.tally.revenue, h.tally.baseline.revenue) == 0
}

// revenueBetween returns one sum less another, or 0 if they differ only as rounding could make them.
func revenueBetween(a, b float64) float64 {
	if math.Abs(a-b) <= 1e-11*max(a, b) {
		return 0
	}
	return a - b
}

// Levels returns how the pass just finished departed from its target: the ticks gained or lost at each distance below the intact throughput.
func (h *History) Levels() *stats.Histogram[int64] { return h.tally.levels }

// AddPeriods adds each period of the pass just finished: its availability, its volume unserved in units times ticks, and its ticks short.
// It leaves out the availability of a period in which the baseline delivers nothing.
func (h *History) AddPeriods(availability, unserved, short []stats.Moments) {
	base := h.tally.baseline
	var before runningTotals
	var deliveredBefore, baselineBefore stats.Sum
	var unreachableBefore float64
	for i, now := range h.tally.periods {
		delivered := base.target[i].Minus(now.gap)
		if ratio := delivered.Minus(deliveredBefore).Float() / base.delivered[i].Minus(baselineBefore).Float(); !math.IsInf(ratio, 0) {
			availability[i].Add(ratio)
		}
		unserved[i].Add(now.below.Minus(before.below).Float() + base.unreachable[i] - unreachableBefore)
		short[i].Add(float64(now.short - before.short))
		before, deliveredBefore, baselineBefore, unreachableBefore = now, delivered, base.delivered[i], base.unreachable[i]
	}
}
