package engine

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/sim/reliability"
)

const (
	// eventsPerSolve keeps the accounts to about a fortieth of the work.
	eventsPerSolve = 40
	// freeSamples are granted to a whole run, so that a short one is as a rule exact.
	freeSamples = 1000
)

// accountant charges each span's loss to the causes in force, by solving with one more of them at a time.
//
// Where that is dear, it takes the spans in batches, each as long as it takes to earn a solution. One span, chosen in
// proportion to its loss, stands for its batch. So a replication's charges sum to its loss, and each is unbiased.
type accountant struct {
	*accounts
	runner   *Runner
	figures  *sheet
	supposed *model.Supposition
	stream   reliability.Stream
	key      uint64
	exact    bool
	// A batch ends once the plant has had paidAt events. overhead is what a solution costs beyond its causes, in solves.
	paidAt, overhead int64

	// The batch has lost volume so far, over some spans. The span that takes that past threshold becomes its sample.
	volume, threshold float64
	spans             int
	sample            sample
	present           []plant.Cause
}

// sample is a span with the state in which it passed.
type sample struct {
	shortSpan
	index  int
	causes []plant.Cause
	empty  []bool
}

func (a *accounts) newRecorder(r *Runner, figures *sheet) recorder {
	const arcsPerSolve, membersPerSolve = 4, 16
	s := a.sim.Study
	c := &accountant{accounts: a, runner: r, figures: figures, key: reliability.Key("losses"), supposed: s.Suppose()}
	c.exact, c.overhead = s.Losses == model.ExactLosses || !s.IsRandom(), int64(2+len(c.supposed.Linked)/membersPerSolve)
	for factor := range 2 * len(s.Profiles) {
		c.overhead += int64(len(a.sim.Net.OfFactor(factor))+arcsPerSolve/2) / arcsPerSolve
	}
	return c
}

func (c *accountant) start() {
	s := c.sim.Study
	c.stream.Start(c.key, reliability.Replication(s.Seed, c.runner.replication))
	c.volume, c.threshold, c.spans = 0, 0, 0
	c.paidAt = eventsPerSolve * c.overhead * int64(1-freeSamples/s.Replications)
}

func (c *accountant) hear(s *shortSpan) {
	c.spans++
	if c.volume += s.depth * s.length(); c.volume > c.threshold {
		c.take(s)
	}
	if c.runner.plant.Events >= c.paidAt || c.exact {
		c.closeBatch()
	}
}

func (c *accountant) take(s *shortSpan) {
	r := c.runner
	r.catchUp()
	c.sample = sample{*s, r.cursor.index, r.plant.Active(c.sample.causes[:0]), c.sample.empty[:0]}
	for i := range r.stores.all {
		c.sample.empty = append(c.sample.empty, r.stores.all[i].empty)
	}
	c.threshold = c.volume / c.stream.Uniform()
}

func (c *accountant) finish(*Block) {
	if c.spans > 0 {
		c.closeBatch()
	}
}

func (c *accountant) closeBatch() {
	r, s := c.runner, &c.sample
	if c.spans > 1 {
		c.figures.add(c.sampledFigure(), 1)
	}
	r.catchUp()
	c.present = r.plant.Active(c.present[:0])
	c.paidAt += eventsPerSolve * (c.overhead + int64(2*len(s.causes)+len(c.present)))
	c.supposed.Clear()
	c.supposed.Settle()
	c.setShares(c.present, c.supposed.Shares)
	if r.cursor.varies {
		r.cursor.apply(s.index, r.net, r.cursor.factors)
	}
	for i, empty := range s.empty {
		r.net.SetStore(i, empty, true) // what they take in changes no throughput
	}

	c.chargeSample(c.volume / s.depth)

	c.setShares(s.causes, r.plant.Shares)
	if c.setShares(c.present, r.plant.Shares); r.cursor.varies {
		r.cursor.apply(r.cursor.index, r.net, r.cursor.factors)
	}
	for i := range r.stores.all {
		r.net.SetStore(i, r.stores.all[i].empty, r.stores.all[i].full)
	}
	c.volume, c.threshold, c.spans = 0, 0, 0
}

// setShares sets those that some causes can have changed.
func (c *accountant) setShares(causes []plant.Cause, shares []float64) {
	for i := range causes {
		for _, member := range causes[i].Members {
			c.runner.net.SetShare(member, shares[member])
		}
	}
	for _, member := range c.supposed.Linked {
		c.runner.net.SetShare(member, shares[member])
	}
}

// chargeSample starts with no cause in force. The sample stands for so many ticks.
func (c *accountant) chargeSample(ticks float64) {
	s, unowned := &c.sample, len(c.first)-1
	throughput := c.runner.net.Outcome().Throughput()
	c.charge(c.figures, unowned, networkStage, (s.step.required-float64(throughput))*ticks)
	for i := range s.causes {
		cause := &s.causes[i]
		for _, member := range cause.Members {
			c.supposed.Impose(member, cause.Share)
		}
		c.supposed.Settle()
		c.setShares(s.causes[i:i+1], c.supposed.Shares)
		before := throughput
		throughput = c.runner.net.Outcome().Throughput()
		volume, stage := float64(before-throughput)*ticks, cause.Stage
		if stage == plant.Delay {
			delayed := volume * float64(min(max(cause.DelayEnds, s.from), s.to)-s.from) / s.length()
			if cause.DelayEnds >= s.to {
				delayed = volume
			}
			c.charge(c.figures, cause.Source, stage, delayed)
			volume, stage = volume-delayed, plant.Repair
		}
		c.charge(c.figures, cause.Source, stage, volume)
	}
	c.charge(c.figures, unowned, switchingStage, float64(throughput-s.throughput)*ticks)
}
