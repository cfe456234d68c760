// Package events is the simulation's clock and queue. It knows nothing of flows or failures.
package events

import "math"

// Time is a moment or a span, in microseconds. Whole ticks make ties exact: 0.1 h after 0.2 h is 0.3 h.
type Time int64

const (
	// Hour is the unit of every duration outside the engine.
	Hour Time = 3600e6
	// Longest is the longest span, about 73,000 years. A few may be added without overflow.
	Longest Time = 1 << 61
	// Never is later than any moment.
	Never Time = math.MaxInt64 - 1
)

// FromHours rounds a non-negative duration to the nearest tick, and at most to Longest.
func FromHours(hours float64) Time {
	return FromTicks(hours * float64(Hour))
}

// FromTicks is FromHours for a duration already in ticks.
func FromTicks(ticks float64) Time {
	if ticks < float64(Longest) {
		return Time(ticks + 0.5)
	}
	return Longest
}

// Hours converts t to hours.
func (t Time) Hours() float64 { return float64(t) / float64(Hour) }
