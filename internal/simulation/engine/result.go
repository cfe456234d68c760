package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/importance"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/tables"
	"github.com/availsim/availsim/sim/events"
)

// Result is what a simulation found, in the study's units. What is not known is NaN.
type Result struct {
	*Simulation
	Replications int
	Events       int64
	// Lossy counts the replications that did not deliver just what the baseline does.
	Lossy   int
	Precise bool
	// Summaries has one entry per metric.
	Summaries []Summary
	Periods   []Period
	Levels    []Level
	// Components are ranked by avoidable loss.
	Components        []Component
	random, hasChance bool
	figures           tables.Totals
	avoidable         map[model.Owner]tables.Avoidable
}

// Summary describes one metric over the replications.
type Summary struct {
	measure.Metric
	stats.Estimate
	Q10, Q50, Q90 float64
	// CVaR95 is NaN except for unserved.
	CVaR95 float64
}

// Period is one step of the horizon.
type Period struct {
	StartHours, EndHours                   float64
	Availability, Unserved, ShortfallHours stats.Estimate
}

// Level is the share of time for which throughput is at or above a value.
type Level struct{ Throughput, Exceedance float64 }

// Component is what one node, edge, group or maintenance task costs per replication.
type Component struct {
	ID, Kind            string
	Method              importance.Method
	Failures, DownHours float64
	Avoidable           stats.Estimate
	// Share is NaN if Avoidable is negative.
	Share float64
}

// Result summarises the replications merged so far.
func (t *Totals) Result() *Result {
	m := t.merged
	r := &Result{Simulation: t.sim, Replications: m.Count, Events: m.Events, Lossy: m.Lossy, Precise: t.Precise()}
	r.figures, r.random, r.hasChance = t.figures, t.sim.Study.IsRandom(), t.sim.Study.HasChance()
	for i, metric := range t.sim.Metrics {
		q := stats.Quantiles(t.samples[i], 0.1, 0.5, 0.9)
		e := r.estimate(t.metrics[i])
		e.Low = max(e.Low, 0)
		if (i == measure.Availability || i == measure.DemandMet) && len(t.samples[i]) > 0 && slices.Max(t.samples[i]) <= 1 {
			e.High = min(e.High, 1)
		}
		r.Summaries = append(r.Summaries, Summary{metric, e, q[0], q[1], q[2], math.NaN()})
	}
	r.Summaries[measure.Unserved].CVaR95 = stats.UpperMean(t.samples[measure.Unserved], 20)
	r.boundUnseenLoss()
	start := events.Time(0)
	for i, end := range t.sim.PeriodEnds {
		r.Periods = append(r.Periods, Period{
			start.Hours(), end.Hours(), r.estimate(m.Periods[i]), r.estimate(m.PeriodUnserved[i]).Map(r.Volume),
			r.estimate(m.PeriodShort[i]).Map(func(ticks float64) float64 { return ticks / float64(events.Hour) }),
		})
		start = end
	}
	r.Levels = t.exceedance()
	r.rankComponents(m)
	return r
}

// estimate knows that one replication is enough when nothing is random.
func (r *Result) estimate(m stats.Moments) stats.Estimate {
	if m.N > 0 && !r.random {
		return stats.Exact(m.Mean)
	}
	return m.Estimate()
}

// Summary returns that of a metric, or nil if the study has none of that name.
func (r *Result) Summary(metric string) *Summary {
	if i := slices.IndexFunc(r.Summaries, func(s Summary) bool { return s.Name == metric }); i >= 0 {
		return &r.Summaries[i]
	}
	return nil
}

// IsRandom reports whether replications can differ.
func (r *Result) IsRandom() bool { return r.random }

// exceedance lists the levels from the lowest up. A bin stands at its lowest level, where its exceedance is exact.
func (t *Totals) exceedance() []Level {
	bins := t.levels.Bins()
	var total, above float64
	for _, bin := range bins {
		total += bin.Weight
	}
	levels := make([]Level, len(bins))
	for i, bin := range bins {
		above += bin.Weight
		levels[len(bins)-1-i] = Level{t.sim.Net.Scale.Flow(max(t.sim.Intact-bin.Top, 0)), above / total}
	}
	return levels
}

func (r *Result) rankComponents(m *Block) {
	if m.Count == 0 {
		return
	}
	positive := 0.0
	r.Components, r.avoidable = make([]Component, len(r.importance.Items)), map[model.Owner]tables.Avoidable{}
	for i, owner := range r.importance.Items {
		found := r.importance.Find(m.sums(), i)
		c := Component{Method: found.Method, Failures: m.Failures[i] / float64(m.Count), DownHours: m.DownHours[i] / float64(m.Count)}
		c.Kind, c.ID = r.Study.Identify(owner)
		unseen := r.hasChance && c.Kind != model.KindMaintenance && c.Failures+c.DownHours == 0 && found.Loss.Mean == 0
		isRough := unseen || found.Method == importance.Approximate
		c.Avoidable = r.gain(found.Loss, isRough)
		r.Components[i], positive = c, positive+max(c.Avoidable.Mean, 0)
		if r.Study.Money != nil {
			r.avoidable[owner] = tables.Avoidable{Loss: c.Avoidable, Worth: r.gain(found.Worth, isRough)}
		}
	}
	for i := range r.Components {
		if c := &r.Components[i]; c.Avoidable.Mean > 0 {
			c.Share = c.Avoidable.Mean / positive
		} else if c.Avoidable.Mean < 0 {
			c.Share = math.NaN()
		}
	}
	slices.SortStableFunc(r.Components, func(a, b Component) int { return cmp.Compare(b.Avoidable.Mean, a.Avoidable.Mean) })
}

// gain gives a rough figure no error, since that would leave out its bias, or a failure that the run never met.
func (r *Result) gain(m stats.Moments, isRough bool) stats.Estimate {
	if isRough {
		return stats.Rough(r.Volume(m.Value()))
	}
	return r.estimate(m).Map(r.Volume)
}
