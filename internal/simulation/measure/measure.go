// Package measure names the metrics: the figures that are measured once per replication.
package measure

import "slices"

// Metric is the name and the unit of one. The unit is empty for a share or a count.
type Metric struct{ Name, Unit string }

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
	SAIFI            = "saifi"
	SAIDI            = "saidi"
	MAIFI            = "maifi"
	// UnservedPriority is followed by the number of a class.
	UnservedPriority = "unserved_priority_"
	LostRevenue      = "lost_revenue"
	OperatingCost    = "operating_cost"
	CapitalCost      = "capital_cost"
	TotalCost        = "total_cost"
)

// Hours returns a metric that is a time.
func Hours(name string) Metric { return Metric{name, "h"} }

// In returns a metric in some unit.
func In(unit, name string) Metric { return Metric{name, unit} }

// Number returns a metric that is a share or a count.
func Number(name string) Metric { return Metric{Name: name} }

// Places returns where each wanted metric is among others, or -1.
func Places(wanted, among []Metric) []int {
	places := make([]int, len(wanted))
	for i, w := range wanted {
		places[i] = slices.IndexFunc(among, func(m Metric) bool { return m.Name == w.Name })
	}
	return places
}

// The figures of a store.
const (
	EmptyHours = "_empty_hours"
	FullHours  = "_full_hours"
	MeanLevel  = "_mean_level"
)

// OfStore returns the name of the metric for one of them.
func OfStore(id, figure string) string { return "store_" + id + figure }
