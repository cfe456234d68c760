package model

import (
	"cmp"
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
	// FirstYear is 0 unless its values are a table of one year, laid out along the calendar.
	FirstYear events.Time
}

// In returns the values in a weather year.
func (p *Profile) In(weather int) []float64 { return p.Values[weather%len(p.Values)] }

// Cycle returns the time after which it repeats in a weather year, cut to about Longest.
func (p *Profile) Cycle(weather int) events.Time {
	return min(events.Time(len(p.In(weather))), events.Longest/p.Step+1) * p.Step
}

// WarmupCycle returns how much of it repeats before time 0: all, or else its first year if it is longer than any year.
func (p *Profile) WarmupCycle(weather int) events.Time {
	const day = 24 * events.Hour
	if cycle := p.Cycle(weather); cycle <= 366*day {
		return cycle
	}
	return cmp.Or(p.FirstYear, 365*day)
}

// InWarmup returns the value at a moment before time 0, and when that step ends.
func (p *Profile) InWarmup(weather int, at events.Time) (value float64, end events.Time) {
	cycle := p.WarmupCycle(weather)
	offset := Modulo(at, cycle)
	return p.In(weather)[offset/p.Step], at + min(p.Step-offset%p.Step, cycle-offset)
}

// Modulo returns how far a moment lies into a cycle that begins at time 0, and repeats both ways.
func Modulo(t, cycle events.Time) events.Time {
	t %= cycle
	if t < 0 {
		return t + cycle
	}
	return t
}

// Peak returns the greatest value in any weather.
func (p *Profile) Peak() (peak float64) {
	for _, values := range p.Values {
		peak = max(peak, slices.Max(values))
	}
	return peak
}

// MeanFactor returns the mean factor over some time from 0, and over the weather years.
func (p *Profile) MeanFactor(length events.Time) float64 {
	total := 0.0
	for _, values := range p.Values {
		steps, n := length/p.Step, events.Time(len(values))
		total += values[steps%n] * float64(length%p.Step)
		for i, v := range values {
			total += v * float64((steps+n-1-events.Time(i))/n*p.Step)
		}
	}
	return p.Gain * total / float64(len(p.Values)) / float64(length)
}

// WeatherOf returns the weather year of a replication.
func (s *Study) WeatherOf(replication int) int { return replication % s.Weathers }
