package importance

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/fairshare"
	"github.com/availsim/availsim/internal/simulation/history"
)

// Prices says what unserved volume costs, and when.
type Prices struct {
	// Highest is the greatest price of any demand.
	Highest  float64
	Discount model.Discount
	// byDemand is nil if they all have the same.
	byDemand []float64
}

// PricesOf is for a study with money.
func PricesOf(s *model.Study) Prices {
	p := Prices{Discount: s.Money.Discount()}
	for _, v := range s.Demands() {
		p.byDemand = append(p.byDemand, s.Money.PriceAt(v))
	}
	p.Highest = slices.Max(p.byDemand)
	if slices.Min(p.byDemand) == p.Highest {
		p.byDemand = nil
	}
	return p
}

// Uneven reports whether some units of volume are worth more than others.
func (p *Prices) Uneven() bool { return p.Highest > 0 && (p.byDemand != nil || p.Discount != 0) }

// LossRate returns how fast revenue is lost, in units times price, in a state that is short by depth.
func (p *Prices) LossRate(depth float64, shortages func() []fairshare.Shortage) (rate float64) {
	if p.byDemand == nil || depth == 0 {
		return p.Highest * depth
	}
	for _, s := range shortages() {
		rate += p.byDemand[s.Demand] * s.Unserved
	}
	return rate
}

// RevenueProber learns when, and to whom, each owner loses volume, and so what a unit of its avoidable loss is worth.
type RevenueProber struct {
	prices *Prices
	view   history.View
	budget probeBudget
}

// NewRevenueProber returns one that is ready for Start.
func NewRevenueProber(s *model.Study, prices *Prices, v history.View) *RevenueProber {
	const granted, eventsPerProbe = 64, 64
	return &RevenueProber{prices, v, newProbeBudget(s, "money", granted, eventsPerProbe)}
}

// Start begins a replication.
func (p *RevenueProber) Start(replication int) { p.budget.start(replication) }

// Probe takes a span that loses revenue at some rate. It gives add unbiased parts of the volume and the revenue that owners would regain.
func (p *RevenueProber) Probe(s *history.Span, rate float64, add func(o model.Owner, volume, revenue float64)) {
	chance := p.budget.draw(p.view)
	if chance == 0 {
		return
	}
	for _, owner := range p.view.Down() {
		p.view.WhatIf(func(t *history.Trial) {
			t.MakeWhole(owner)
			depth := max(s.Required-float64(t.Throughput()), 0)
			add(owner, (s.Depth-depth)*s.Ticks()/chance, (rate-p.prices.LossRate(depth, t.Shortages))*p.prices.Discount.Over(s.From, s.To)/chance)
		})
	}
}
