package plant

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
)

// settler acts on the state that is left once every timer due at an instant has fired.
type settler interface{ settle() }

// Settlers go in the order of their ranks. One that sets a timer for the same instant is heard before any
// of a later rank, so that none of them sees a state that lasts no time.
const (
	spareRank = iota
	crewRank
	// A need or a standby set has the rank linkRank + 2×depth, and a ramp comes just after the needs on its component.
	linkRank = crewRank + 2
	lastRank = math.MaxInt32
)

// settling runs only the settlers that something has touched.
type settling struct {
	settlers []rankedSettler
	// due lists those that are to run, the last first.
	due []int32
	// watchers lists the settlers that follow each component. It is nil if there are none.
	watchers [][]int32
}

type rankedSettler struct {
	settler
	rank  int
	isDue bool
}

func (p *Plant) addSettler(s settler, rank int, watched ...model.Owner) int32 {
	number := int32(len(p.settlers))
	p.settlers = append(p.settlers, rankedSettler{settler: s, rank: rank})
	for _, c := range watched {
		if p.watchers == nil {
			p.watchers = make([][]int32, len(p.Shares))
		}
		p.watchers[c] = append(p.watchers[c], number)
	}
	return number
}

func (p *Plant) isWatched(c model.Owner) bool { return p.watchers != nil && len(p.watchers[c]) > 0 }

func (p *Plant) notify(c model.Owner) {
	if p.watchers != nil {
		for _, number := range p.watchers[c] {
			p.wake(number)
		}
	}
}

func (p *Plant) wake(number int32) {
	s := &p.settlers[number]
	if s.isDue {
		return
	}
	place, _ := slices.BinarySearchFunc(p.due, number, func(other, _ int32) int {
		return cmp.Or(cmp.Compare(s.rank, p.settlers[other].rank), cmp.Compare(number, other))
	})
	s.isDue, p.due = true, slices.Insert(p.due, place, number)
}

// settle stops early, between two ranks, if a timer is due now.
func (p *Plant) settle() {
	for rank := -1; len(p.due) > 0; {
		s := &p.settlers[p.due[len(p.due)-1]]
		if rank >= 0 && s.rank != rank && p.Next() == p.now {
			return
		}
		rank, s.isDue, p.due = s.rank, false, p.due[:len(p.due)-1]
		s.settle()
	}
}

func (p *Plant) clearDue() {
	for _, number := range p.due {
		p.settlers[number].isDue = false
	}
	p.due = p.due[:0]
}
