package history

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/sim/events"
)

const day = 24 * events.Hour

// tally adds up one pass. But for addDetail, it hears only of spans that miss their target, in order. Volumes are units times ticks.
type tally struct {
	setup    *Setup
	baseline *baselineTotals
	layout   dispatch.Layout

	// below and above are the volumes by which throughput missed the target. It can be above only
	// under unlimited demand, as when a larger standby unit takes over.
	below, above stats.Sum
	// revenue is the volume unserved times its price, discounted.
	revenue float64
	// periods has the running totals at the end of each one that has passed.
	periods   []runningTotals
	periodEnd events.Time
	// skipped is the time that was passed over.
	short, skipped, lastMissEnd events.Time

	// The last shortfall began at shortSince, and has lasted to shortUntil. peak is in units.
	shortfalls                              int
	outage, shortSince, shortUntil, longest events.Time
	peak                                    float64
	// Of the first daysSeen days, so many had a shortfall.
	days, daysSeen uint64
	// missedTime has yet to be taken from the level of missedTarget.
	levels       *stats.Histogram[int64]
	missedTarget int64
	missedTime   events.Time

	infeasible    events.Time
	least         stats.Sum
	classUnserved []float64
}

type runningTotals struct {
	// gap is below less above.
	gap, below stats.Sum
	short      events.Time
}

func newTally(s *Setup, layout dispatch.Layout) tally {
	return tally{setup: s, layout: layout, levels: new(stats.Histogram[int64]), classUnserved: make([]float64, len(s.Years[0].ByClass(0)))}
}

func (t *tally) start(baseline *baselineTotals) {
	clear(t.classUnserved)
	t.levels.Reset()
	*t = tally{
		setup: t.setup, baseline: baseline, layout: t.layout, levels: t.levels, periods: t.periods[:0], classUnserved: t.classUnserved,
		periodEnd: t.setup.PeriodEnds[0], lastMissEnd: -1, shortUntil: -1,
	}
}

func (t *tally) save(s *snapshot.Snapshot) {
	snapshot.Value(s, t)
	snapshot.Slice(s, &t.periods)
	snapshot.Slice(s, &t.classUnserved)
	levels := t.levels.Clone()
	s.OnRestore(func() { t.levels = levels.Clone() })
}

// addGap adds the volume of a span whose throughput is some distance below its target.
func (t *tally) addGap(distance int64, from, to events.Time) {
	for ; to > t.periodEnd; t.endPeriod() {
		if from < t.periodEnd {
			t.addGap(distance, from, t.periodEnd)
			from = t.periodEnd
		}
	}
	t.lastMissEnd = to
	if distance < 0 {
		t.above.Add(-distance, int64(to-from))
		return
	}
	t.below.Add(distance, int64(to-from))
	t.short += to - from
}

func (t *tally) endPeriod() {
	t.periods = append(t.periods, runningTotals{t.below.Minus(t.above), t.below, t.short})
	t.periodEnd = t.setup.PeriodEnds[min(len(t.periods), len(t.setup.PeriodEnds)-1)]
}

// addMiss adds all of a span but its volume.
func (t *tally) addMiss(s *Span, target int64) {
	if target != t.missedTarget {
		t.settleLevels()
		t.missedTarget = target
	}
	t.missedTime += s.To - s.From
	t.levels.Add(t.setup.Intact-s.Throughput, int64(s.To-s.From))
	if s.Throughput > target {
		return
	}
	if s.Throughput == 0 {
		t.outage += s.To - s.From
	}
	if s.From != t.shortUntil {
		t.shortfalls, t.shortSince = t.shortfalls+1, s.From
	}
	t.shortUntil, t.longest = s.To, max(t.longest, s.To-t.shortSince)
	if s.Depth > t.peak {
		t.peak = s.Depth
	}
	// This adds 0 for a span within a day that has been counted.
	first, end := uint64(s.From)/uint64(day), uint64(s.To+day-1)/uint64(day)
	t.days, t.daysSeen = t.days+end-max(t.daysSeen, first), end
}

func (t *tally) settleLevels() {
	if t.missedTime > 0 {
		t.levels.Add(t.setup.Intact-t.missedTarget, -int64(t.missedTime))
		t.missedTime = 0
	}
}

// addDetail counts minimum flows and priority classes, for every span.
func (t *tally) addDetail(classRequired []float64, outcome dispatch.Outcome, length events.Time) {
	if t.layout.Least > 0 {
		if least := outcome[t.layout.Least]; least == dispatch.Infeasible {
			t.infeasible += length
		} else {
			t.least.Add(least, int64(length))
		}
	}
	for class, required := range classRequired {
		t.classUnserved[class] += max(required-float64(outcome[t.layout.Served+class]), 0) * float64(length)
	}
}

func (t *tally) close() {
	t.settleLevels()
	for len(t.periods) < len(t.setup.PeriodEnds) {
		t.endPeriod()
	}
}

// gap and delivered must follow close.
func (t *tally) gap() stats.Sum       { return last(t.periods).gap }
func (t *tally) delivered() stats.Sum { return last(t.baseline.target).Minus(t.gap()) }
