package dispatch

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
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
	if d.sharing.whole, err = d.newSharer(everyArc); err != nil || s.Sharing != model.Local {
		return err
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
