// Package chain is a plant with exponential lives as a Markov process, for sampling that branches.
//
// It plays the rules of package model as package plant does, but a state lists only what is under way, with its age, and holds
// nothing that was drawn ahead. So a copy is cheap, and has a future of its own.
package chain

import (
	"slices"
	"sort"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/reliability"
)

// Plant is what all states share. Times are in hours.
type Plant struct {
	Study *model.Study
	// Rates holds each mode's failures per hour while it ages, and Downs its mean delay and repair.
	Rates, Downs []float64
	// Units lists the members of all standby sets, set by set.
	Units []Unit

	// firstUnit is per set.
	firstUnit []int
	// laws is by kind of task, then by its subject.
	laws [kinds][]law
}

// Unit is a member of a standby set.
type Unit struct {
	Component model.Owner
	Set       int
	// FirstMode is the one by which a start fails. OnDuty lists those that age only while it runs.
	FirstMode int
	OnDuty    []int
}

// New takes a study in which no mode that is entangled has a life other than exponential.
//
// Any other mode counts only by its share of time failed. It is given exponential times with that share,
// on the time scale of the rest, so that none of them holds the process back.
func New(s *model.Study) *Plant {
	p := &Plant{Study: s}
	entangled := Entangled(s)
	scale := typicalDown(s, entangled)
	for i := range s.Modes {
		m := s.Modes[i].Mode
		if !entangled[i] {
			m = reliability.Mode{Failure: reliability.Exponential(scale * m.Failure.Mean() / m.MeanDown()), Repair: reliability.Exponential(scale)}
		}
		p.Rates, p.Downs = append(p.Rates, 1/m.Failure.Mean()), append(p.Downs, m.MeanDown())
		p.laws[delay], p.laws[repair] = append(p.laws[delay], newLaw(m.Delay)), append(p.laws[repair], newLaw(m.Repair))
	}
	for _, spare := range s.Spares {
		p.laws[order] = append(p.laws[order], newLaw(spare.LeadTime))
	}
	for set, b := range s.Standby {
		p.firstUnit = append(p.firstUnit, len(p.Units))
		for _, c := range b.Members {
			first, end := s.ModeRange(c)
			u := Unit{Component: c, Set: set, FirstMode: first}
			for m := first; m < end; m++ {
				if s.Modes[m].Options().While == model.OnDuty {
					u.OnDuty = append(u.OnDuty, m)
				}
			}
			p.Units, p.laws[start] = append(p.Units, u), append(p.laws[start], newLaw(b.SwitchTime))
		}
	}
	return p
}

func typicalDown(s *model.Study, entangled []bool) float64 {
	var downs []float64
	for i := range s.Modes {
		if down := s.Modes[i].MeanDown(); entangled[i] && down > 0 {
			downs = append(downs, down)
		}
	}
	if downs == nil {
		return 1
	}
	slices.Sort(downs)
	return downs[len(downs)/2]
}

// Longest returns the greatest mean of anything that can be under way.
func (p *Plant) Longest() (hours float64) {
	for _, laws := range p.laws {
		for _, l := range laws {
			hours = max(hours, model.MeanOf(l.Law))
		}
	}
	return hours
}

// YoungStages is how many stages of age lie below the mean of a law. Each later one is about a fifth as likely as the last.
const YoungStages = 3

// law is that of a task's duration. A nil one takes no time.
type law struct {
	reliability.Law
	// rate is 0 unless it is exponential. Otherwise marks holds the ages at which its stages end.
	rate  float64
	marks []float64
	// zero is the chance that it is over within an instant.
	zero float64
}

func newLaw(of reliability.Law) law {
	const mostStages, endsInStage = 60, 0.8
	if model.MeanOf(of) == 0 {
		return law{}
	}
	if mean, ok := of.(reliability.Exponential); ok {
		return law{Law: of, rate: 1 / float64(mean)}
	}
	l := law{Law: of, zero: chanceOfZero(of)}
	for i := range YoungStages {
		l.marks = append(l.marks, of.Mean()*float64(i+1)/YoungStages)
	}
	for age := of.Mean(); len(l.marks) < mostStages; l.marks = append(l.marks, age) {
		more := of.Remaining(age, endsInStage)
		if !(more > age/100) {
			break
		}
		age += more
	}
	return l
}

func chanceOfZero(of reliability.Law) float64 {
	const slight, grid = 1e-6, 1 << 30
	if of.Quantile(slight) > instant {
		return 0
	}
	return float64(sort.Search(grid-1, func(i int) bool { return of.Quantile(float64(i+1)/grid) > instant })) / grid
}
