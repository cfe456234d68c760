package dispatch

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
)

// Shortage is what one demand lacks, in units.
type Shortage struct {
	// Demand is its place among the nodes that have one.
	Demand   int32
	Unserved float64
	// Out is set if it gets nothing.
	Out bool
}

// sharing gives each demand its part of the throughput.
type sharing struct {
	whole *sharer
	// islands has every edge between two regions cut. It gives the floors of local sharing, and is otherwise nil.
	islands   *sharer
	shortages []Shortage
	// remembered holds shortages by the memo's key, on a network that has one.
	remembered map[[keyWords]uint64][]Shortage
}

func (d *Dispatcher) addSharing() (err error) {
	s := d.net.Study
	if s.Sharing == model.NoSharing {
		return nil
	}
	d.sharing = &sharing{}
	if d.sharing.whole, err = d.newSharer(everyArc); err != nil {
		return err
	}
	if s.Sharing != model.Local {
		d.sharing.whole.considerLevelling(d.net)
		return nil
	}
	d.sharing.islands, err = d.newSharer(func(a int32) bool {
		owner := d.net.Arcs[a].Owner - s.EdgeOwner(0)
		return owner < 0 || s.Nodes[s.Edges[owner].From].Region == s.Nodes[s.Edges[owner].To].Region
	})
	return err
}

func (s *sharing) fork(d *Dispatcher) *sharing {
	if s == nil {
		return nil
	}
	f := &sharing{whole: s.whole.fork(d), remembered: map[[keyWords]uint64][]Shortage{}}
	if s.islands != nil {
		f.islands = s.islands.fork(d)
		f.whole.floors = f.islands
	}
	return f
}

// Shortages lists the demands that are short now, in order. They depend on the state alone, and are valid until the next call.
func (d *Dispatcher) Shortages() []Shortage {
	const mostRemembered = 1 << 12
	s, memorable := d.sharing, d.memo != nil && d.memo.named() && d.audit == nil
	if memorable {
		if shortages, found := s.remembered[d.memo.key]; found {
			return shortages
		}
	}
	newFloors := s.islands != nil && s.islands.update(false)
	if s.whole.update(newFloors) {
		s.shortages = s.whole.list(s.shortages[:0])
	}
	if d.audit != nil {
		d.audit.checkShares(s.shortages, d.net, d.state.Factors, d.Outcome().Throughput())
	}
	if memorable {
		if len(s.remembered) == mostRemembered {
			clear(s.remembered)
		}
		s.remembered[d.memo.key] = slices.Clone(s.shortages)
	}
	return s.shortages
}

// considerLevelling chooses a leveller where it applies, and pockets would be large or would be divided at every event.
// Under profiles, small pockets cost less, since every step changes every demand.
func (s *sharer) considerLevelling(net *scaled.Network) {
	const largePocket, mostClasses, fewestFineUnits = 128, 16, 1 << 26
	study, shift, peaks := net.Study, finerBits(s.core, net.Limit), net.Intact().Factors
	suits := shift >= 0 && len(s.demands) > 0
	study.EachShare(func(c model.Owner, share float64) {
		suits = suits && (share == 0 || c >= study.EdgeOwner(0) || study.Nodes[c].Demand == 0)
	})
	var priorities []int
	for _, d := range s.demands {
		// A capacity that is cut to the limit would be the wrong weight.
		wanted := net.Wanted(d.arc, peaks)
		suits = suits && wanted <= float64(net.Limit) && (wanted == 0 || math.Ldexp(wanted, shift) >= fewestFineUnits)
		priorities = append(priorities, d.priority)
	}
	slices.Sort(priorities)
	priorities = slices.Compact(priorities)
	if suits && len(priorities) <= mostClasses && (len(study.Profiles) == 0 || len(s.stage.solver.Starved(nil)) >= largePocket) {
		s.classes = make([]int32, s.core.Nodes)
		for _, d := range s.demands {
			s.classes[s.core.Edges[d.edge].From] = int32(slices.Index(priorities, d.priority))
		}
	}
}
