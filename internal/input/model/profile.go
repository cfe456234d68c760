package model

import (
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/sim/events"
)

// Profile is a step function that repeats.
type Profile struct {
	Pos  diag.Pos
	ID   string
	Step events.Time
	// Values has one list for each weather year, or one for them all. Studies may share the lists.
	Values [][]float64
	// Gain turns a value into a factor: it is a series' scale, over the sum of the ratings that share it if it is a flow.
	Gain float64
}

// In returns the values in a weather year.
func (p *Profile) In(weather int) []float64 { return p.Values[weather%len(p.Values)] }

// Peak returns the greatest value in any weather.
func (p *Profile) Peak() (peak float64) {
	for _, values := range p.Values {
		peak = max(peak, slices.Max(values))
	}
	return peak
}

// WeatherOf returns the weather year of a replication.
func (s *Study) WeatherOf(replication int) int { return replication % s.Weathers }
