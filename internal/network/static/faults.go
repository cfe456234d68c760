package static

import (
	"slices"

	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/input/model"
)

// Faults is what the failures of a question stop in a network with protection, by ids.
// The rest of the answer is for when they have been isolated.
type Faults struct {
	Zone, HeldOpen, Section []string
	// These are how much less can flow than in the intact network: until they are isolated, and from then.
	ZoneLoss, SectionLoss float64
}

// fail adds a component to those that have failed. Unless it has modes and none is a fault, it is taken to have a fault.
func (p *problem) fail(c model.Owner) {
	s, modes := p.study, p.study.ModesOf(c)
	if s.Protection == nil || len(modes) > 0 && !slices.ContainsFunc(modes, func(m model.Mode) bool { return s.IsFault(&m) }) {
		p.failed = append(p.failed, c)
		return
	}
	p.faulted, p.failed = append(p.faulted, c), append(p.failed, s.Protection.Sections.SetOf(c)...)
	isBreaker := func(d model.Devices) bool { return d.Breaker != 0 && !d.IsLink }
	if wait := s.Protection.SwitchTimeOf(c); model.MeanOf(wait) > 0 || wait == nil && slices.ContainsFunc(s.Protection.Devices, isBreaker) {
		p.tripped = append(p.tripped, s.Protection.Tripped(c)...)
	}
}

// describeFaults returns nil if there are none, or if some flow has no greatest value.
func (p *problem) describeFaults() *Faults {
	if len(p.faulted) == 0 {
		return nil
	}
	intact, err := maxflow.Max(p.before, p.Algorithm)
	if err != nil {
		return nil
	}
	lossWith := func(failed []model.Owner) float64 {
		solution, _ := maxflow.Max(p.disturbed(failed), p.Algorithm) // where the minimums cannot be kept, nothing flows
		return p.net.Scale.Flow(intact.Value - solution.Value)
	}
	f, protection := &Faults{ZoneLoss: lossWith(slices.Concat(p.failed, p.tripped)), SectionLoss: lossWith(p.failed)}, p.study.Protection
	var zone, section []model.Owner
	for _, c := range p.faulted {
		zone, section = append(zone, protection.Zones.SetOf(c)...), append(section, protection.Sections.SetOf(c)...)
	}
	if len(p.tripped) == 0 {
		zone = section
	}
	names := func(components []model.Owner) (ids []string) {
		for _, c := range slices.Compact(slices.Sorted(slices.Values(components))) {
			ids = append(ids, p.index.Name(p.study, c))
		}
		return ids
	}
	f.Zone, f.Section = names(zone), names(section)
	f.HeldOpen = names(slices.DeleteFunc(slices.Clone(p.tripped), func(c model.Owner) bool { return slices.Contains(zone, c) }))
	return f
}
