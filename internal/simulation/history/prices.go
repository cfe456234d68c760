package history

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/fairshare"
)

// Prices says what unserved volume costs, and when. In a study with no price, it is the zero value.
type Prices struct {
	// Highest is the greatest price of any demand.
	Highest  float64
	Discount model.Discount
	// byDemand is nil if they all have the same.
	byDemand []float64
}

func pricesOf(s *model.Study) (p Prices) {
	if s.Money == nil {
		return p
	}
	p.Discount = s.Money.Discount()
	for _, v := range s.Demands() {
		p.byDemand, p.Highest = append(p.byDemand, s.Money.PriceAt(v)), max(p.Highest, s.Money.PriceAt(v))
	}
	if !slices.ContainsFunc(p.byDemand, func(price float64) bool { return price < p.Highest }) {
		p.byDemand = nil
	}
	return p
}

// Uneven reports whether some units of volume are worth more than others.
func (p *Prices) Uneven() bool { return p.Highest > 0 && (p.byDemand != nil || p.Discount != 0) }

// lossRate returns how fast revenue is lost, in units times price, in a state that is short by depth.
func (p *Prices) lossRate(depth float64, shortages func() []fairshare.Shortage) (rate float64) {
	if p.byDemand == nil || depth == 0 {
		return p.Highest * depth
	}
	for _, s := range shortages() {
		rate += p.byDemand[s.Demand] * s.Unserved
	}
	return rate
}
