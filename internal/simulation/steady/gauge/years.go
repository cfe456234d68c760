package gauge

import "github.com/availsim/availsim/sim/events"

// Year is one weather year with nothing failed.
type Year struct {
	// Length is the time in which its profiles repeat together.
	Length events.Time
	// Delivered and Required are mean flows, in the graph's units.
	Delivered, Required float64
}

// portion is the part of a step's Share that falls in one weather year.
type portion struct {
	step  int
	share float64
}

// weighYears finds the years' flows and the steps' Worth. It refuses a year that delivers nothing, which has no availability.
func (c *Cycle) weighYears(portions [][]portion) error {
	years := float64(len(c.Years))
	for weather := range c.Years {
		year := &c.Years[weather]
		for _, p := range portions[weather] {
			year.Delivered += years * p.share * float64(c.Steps[p.step].Intact)
			year.Required += years * p.share * c.Steps[p.step].Required
		}
		if year.Delivered == 0 {
			return c.Net.NothingDelivered()
		}
		for _, p := range portions[weather] {
			step := &c.Steps[p.step]
			step.Worth += p.share / step.Share / year.Delivered
		}
	}
	return nil
}
