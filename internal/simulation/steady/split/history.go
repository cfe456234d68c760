package split

import (
	"math"

	"github.com/availsim/availsim/internal/simulation/steady/chain"
	"github.com/availsim/availsim/sim/reliability"
)

// player draws events.
type player struct {
	*sorter
	mover  *chain.Mover
	random *reliability.Stream
	next   stay
}

func (s *scheme) newPlayer() player {
	random := new(reliability.Stream)
	return player{sorter: s.newSorter(), mover: s.NewMover(random), random: random}
}

// stay is the time that a state lasts, given a prospect.
type stay struct {
	chain.Prospect
	// rate is that of all that can end it before the deadline. Early is the chance of that, and late of the rest.
	rate, early, late float64
	// hours is its mean. Times the rate of an event, it is the chance that this event ends it.
	hours float64
}

func (p *player) foresee(s *chain.State, failures, quantile float64, st *stay) {
	p.Foresee(s, quantile, p.random, &st.Prospect)
	st.rate = failures + st.Rate
	switch {
	case st.rate == 0:
		st.early, st.late, st.hours = 0, 1, st.Deadline
	case math.IsInf(st.Deadline, 1):
		st.early, st.late, st.hours = 1, 0, 1/st.rate
	default:
		st.early = -math.Expm1(-st.rate * st.Deadline)
		st.late, st.hours = math.Exp(-st.rate*st.Deadline), st.early/st.rate
	}
}

// passEarly lets time pass up to an event that comes before the deadline.
func (p *player) passEarly(s *chain.State, st *stay) {
	if !math.IsInf(st.Deadline, 1) { // else no age matters
		p.Pass(s, -math.Log1p(-p.random.Uniform()*st.early)/st.rate)
	}
}

// advance plays the next event as it comes, and returns the mean of the time to it. The state must be the one last outlined,
// and is so again afterwards. If nothing more can happen, the time is infinite.
func (p *player) advance(s *chain.State) (hours float64) {
	failures := p.weigh(s)
	st := &p.next
	p.foresee(s, failures, p.random.Uniform(), st)
	switch place := p.random.Uniform() / st.hours; {
	case math.IsInf(st.hours, 1):
		return st.hours
	case place >= st.rate:
		p.mover.Reach(s, &st.Prospect)
	case place >= failures:
		p.passEarly(s, st)
		p.mover.EndOne(s, &st.Prospect)
	default:
		class := 0
		for i := 0; i < len(p.rates) && place > 0; i++ {
			if p.rates[i] > 0 {
				class, place = i, place-p.rates[i]
			}
		}
		p.passEarly(s, st)
		p.mover.Fail(s, p.pick(class, p.random))
	}
	for chance := p.mover.Resolve(s); chance > 0; chance = p.mover.Resolve(s) {
		p.mover.EndStart(s, p.random.Uniform() < chance)
	}
	p.Outline(s, &p.outline)
	return st.hours
}
