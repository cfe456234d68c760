package engine

import (
	"math"

	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/sim/events"
)

// tally adds up one replication. It hears only of spans that miss their target. Volumes are units times ticks.
type tally struct {
	sim      *Simulation
	flawless *reference
	layout   dispatch.Layout
	levels   *stats.Histogram[int64]

	// below and above are the volumes by which throughput missed the target. It can be above only
	// under unlimited demand, as when a larger standby unit takes over.
	below, above stats.Sum
	// periods has the running totals at the end of each one that has passed.
	periods   []runningTotals
	periodEnd events.Time

	short, outage, lastShort events.Time
	shortfalls               int
	// The last shortfall began at shortSince. Of the first daysSeen days, so many had one. peak is in units.
	shortSince, longest events.Time
	days, daysSeen      uint64
	peak                float64
	// missedTime has yet to be taken from the level of missedTarget.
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

func newTally(r *Runner) tally {
	return tally{sim: r.sim, layout: r.net.Layout, levels: &r.levels, classUnserved: make([]float64, r.sim.weathers[0].classes)}
}

func (t *tally) start(flawless *reference) {
	clear(t.classUnserved)
	*t = tally{
		sim: t.sim, flawless: flawless, layout: t.layout, levels: t.levels, periods: t.periods[:0], classUnserved: t.classUnserved,
		periodEnd: t.sim.periodEnds[0], lastShort: -1,
	}
}

func (t *tally) add(s *shortSpan) {
	if s.step.target != t.missedTarget {
		t.settleLevels()
		t.missedTarget = s.step.target
	}
	t.missedTime += s.to - s.from
	t.levels.Add(t.sim.intact-s.throughput, int64(s.to-s.from))
	distance, from := t.missedTarget-s.throughput, s.from
	if distance >= 0 {
		if t.addShortfall(s.depth, from, s.to); s.throughput == 0 {
			t.outage += s.to - from
		}
	}
	if s.to > t.periodEnd {
		from = t.crossPeriods(distance, from, s.to)
	}
	t.addVolume(distance, s.to-from)
}

// addGap is add for the volumes alone.
func (t *tally) addGap(distance int64, from, to events.Time) {
	if t.lastShort = to; to > t.periodEnd {
		from = t.crossPeriods(distance, from, to)
	}
	t.addVolume(distance, to-from)
}

// crossPeriods adds the part of a span that lies before its last period, and returns where the rest begins.
func (t *tally) crossPeriods(distance int64, from, to events.Time) events.Time {
	for ; to > t.periodEnd; t.endPeriod() {
		if from < t.periodEnd {
			t.addVolume(distance, t.periodEnd-from)
			from = t.periodEnd
		}
	}
	return from
}

func (t *tally) addVolume(distance int64, length events.Time) {
	if distance < 0 {
		t.above.Add(-distance, int64(length))
		return
	}
	t.below.Add(distance, int64(length))
	t.short += length
}

func (t *tally) addShortfall(depth float64, from, to events.Time) {
	if from != t.lastShort {
		t.shortfalls, t.shortSince = t.shortfalls+1, from
	}
	if t.lastShort, t.longest = to, max(t.longest, to-t.shortSince); depth > t.peak {
		t.peak = depth
	}
	// Spans come in order, so this adds 0 for one within a day that has been counted.
	first, end := uint64(from)/uint64(day), uint64(to+day-1)/uint64(day)
	t.days, t.daysSeen = t.days+end-max(t.daysSeen, first), end
}

func (t *tally) settleLevels() {
	if t.missedTime > 0 {
		t.levels.Add(t.sim.intact-t.missedTarget, -int64(t.missedTime))
		t.missedTime = 0
	}
}

func (t *tally) endPeriod() {
	t.periods = append(t.periods, runningTotals{t.below.Minus(t.above), t.below, t.short})
	t.periodEnd = t.sim.periodEnds[min(len(t.periods), len(t.sim.periodEnds)-1)]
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
	for len(t.periods) < len(t.sim.periodEnds) {
		t.endPeriod()
	}
}

func (t *tally) gap() stats.Sum { return last(t.periods).gap }

func (t *tally) delivered() stats.Sum { return last(t.flawless.target).Minus(t.gap()) }

func (t *tally) lossy() bool { return t.delivered() != last(t.flawless.delivered) }

// addPeriods leaves out the availability of a period in which the flawless network delivers nothing.
func (t *tally) addPeriods(b *Block) {
	var before runningTotals
	var deliveredBefore, flawlessBefore stats.Sum
	var unreachableBefore float64
	for i, now := range t.periods {
		delivered, flawless, unreachable := t.flawless.target[i].Minus(now.gap), t.flawless.delivered[i], t.flawless.unreachable[i]
		if ratio := delivered.Minus(deliveredBefore).Float() / flawless.Minus(flawlessBefore).Float(); !math.IsInf(ratio, 0) {
			b.Periods[i].Add(ratio)
		}
		b.PeriodUnserved[i].Add(now.below.Minus(before.below).Float() + unreachable - unreachableBefore)
		b.PeriodShort[i].Add(float64(now.short - before.short))
		before, deliveredBefore, flawlessBefore, unreachableBefore = now, delivered, flawless, unreachable
	}
}
