package model

import (
	"math"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/sim/events"
)

// The kinds of thing that cost money but cause no loss.
const (
	KindCrew  = "crew"
	KindSpare = "spare"
)

// Money is what a study says of prices and costs, but for those of its modes and tasks.
type Money struct {
	Currency     string
	DiscountRate float64
	// Price is that of a unit of volume unserved. Prices has, by node, those of the demands that have their own.
	Price  float64
	Prices map[int]float64
	// Outlays lists what costs something whatever happens.
	Outlays []Outlay
}

// Outlay is what one node, edge, crew or spare costs at time 0, and per year.
type Outlay struct {
	Kind, ID        string
	Capital, Annual float64
}

// PriceAt returns the price of a node's demand.
func (m *Money) PriceAt(node int) float64 {
	if price, own := m.Prices[node]; own {
		return price
	}
	return m.Price
}

// Discount weighs sums by when they are paid. It is a rate of decay per tick.
type Discount float64

// Discount returns the study's.
func (m *Money) Discount() Discount {
	return Discount(math.Log1p(m.DiscountRate) / (quantity.Year * float64(events.Hour)))
}

// At returns what a sum paid at a moment counts for.
func (d Discount) At(t events.Time) float64 {
	if d == 0 {
		return 1
	}
	return math.Exp(-float64(d) * float64(t))
}

// Over returns the integral of At over a span, in ticks.
func (d Discount) Over(from, to events.Time) float64 {
	if d == 0 {
		return float64(to - from)
	}
	return d.At(from) * -math.Expm1(-float64(d)*float64(to-from)) / float64(d)
}

// Years returns what a sum of 1 a year, paid evenly up to a horizon, counts for.
func (d Discount) Years(horizon events.Time) float64 {
	return d.Over(0, horizon) / (quantity.Year * float64(events.Hour))
}

// Fixed returns what the outlays come to: at time 0, and discounted over a horizon.
func (m *Money) Fixed(horizon events.Time) (capital, upkeep float64) {
	for _, o := range m.Outlays {
		capital, upkeep = capital+o.Capital, upkeep+o.Annual
	}
	return capital, upkeep * m.Discount().Years(horizon)
}
