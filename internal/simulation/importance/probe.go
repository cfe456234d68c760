package importance

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

const (
	// A start from new biases jumps by about its settling time over the horizon, unless a warm-up has absorbed it.
	settlingsPerHorizon, settlingsPerWarmup = 500, 10
	// negligible is the part of all lives that may be shorter than a tick before jumps are given up.
	negligible = 1e-5
	// jumpFeatures are those under which a repair's effect shows at once, and only then.
	jumpFeatures = model.UsesNeeds | model.UsesMinFlow
)

func (a *Analysis) suitsJumps() bool {
	s := a.setup.Study
	if !a.setup.Features.Within(jumpFeatures) || len(s.Profiles) > 0 || len(a.Items) < len(s.Modes) {
		return false
	}
	for i := range s.Modes {
		m := &s.Modes[i]
		if s.SteadyStart {
			if events.FromHours(m.Failure.Quantile(negligible)) == 0 {
				return false // a repair that fails again at once shows no jump
			}
			continue
		}
		up, memorylessUp := m.Failure.(reliability.Exponential)
		down, memorylessDown := m.Repair.(reliability.Exponential)
		settling := float64(1 / (1/up + 1/down))
		if !memorylessUp || !memorylessDown || m.Delay != nil ||
			s.Horizon.Hours() < settlingsPerHorizon*settling && s.Warmup.Hours() < settlingsPerWarmup*settling {
			return false
		}
	}
	return true
}

// probeBudget chooses the spans in which to make whole, one by one, each owner that is down. A replication is granted some probes,
// and earns one more for so many events. Probing is certain while that credit covers many more spans, and thins out as it
// runs down. Dividing each gain by its chance keeps the sum unbiased (Horvitz-Thompson).
type probeBudget struct {
	// isRandom is false if replications cannot differ. Every span is then probed, so that the figures are exact.
	isRandom  bool
	key, seed uint64

	// A probe is earned by 2^thrift events.
	thrift uint8
	spent  int64
	stream reliability.Stream
}

func newProbeBudget(s *model.Study) probeBudget {
	return probeBudget{isRandom: s.IsRandom(), key: reliability.Key("probe"), seed: s.Seed}
}

func (b *probeBudget) start(pass *history.Pass) {
	const measuredThrift, pilotThrift = 4, 2
	b.spent, b.thrift = 0, pilotThrift
	if pass.Purpose >= history.Measured {
		b.thrift = measuredThrift
	}
	b.stream.Start(b.key, reliability.Replication(b.seed, pass.Replication))
}

// draw returns the chance with which it chose the present span, or 0 if it did not.
func (b *probeBudget) draw(v history.View) float64 {
	const granted, spansCovered, leastCredit = 256, 32, 0.5
	down, chance := v.DownCount(), 1.0
	if b.isRandom {
		credit := float64(granted + v.Events()>>b.thrift - b.spent)
		if cover := float64(spansCovered * down); credit < cover && down > 0 {
			chance = max(credit, leastCredit) / cover
		}
		if b.stream.Uniform() > chance {
			return 0
		}
	}
	b.spent += int64(down)
	return chance
}

// prober estimates each owner's avoidable loss in one pass, in units times ticks, by jumps or by probes.
type prober struct {
	// worth is nil unless it has figures of its own.
	avoidable, worth []float64
	method           Method
	budget           probeBudget
	// throughput and lossRate are those of the last span.
	throughput int64
	lossRate   float64

	view     history.View
	horizon  events.Time
	discount model.Discount
	// monotone is set if making something whole cannot lower the throughput, nor raise it past the target.
	// Only spans that fall short are then worth probing.
	monotone bool
}

func (a *Analysis) newProber(v history.View) prober {
	s := a.setup.Study
	p := prober{
		avoidable: make([]float64, s.Owners()), budget: newProbeBudget(s), view: v, horizon: s.Horizon, discount: a.setup.Prices.Discount,
		monotone: a.setup.Features.Within(model.Monotone) && !mayExceedTarget(a.setup),
	}
	if a.ownWorth {
		p.worth = make([]float64, s.Owners())
	}
	return p
}

func (p *prober) observe(pass *history.Pass, method Method) {
	clear(p.avoidable)
	clear(p.worth)
	p.method = method
	p.budget.start(pass)
	if method == ByProbe && p.monotone {
		pass.Shortfalls = append(pass.Shortfalls, p)
	} else {
		pass.Spans = append(pass.Spans, p)
	}
}

func (p *prober) OnShortfall(s *history.Span) { p.probe(s.Throughput, s.To-s.From) }

func (p *prober) OnSpan(throughput int64, length events.Time) {
	if p.method == ByProbe {
		p.probe(throughput, length)
		return
	}
	// Every span follows one event. Two random ones in a microsecond are too rare to matter here.
	ended := p.view.Ended()
	p.avoidable[ended.Owner] += float64(throughput-p.throughput) * float64(ended.Length)
	p.throughput = throughput
	if p.worth != nil {
		rate, now := p.view.LossRate(), p.view.Now()
		p.worth[ended.Owner] += (p.lossRate - rate) * p.discount.Over(now-ended.Length, now)
		p.lossRate = rate
	}
}

func (p *prober) probe(throughput int64, length events.Time) {
	chance := p.budget.draw(p.view)
	if chance == 0 {
		return
	}
	p.throughput, p.lossRate = throughput, p.view.LossRate()
	const sharesPerProbe = 8
	for _, owner := range p.view.Involved() {
		before := p.view.SharesTried()
		p.makeWhole(owner, p.view.Now(), p.view.Now()+length, chance)
		p.budget.spent += (p.view.SharesTried() - before) / sharesPerProbe
	}
}

// makeWhole credits an owner with what it would regain in the last span, as if that lasted for some time and had been chosen with some chance.
func (p *prober) makeWhole(o model.Owner, from, to events.Time, chance float64) {
	if p.worth == nil {
		p.avoidable[o] += float64(p.view.ThroughputWithout(o)-p.throughput) * float64(to-from) / chance
		return
	}
	p.view.WhatIf(func(t *history.Trial) {
		t.MakeWhole(o)
		p.avoidable[o] += float64(t.Throughput()-p.throughput) * float64(to-from) / chance
		p.worth[o] += (p.lossRate - t.LossRate()) * p.discount.Over(from, to) / chance
	})
}

// finish counts, for jumps, the outages that the horizon cuts as if they were repaired just then.
func (p *prober) finish() {
	if p.method == ByJump {
		for _, owner := range p.view.Down() {
			p.makeWhole(owner, p.horizon-p.view.OutageSoFar(owner), p.horizon, 1)
		}
	}
}
