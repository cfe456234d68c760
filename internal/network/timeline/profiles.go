// Package timeline cuts time into steps, over each of which no profile changes, and gives the factors and the required flow of each.
package timeline

import (
	"math/big"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/sim/events"
)

// Profiles are those that some arc of a network follows.
type Profiles struct {
	// Used lists their places in the study.
	Used []int

	all []model.Profile
	// byStep has one of them for each length of step.
	byStep []*model.Profile
}

// InUse finds the profiles of a network.
func InUse(net *scaled.Network) *Profiles {
	ps := &Profiles{all: net.Study.Profiles}
	for i := range ps.all {
		if len(net.OfFactor(2*i))+len(net.OfFactor(2*i+1)) == 0 {
			continue
		}
		ps.Used = append(ps.Used, i)
		if p := &ps.all[i]; !slices.ContainsFunc(ps.byStep, func(other *model.Profile) bool { return other.Step == p.Step }) {
			ps.byStep = append(ps.byStep, p)
		}
	}
	return ps
}

// Cycle returns the time after which they all repeat together in a weather year, cut to Never. With no profile it is one tick.
func (ps *Profiles) Cycle(weather int) events.Time {
	return ps.commonMultiple(func(p *model.Profile) events.Time { return p.Cycle(weather) })
}

func (ps *Profiles) commonMultiple(cycleOf func(*model.Profile) events.Time) events.Time {
	cycle := big.NewInt(1)
	for _, i := range ps.Used {
		own := big.NewInt(int64(cycleOf(&ps.all[i])))
		cycle.Mul(cycle, own.Div(own, new(big.Int).GCD(nil, nil, cycle, own)))
	}
	if !cycle.IsInt64() {
		return events.Never
	}
	return events.Time(cycle.Int64())
}

// Finest returns the first of those with the shortest step, or nil if there is none.
func (ps *Profiles) Finest() *model.Profile {
	if ps.byStep == nil {
		return nil
	}
	return slices.MinFunc(ps.byStep, func(a, b *model.Profile) int { return int(a.Step - b.Step) })
}

// StepEnd returns when the step that holds at a moment ends, which is Never if there is no profile.
func (ps *Profiles) StepEnd(weather int, at events.Time) events.Time {
	end := events.Never
	if at < 0 {
		for _, i := range ps.Used {
			_, own := ps.all[i].InWarmup(weather, at)
			end = min(end, own)
		}
		return end
	}
	for _, p := range ps.byStep {
		end = min(end, at-at%p.Step+p.Step)
	}
	return end
}

// NewFactors returns a slice for Fill, laid out as in a scaled.State.
func (ps *Profiles) NewFactors() []float64 { return slices.Repeat([]float64{1}, 2*len(ps.all)+1) }

// Fill sets the factors that hold at a moment.
func (ps *Profiles) Fill(weather int, at events.Time, factors []float64) {
	if at < 0 {
		for _, i := range ps.Used {
			factors[2*i], _ = ps.all[i].InWarmup(weather, at)
			factors[2*i+1] = factors[2*i]
		}
		return
	}
	length, steps := events.Time(0), 0
	for _, i := range ps.Used {
		p := &ps.all[i]
		if p.Step != length { // most share one length, and so one division
			length, steps = p.Step, int(at/p.Step)
		}
		factors[2*i] = cyclic(p.In(weather), steps)
		factors[2*i+1] = factors[2*i]
	}
}

func cyclic(values []float64, i int) float64 {
	if i >= len(values) {
		i %= len(values)
	}
	return values[i]
}
