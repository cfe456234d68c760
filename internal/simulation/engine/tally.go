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
	// gaps is below less above, at the end of each period that has passed.
	gaps      []stats.Sum
	periodEnd events.Time

	short, outage, lastShort events.Time
	shortfalls               int
	// missedTime has yet to be taken from the level of missedTarget.
	missedTarget int64
	missedTime   events.Time

	infeasible    events.Time
	least         stats.Sum
	classUnserved []float64
}

func newTally(r *Runner) tally {
	return tally{sim: r.sim, layout: r.net.Layout, levels: &r.levels, classUnserved: make([]float64, r.sim.weathers[0].classes)}
}

func (t *tally) start(flawless *reference) {
	clear(t.classUnserved)
	*t = tally{
		sim: t.sim, flawless: flawless, layout: t.layout, levels: t.levels, gaps: t.gaps[:0], classUnserved: t.classUnserved,
		periodEnd: t.sim.periodEnds[0], lastShort: -1,
	}
}

func (t *tally) add(s *step, throughput int64, from, to events.Time) {
	if s.target != t.missedTarget {
		t.settleLevels()
		t.missedTarget = s.target
	}
	t.missedTime += to - from
	t.levels.Add(t.sim.intact-throughput, int64(to-from))

	sum, distance := &t.below, s.target-throughput
	if distance < 0 {
		sum, distance = &t.above, -distance
	} else {
		if from != t.lastShort {
			t.shortfalls++
		}
		t.short, t.lastShort = t.short+to-from, to
		if throughput == 0 {
			t.outage += to - from
		}
	}
	for ; to > t.periodEnd; t.endPeriod() {
		if from < t.periodEnd {
			sum.Add(distance, int64(t.periodEnd-from))
			from = t.periodEnd
		}
	}
	sum.Add(distance, int64(to-from))
}

func (t *tally) settleLevels() {
	if t.missedTime > 0 {
		t.levels.Add(t.sim.intact-t.missedTarget, -int64(t.missedTime))
		t.missedTime = 0
	}
}

func (t *tally) endPeriod() {
	t.gaps = append(t.gaps, t.below.Minus(t.above))
	t.periodEnd = t.sim.periodEnds[min(len(t.gaps), len(t.sim.periodEnds)-1)]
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
	for len(t.gaps) < len(t.sim.periodEnds) {
		t.endPeriod()
	}
}

func (t *tally) delivered() stats.Sum { return last(t.flawless.target).Minus(last(t.gaps)) }

func (t *tally) lossy() bool { return t.delivered() != last(t.flawless.delivered) }

// addPeriods adds each period's availability, unless the flawless network delivers nothing in it.
func (t *tally) addPeriods(periods []stats.Moments) {
	var before, flawlessBefore stats.Sum
	for i, flawless := range t.flawless.delivered {
		delivered := t.flawless.target[i].Minus(t.gaps[i])
		if ratio := delivered.Minus(before).Float() / flawless.Minus(flawlessBefore).Float(); !math.IsInf(ratio, 0) {
			periods[i].Add(ratio)
		}
		before, flawlessBefore = delivered, flawless
	}
}
