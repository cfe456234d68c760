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

// MeanFactor returns the mean factor over a warm-up and a horizon, and over the weather years.
func (p *Profile) MeanFactor(warmup, horizon events.Time) float64 {
	total := 0.0
	for _, values := range p.Values {
		steps, n := horizon/p.Step, events.Time(len(values))
		total += values[0]*float64(warmup) + values[steps%n]*float64(horizon%p.Step)
		for i, v := range values {
			total += v * float64((steps+n-1-events.Time(i))/n*p.Step)
		}
	}
	return p.Gain * total / float64(len(p.Values)) / float64(warmup+horizon)
}

// WeatherOf returns the weather year of a replication.
func (s *Study) WeatherOf(replication int) int { return replication % s.Weathers }
