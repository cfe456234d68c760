package split

import (
	"fmt"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/steady/chain"
	"github.com/availsim/availsim/sim/reliability"
)

// mark sorts states into bins, within which they are taken to promise the same loss.
type mark struct {
	// danger is the logarithm of the threats' guess at the chance of a loss.
	danger int16
	failed int16
	// slowness sums the logarithms of the mean times down, to the base 8, over their median.
	slowness int16
	// shortage is the most orders beyond any stock, or the least stock left, as a negative number.
	shortage int16
	// oddities counts the failed modes and the running units that an ordinary history seldom shows.
	oddities int16
	stage    int8
	// deficit is the logarithm of the share of the demand that is at risk, or 0 if none is.
	deficit  int8
	starting int8
	// ahead is the event that is about to be played, if any. The rest is then what can be told beforehand.
	ahead event
	_     [2]byte // so that the map hashes it in one piece
}

// class is a set of modes whose failures lead to the same mark.
type class struct {
	modes []int
	// rate is their sum, and fastest the greatest.
	rate, fastest float64
	places        []place
	spare         int
	slowness      int16
	odd           bool
}

// place lists the slots of one threat that a class fits. Slots are numbered across all threats.
type place struct {
	threat int
	slots  []int
}

// scheme is what all sorters share.
type scheme struct {
	*chain.Plant
	classes  []class
	classOf  []int
	oddUnits []int
	// odds and firstGains are per slot, and chances per threat, with nothing failed.
	odds                [][]float64
	firstGains, chances []float64
	danger              float64
}

func newScheme(p *chain.Plant, threats []threat, oddModes []bool, oddUnits []int) *scheme {
	s := &scheme{Plant: p, oddUnits: oddUnits}
	places := make([][]place, len(p.Rates)+len(p.Study.Standby))
	for i, t := range threats {
		s.chances, s.danger = append(s.chances, t.chance()), s.danger+t.chance()
		for _, slot := range t.slots {
			for _, fault := range slot.faults {
				if own := places[fault]; own == nil || own[len(own)-1].threat != i {
					places[fault] = append(own, place{threat: i})
				}
				last := &places[fault][len(places[fault])-1]
				last.slots = append(last.slots, len(s.odds))
			}
			s.odds, s.firstGains = append(s.odds, slot.odds), append(s.firstGains, gain(slot.odds, 0))
		}
	}
	downs := slices.DeleteFunc(slices.Sorted(slices.Values(p.Downs)), func(down float64) bool { return down == 0 })
	slowness := func(down float64) int16 {
		if down == 0 {
			return 0
		}
		return int16(math.Round(math.Log2(down/downs[len(downs)/2]) / 3))
	}
	numbers := map[string]int{}
	for m, rate := range p.Rates {
		c := class{places: places[m], spare: p.Study.Modes[m].Spare, slowness: slowness(p.Downs[m]), odd: oddModes[m]}
		name := fmt.Sprint(c)
		if _, known := numbers[name]; !known {
			numbers[name], s.classes = len(s.classes), append(s.classes, c)
		}
		own := &s.classes[numbers[name]]
		own.fastest = max(own.fastest, rate)
		own.modes, own.rate, s.classOf = append(own.modes, m), own.rate+rate, append(s.classOf, numbers[name])
	}
	return s
}

// sorter marks one state at a time, and the failures that could follow it.
type sorter struct {
	*scheme
	outline chain.Outline
	mark    mark
	// These are the state's own: how full each slot is, the chance of each threat, and their sum.
	filled []int
	// gains holds the factor by which one more failure in each slot would raise its threat's chance, or 1 if it is full.
	gains   []float64
	guesses []float64
	guess   float64
	// idle marks the modes that cannot fail now, which idlers lists. The rest is per class.
	idle      []bool
	idlers    []int
	idleCount []int
	rates     []float64
}

func (s *scheme) newSorter() *sorter {
	return &sorter{
		scheme: s, filled: make([]int, len(s.odds)), gains: make([]float64, len(s.odds)), guesses: make([]float64, len(s.chances)),
		idle: make([]bool, len(s.Rates)), idleCount: make([]int, len(s.classes)), rates: make([]float64, len(s.classes)),
	}
}

// sort leaves the deficit to its caller.
func (s *sorter) sort(state *chain.State) {
	s.Outline(state, &s.outline)
	o := &s.outline
	s.mark = mark{failed: int16(min(len(o.Failed), math.MaxInt16-1)), stage: int8(o.Stage), starting: int8(min(o.Starting, 1)), shortage: math.MinInt16}
	clear(s.filled)
	copy(s.gains, s.firstGains)
	copy(s.guesses, s.chances)
	s.guess = s.danger
	for _, m := range o.Failed {
		c := &s.classes[s.classOf[m]]
		s.mark.slowness += c.slowness
		if c.odd {
			s.mark.oddities++
		}
		for _, p := range c.places {
			slot := s.bestSlot(p)
			s.guess += s.guesses[p.threat] * (s.gains[slot] - 1)
			s.guesses[p.threat] *= s.gains[slot]
			s.filled[slot]++
			s.gains[slot] = gain(s.odds[slot], s.filled[slot])
		}
	}
	for _, u := range s.oddUnits {
		if state.Runs(u) {
			s.mark.oddities++
		}
	}
	for spare, orders := range o.Orders {
		if orders > 0 {
			s.mark.shortage = max(s.mark.shortage, s.shortage(spare, orders))
		}
	}
	s.mark.danger = logarithm(s.guess)
}

func (s *sorter) shortage(spare, orders int) int16 {
	return int16(min(max(orders-s.Study.Spares[spare].Stock, math.MinInt16), math.MaxInt16))
}

// bestSlot returns the one that one more failure would go to.
func (s *sorter) bestSlot(p place) int {
	best := p.slots[0]
	for _, slot := range p.slots[1:] {
		if s.gains[slot] > s.gains[best] {
			best = slot
		}
	}
	return best
}

func gain(odds []float64, filled int) float64 {
	if filled+1 >= len(odds) {
		return 1
	}
	return odds[filled+1] / odds[filled]
}

func deficitMark(deficit float64) int8 {
	if deficit <= 0 {
		return 0
	}
	return int8(max(16+logarithm(deficit), 1))
}

// logarithm is to the base 2, rounded down.
func logarithm(x float64) int16 { return int16(math.Float64bits(x)>>52&0x7ff) - 1023 }

// after returns the mark of a failure in a class, from the state last sorted.
func (s *sorter) after(c *class) mark {
	m, guess := s.mark, s.guess
	for _, p := range c.places {
		guess += s.guesses[p.threat] * (s.gains[s.bestSlot(p)] - 1)
	}
	m.ahead, m.danger, m.failed, m.slowness = failure, logarithm(guess), m.failed+1, m.slowness+c.slowness
	if c.spare != model.None {
		m.shortage = max(m.shortage, s.shortage(c.spare, s.outline.Orders[c.spare]+1))
	}
	if c.odd {
		m.oddities++
	}
	return m
}

// weigh finds each class's rate of failure in the state last sorted, and returns their sum.
func (s *sorter) weigh(state *chain.State) (total float64) {
	for _, m := range s.idlers {
		s.idle[m] = false
	}
	s.idlers = append(s.idlers[:0], s.outline.Failed...)
	for u := range s.Units {
		if !state.Runs(u) {
			s.idlers = append(s.idlers, s.Units[u].OnDuty...)
		}
	}
	for i := range s.classes {
		s.rates[i], s.idleCount[i] = s.classes[i].rate, 0
	}
	for _, m := range s.idlers {
		if c := s.classOf[m]; !s.idle[m] {
			s.idle[m], s.rates[c], s.idleCount[c] = true, s.rates[c]-s.Rates[m], s.idleCount[c]+1
		}
	}
	for i := range s.classes {
		const cancelled = 1e-6 // below this share, the difference has lost too many digits
		if c := &s.classes[i]; s.rates[i] < cancelled*c.rate {
			s.rates[i] = 0
			for k := 0; k < len(c.modes) && s.idleCount[i] < len(c.modes); k++ {
				if !s.idle[c.modes[k]] {
					s.rates[i] += s.Rates[c.modes[k]]
				}
			}
		}
		total += s.rates[i]
	}
	return total
}

// pick draws a mode of a class by its rate, in the state last weighed. A few guesses save most searches.
func (s *sorter) pick(class int, random *reliability.Stream) (chosen int) {
	c := &s.classes[class]
	for range len(c.modes) / 8 {
		if m := c.modes[int(random.Uniform()*float64(len(c.modes)))]; !s.idle[m] && random.Uniform()*c.fastest < s.Rates[m] {
			return m
		}
	}
	for i, left := 0, random.Uniform()*s.rates[class]; i < len(c.modes) && left > 0; i++ {
		if m := c.modes[i]; !s.idle[m] && s.Rates[m] > 0 {
			chosen, left = m, left-s.Rates[m]
		}
	}
	return chosen
}
