package split

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/steady/chain"
	"github.com/availsim/availsim/internal/simulation/steady/gauge"
	"github.com/availsim/availsim/sim/reliability"
)

const (
	mostThreats, threatsPerFault, mostSeverities = 3000, 12, 5
	// The search ends after so many tries in a row have added only slightly to the chance of a loss, or at a limit on work.
	fruitlessTries, slightGain, searchWork = 100, 0.002, 5e7
	// One try in so many takes all the faults, within half of the work. The others take those on a cut.
	cutsPerOrder = 4
	// A threat is dropped if it is this much less likely than the likeliest. The margin allows for a poor guess.
	// So is a minor one, once they have grown dear to follow.
	negligible, minor = 1e-12, 1e-4
)

// threat is a family of ways to lose flow: enough faults in each of its slots.
// Seven of forty alike units are one slot; two trains in parallel are two.
type threat struct {
	slots []slot
	// exposure is the share of time for which the profiles let it lose flow.
	exposure float64
	// example is one set of faults that fills it.
	example []int
}

type slot struct {
	faults []int
	// odds[i] guesses the chance that a slot with i faults goes on to be full. It ends in 1.
	odds []float64
}

func (t *threat) chance() float64 {
	chance := t.exposure
	for _, s := range t.slots {
		chance *= s.odds[0]
	}
	return chance
}

// covers reports whether some faults fill every slot, taken first come. It reorders them.
func (t *threat) covers(faults []int) bool {
	for _, s := range t.slots {
		lacking := len(s.odds) - 1
		for i := len(faults) - 1; i >= 0 && lacking > 0; i-- {
			if _, fits := slices.BinarySearch(s.faults, faults[i]); fits {
				last := len(faults) - 1
				faults[i], faults[last] = faults[last], faults[i]
				faults, lacking = faults[:last], lacking-1
			}
		}
		if lacking > 0 {
			return false
		}
	}
	return true
}

// search finds threats by trial. One that it misses is sampled only as often as chance has it.
type search struct {
	ctx    context.Context
	mover  *chain.Mover
	gauge  *gauge.Gauge
	random reliability.Stream
	// chances guesses each fault's share of time.
	chances     []float64
	step        int
	work, limit float64
	found       []threat
	// total sums their chances.
	total     float64
	fruitless int
}

// findThreats also reports whether it had come to find nothing new under the hardest step.
func findThreats(ctx context.Context, p *chain.Plant, cycle *gauge.Cycle) (threats []threat, complete bool) {
	s := &search{ctx: ctx, gauge: cycle.NewGauge(), chances: guessChances(p)}
	s.mover = p.NewMover(&s.random)
	s.random.Start(reliability.Key("threats"), 0)
	severities := min(len(cycle.Steps), mostSeverities)
	for i := range severities {
		// From the mildest step to the hardest, at ranks that fall in equal ratios.
		rank := math.Pow(float64(len(cycle.Steps)), float64(severities-1-i)/float64(max(severities-1, 1)))
		s.step, s.limit = int(math.Round(rank))-1, s.work+(searchWork-s.work)/float64(severities-i)
		s.fruitless = 0
		s.searchStep()
	}
	slices.SortStableFunc(s.found, func(a, b threat) int { return cmp.Compare(b.chance(), a.chance()) })
	return likeliest(s.found, len(s.chances)), s.fruitless >= fruitlessTries/5
}

// likeliest keeps a threat, of some in falling order, if one of its faults is in few of those kept before it.
func likeliest(threats []threat, faults int) (kept []threat) {
	counts, places := make([]int, faults), 0
	for _, t := range threats {
		odds := t.chance() / threats[0].chance()
		if len(kept) == mostThreats || odds < negligible || odds < minor && places > threatsPerFault*faults/2 {
			break
		}
		var own []int
		for _, s := range t.slots {
			own = append(own, s.faults...)
		}
		slices.Sort(own)
		own = slices.Compact(own)
		if slices.ContainsFunc(own, func(fault int) bool { return counts[fault] < threatsPerFault }) {
			kept, places = append(kept, t), places+len(own)
			for _, fault := range own {
				counts[fault]++
			}
		}
	}
	return kept
}

func guessChances(p *chain.Plant) []float64 {
	s := p.Study
	chances, orders := make([]float64, len(p.Rates)), make([]float64, len(s.Spares))
	for m, rate := range p.Rates {
		if spare := s.Modes[m].Spare; spare != model.None {
			orders[spare] += rate * model.MeanOf(s.Spares[spare].LeadTime)
		}
	}
	for m, rate := range p.Rates {
		down := p.Downs[m]
		if i := s.Modes[m].Spare; i != model.None {
			wait := model.MeanOf(s.Spares[i].LeadTime)
			for k := 1; k <= min(s.Spares[i].Stock, 1000); k++ {
				wait *= min(orders[i]/float64(k+1), 1)
			}
			down += wait
		}
		chances[m] = rate * down / (1 + rate*down)
	}
	for set, b := range s.Standby {
		down := 0.0
		for _, u := range p.Units {
			if first, end := s.ModeRange(u.Component); u.Set == set && first < end {
				down = max(down, p.Downs[first])
				if slices.Index(b.Members, u.Component) >= b.Duty {
					chances[first] = max(chances[first], b.StartFailure)
				}
			}
		}
		switching := model.MeanOf(b.SwitchTime)
		chances = append(chances, switching/(switching+cmp.Or(down, 1)))
	}
	return chances
}

func (s *search) isSpent() bool { return s.work > s.limit || s.ctx.Err() != nil }

func (s *search) loses(faults []int) bool {
	s.mover.Suppose(faults)
	s.gauge.Take(s.mover.Shares, s.mover.Lowered)
	s.work += 20 + 2*float64(len(s.mover.Lowered)) + float64(len(s.gauge.Net.Arcs))/20
	return s.gauge.At(s.step).Unavailability > 0
}

// searchStep takes faults in random orders.
func (s *search) searchStep() {
	var pool, singles []int
	for fault, chance := range s.chances {
		switch {
		case chance == 0 || s.ctx.Err() != nil:
		case s.loses([]int{fault}):
			singles = append(singles, fault)
		default:
			pool = append(pool, fault)
		}
	}
	if singles != nil {
		s.add(threat{slots: []slot{s.newSlot(singles, 1)}, example: singles[:1]})
	}
	keys, cutter := make([]float64, len(s.chances)), s.newCutter()
	begun, onAll := s.work, 0.0
	for try := 0; s.fruitless < fruitlessTries && !s.isSpent(); try++ {
		order, work, total := slices.Clone(pool), s.work, s.total
		takesAll := try%cutsPerOrder == 0 && 2*onAll <= work-begun
		if !takesAll {
			order = slices.DeleteFunc(s.cut(cutter), func(fault int) bool { return s.chances[fault] == 0 || slices.Contains(singles, fault) })
		}
		for _, fault := range order {
			keys[fault] = -math.Log(s.random.Uniform()) / math.Pow(s.chances[fault], float64(2-try%3)/2)
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
		s.peel(order, pool)
		if takesAll {
			onAll += s.work - work
		}
		s.fruitless++
		if s.total > (1+slightGain)*total {
			s.fruitless = 0
		}
	}
}

// peel takes one losing set after another from the front of an order.
func (s *search) peel(order, pool []int) {
	for !s.isSpent() && s.loses(order) {
		length := sort.Search(len(order), func(n int) bool { return s.loses(order[:n]) })
		if length == 0 {
			return
		}
		set := s.pare(order[:length])
		if !slices.ContainsFunc(s.found, func(t threat) bool { return t.covers(set) }) {
			s.add(s.widen(set, pool))
		}
		s.work += float64(len(s.found) * len(set))
		order = slices.DeleteFunc(order, func(fault int) bool { return slices.Contains(set, fault) })
	}
}

func (s *search) add(t threat) {
	t.exposure = s.gauge.Steps[s.step].Through
	s.found, s.total = append(s.found, t), s.total+t.chance()
}

// pare returns a part of a losing set that loses flow, though no smaller part does. It drops runs of faults, the last first.
func (s *search) pare(set []int) []int {
	for run := max(len(set)/2, 1); ; run /= 2 {
		for end := len(set); end > 0 && s.ctx.Err() == nil; end -= run {
			if rest := slices.Concat(set[:max(end-run, 0)], set[end:]); s.loses(rest) {
				set = rest
			}
		}
		if run == 1 {
			return slices.Clone(set)
		}
	}
}

// widen finds the faults that could stand in for each of a set. Those with the same stand-ins share a slot.
func (s *search) widen(set, pool []int) threat {
	type kin struct{ own, standIns []int }
	var kins []kin
	others := slices.DeleteFunc(slices.Clone(pool), func(fault int) bool { return slices.Contains(set, fault) })
	for i, fault := range set {
		standIns := s.standIns(slices.Concat(set[:i], set[i+1:]), others)
		if k := slices.IndexFunc(kins, func(k kin) bool { return standIns != nil && slices.Equal(k.standIns, standIns) }); k >= 0 {
			kins[k].own = append(kins[k].own, fault)
		} else {
			kins = append(kins, kin{[]int{fault}, standIns})
		}
	}
	t := threat{example: set}
	for _, k := range kins {
		t.slots = append(t.slots, s.newSlot(slices.Sorted(slices.Values(slices.Concat(k.own, k.standIns))), len(k.own)))
	}
	slices.SortStableFunc(t.slots, func(a, b slot) int { return cmp.Compare(len(a.faults), len(b.faults)) })
	return t
}

// standIns returns the candidates that lose flow together with the rest. It rules many out at a time.
func (s *search) standIns(rest, candidates []int) []int {
	const mostAtOnce = 16
	if len(candidates) == 0 || s.ctx.Err() != nil || len(candidates) <= mostAtOnce && !s.loses(slices.Concat(rest, candidates)) {
		return nil
	}
	if len(candidates) == 1 {
		return candidates
	}
	half := len(candidates) / 2
	return slices.Concat(s.standIns(rest, candidates[:half]), s.standIns(rest, candidates[half:]))
}

// newSlot takes the odds from a birth and death chain, in which no more are mended at once than their crews allow.
func (s *search) newSlot(faults []int, needed int) slot {
	study, sum, hands := s.mover.Study, 0.0, 0
	crews := map[int]bool{}
	for _, fault := range faults {
		sum += s.chances[fault]
		if fault >= len(study.Modes) || study.Modes[fault].Crew == model.None {
			hands++
		} else if crew := study.Modes[fault].Crew; !crews[crew] {
			crews[crew], hands = true, hands+study.Crews[crew].Size
		}
	}
	odds := make([]float64, needed+1)
	odds[needed] = 1
	for i := needed - 1; i >= 0; i-- {
		next := sum * float64(len(faults)-i) / float64(len(faults)) / float64(min(i+1, hands))
		odds[i] = max(odds[i+1]*min(next, 1), 1e-300)
	}
	return slot{faults, odds}
}
