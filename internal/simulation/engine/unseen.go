package engine

import (
	"math"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
)

// NoLossSeen reports a run in which chance could have cost something, and never did.
func (r *Result) NoLossSeen() bool { return r.Replications > 0 && r.Lossy == 0 && r.hasChance }

// boundUnseenLoss widens the interval of each metric of loss that chance has not moved, by what the run cannot rule out: a small chance of the worst.
func (r *Result) boundUnseenLoss() {
	if r.Replications == 0 || !r.hasChance {
		return
	}
	chance, unseen := stats.UnseenChance(r.Replications), 0.0
	for i := range r.Summaries {
		s := &r.Summaries[i]
		worst, isLoss := r.worst(i)
		if !isLoss || s.SE != 0 && !r.NoLossSeen() {
			continue
		}
		if math.IsNaN(s.SE) { // one replication has no interval to widen
			s.Low, s.High = s.Mean, s.Mean
		}
		more := chance * (worst - s.Mean)
		if more < 0 {
			s.Low = max(s.Low+more, worst)
		} else {
			s.High += more
		}
		if i == measure.Unserved {
			unseen = more
		}
	}
	if revenue, priced := r.tables.MostRevenue(unseen); priced {
		r.Summary(measure.LostRevenue).High += revenue
		r.Summary(measure.TotalCost).High += revenue
	}
}

// worst returns the value of a metric of loss if everything were lost. It is NaN for a count that has no bound.
func (r *Result) worst(metric int) (worst float64, isLoss bool) {
	hours := r.Study.Horizon.Hours()
	switch name := r.Metrics[metric].Name; {
	case metric <= measure.Delivered:
		return 0, true
	case metric == measure.Unserved, strings.HasPrefix(name, measure.UnservedPriority):
		return r.RequiredVolume(), true
	case metric == measure.ShortfallHours, metric == measure.OutageHours, name == measure.LongestShortfall, name == measure.InfeasibleHours:
		return hours, true
	case name == measure.ShortfallDays:
		return math.Ceil(hours / 24), true
	case name == measure.PeakShortfall:
		return r.PeakRequired(), true
	case name == measure.SAIDI:
		return quantity.Year, true
	case metric == measure.Shortfalls, name == measure.SAIFI, name == measure.MAIFI:
		return math.NaN(), true
	}
	return 0, false
}
