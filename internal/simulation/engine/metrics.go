package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
)

// Metric is a figure measured once per replication.
type Metric struct {
	// Unit is empty for a share or a count.
	Name, Unit string
}

// Every study has these metrics, in these places.
const (
	Availability = iota
	DemandMet
	MeanThroughput
	Delivered
	Unserved
	ShortfallHours
	Shortfalls
	OutageHours
	CommonMetrics
)

// These are the names of metrics that a summary treats apart.
const (
	InfeasibleHours  = "infeasible_hours"
	ShortfallDays    = "shortfall_days"
	LongestShortfall = "longest_shortfall_hours"
	PeakShortfall    = "peak_shortfall"
)

// metricsOf lists the metrics in the order in which appendMetrics gives them.
func metricsOf(s *model.Study) []Metric {
	volume, _ := quantity.VolumeUnit(s.FlowUnit)
	metrics := []Metric{
		Availability: {"availability", ""}, DemandMet: {"demand_met", ""}, MeanThroughput: {"mean_throughput", s.FlowUnit},
		Delivered: {"delivered", volume}, Unserved: {"unserved", volume},
		ShortfallHours: {"shortfall_hours", "h"}, Shortfalls: {"shortfalls", ""}, OutageHours: {"outage_hours", "h"},
	}
	if s.HasMinimums() {
		metrics = append(metrics, Metric{InfeasibleHours, "h"}, Metric{"mean_min_throughput", s.FlowUnit})
	}
	if priorities := s.Priorities(); len(priorities) > 1 {
		for _, priority := range priorities {
			metrics = append(metrics, Metric{fmt.Sprintf("unserved_priority_%d", priority), volume})
		}
	}
	for _, c := range s.Crews {
		metrics = append(metrics, Metric{"crew_" + c.ID + "_utilisation", ""}, Metric{"crew_" + c.ID + "_mean_wait", "h"})
	}
	for _, spare := range s.Spares {
		metrics = append(metrics, Metric{"spare_" + spare.ID + "_stockouts", ""}, Metric{"spare_" + spare.ID + "_mean_wait", "h"})
	}
	for _, v := range s.Stores() {
		metrics = append(metrics, Metric{"store_" + s.Nodes[v].ID + "_empty_hours", "h"})
	}
	return append(metrics, Metric{ShortfallDays, "d"}, Metric{LongestShortfall, "h"}, Metric{PeakShortfall, s.FlowUnit})
}

// appendMetrics appends those of the replication just played. One that has no meaning in it is NaN.
func (r *Runner) appendMetrics(values []float64) []float64 {
	sim, t, horizon := r.sim, &r.tally, r.sim.Study.Horizon
	delivered := sim.exactVolume(t.delivered())
	values = append(values,
		delivered/r.weather.flawless.volume, delivered/r.weather.flawless.required, sim.Net.Scale.Down(t.delivered().Over(int64(horizon))),
		delivered, sim.exactVolume(t.below)+sim.volume(last(r.weather.flawless.unreachable)),
		t.short.Hours(), float64(t.shortfalls), t.outage.Hours())
	if t.layout.Least > 0 {
		least := math.NaN()
		if feasible := horizon - t.infeasible; feasible > 0 {
			least = sim.Net.Scale.Down(t.least.Over(int64(feasible)))
		}
		values = append(values, t.infeasible.Hours(), least)
	}
	if t.layout.Served > 0 {
		for _, unserved := range t.classUnserved {
			values = append(values, sim.volume(unserved))
		}
	}
	values = r.plant.Finish(values)
	for i := range r.stores.all {
		values = append(values, r.stores.all[i].emptyFor.Hours())
	}
	return append(values, float64(t.days), t.longest.Hours(), sim.Net.Scale.Down(t.peak))
}

// Places returns where each wanted metric is among others, or -1.
func Places(wanted, among []Metric) []int {
	places := make([]int, len(wanted))
	for i, w := range wanted {
		places[i] = slices.IndexFunc(among, func(m Metric) bool { return m.Name == w.Name })
	}
	return places
}
