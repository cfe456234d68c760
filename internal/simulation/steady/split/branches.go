package split

import (
	"math"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/steady/chain"
	"github.com/availsim/availsim/internal/simulation/steady/gauge"
)

// event is what ends a stay.
type event uint8

const (
	noEvent event = iota
	failure
	// A task of exponential length ends, another task ends, or one grows a stage older.
	randomEnd
	timedEnd
	ageing
)

// branch is all the ways out of a particle that have one mark.
type branch struct {
	mark mark
	bin  int32
	// rate is for an event before the deadline.
	rate           float64
	weight, copies float64
}

// chance returns that of a branch, given one stay.
func (b *branch) chance(st *stay) float64 {
	switch {
	case b.rate > 0:
		return b.rate * st.hours
	case st.Ends == (b.mark.ahead == timedEnd):
		return st.late
	}
	return 0
}

// expand counts the loss of the particle last sorted, and follows some of its branches.
//
// They are drawn together, at even steps through their copies. A particle that is worth about one copy so has just one heir:
// where the guide is right, no luck is left in how many reach a loss.
func (w *walker) expand(p *particle) {
	w.drawStays(p)
	hours := 0.0
	for i := range w.stays {
		hours += w.stays[i].hours / float64(len(w.stays))
	}
	var loss gauge.Loss
	loss.Add(p.loss, hours)
	w.policy.visit(p.bin, p.weight, loss)
	w.tally.Loss.Add(p.loss, hours*p.weight*w.stride)
	w.hit = w.hit || loss != gauge.Loss{}

	w.listBranches(p)
	total := 0.0
	for i := range w.branches {
		b := &w.branches[i]
		for k := range w.stays {
			b.weight += p.weight * b.chance(&w.stays[k]) / float64(len(w.stays))
		}
		if b.weight > 0 {
			b.copies, b.bin = w.ask(p, b.mark, b.weight)
			total += b.copies
		}
	}
	scale := 1.0
	if total >= fewestCopies {
		scale = max(math.Floor(total), 1) / total
	}
	place := w.random.Uniform()
	for i := range w.branches {
		b := &w.branches[i]
		for place -= scale * b.copies; place < 0; place++ {
			w.take(p, i, b.weight/(scale*b.copies))
		}
	}
}

// drawStays draws several if the deadline is a matter of chance. They share out the law of the oldest task evenly.
func (w *walker) drawStays(p *particle) {
	const usualDraws = 6
	failures, count := w.weigh(p.state), 1
	if timed := w.outline.Timed; timed > 0 {
		count = max(usualDraws/timed, int(p.copies), 1)
	}
	for cap(w.stays) < count {
		w.stays = append(w.stays[:cap(w.stays)], stay{})
	}
	w.stays = w.stays[:count]
	for i := range w.stays {
		w.foresee(p.state, failures, (float64(i)+w.random.Uniform())/float64(count), &w.stays[i])
	}
	w.tally.Work += float64(count * (50 + 100*w.outline.Timed))
}

func (w *walker) listBranches(p *particle) {
	w.branches, w.mark.deficit = w.branches[:0], p.mark.deficit
	for class, rate := range w.rates {
		w.branchOf[class] = model.None
		if rate > 0 {
			to, at := w.after(&w.classes[class]), 0
			for at < len(w.branches) && w.branches[at].mark != to {
				at++
			}
			if at == len(w.branches) {
				w.branches = append(w.branches, branch{mark: to})
			}
			w.branches[at].rate, w.branchOf[class] = w.branches[at].rate+rate, at
			w.tally.Work += float64(30 + 6*len(w.classes[class].places))
		}
	}
	add := func(e event, rate float64) {
		to := p.mark
		to.ahead = e
		w.branches = append(w.branches, branch{mark: to, rate: rate})
	}
	if rate := w.stays[0].Rate; rate > 0 {
		add(randomEnd, rate)
	}
	add(timedEnd, 0)
	add(ageing, 0)
	w.tally.Work += float64(50 * len(w.branches))
}

// take plays one event of a branch.
func (w *walker) take(p *particle, number int, weight float64) {
	b := &w.branches[number]
	st, place := &w.stays[0], w.random.Uniform()*b.weight/p.weight*float64(len(w.stays))
	for i := 0; i < len(w.stays) && place > 0; i++ {
		if chance := b.chance(&w.stays[i]); chance > 0 {
			st, place = &w.stays[i], place-chance
		}
	}
	s := w.copyOf(p.state)
	switch b.mark.ahead {
	case failure:
		class, place := 0, w.random.Uniform()*b.rate
		for i := 0; i < len(w.rates) && place > 0; i++ {
			if w.branchOf[i] == number {
				class, place = i, place-w.rates[i]
			}
		}
		w.passEarly(s, st)
		w.mover.Fail(s, w.pick(class, w.random))
	case randomEnd:
		w.passEarly(s, st)
		w.mover.EndOne(s, &st.Prospect)
	default:
		w.mover.Reach(s, &st.Prospect)
	}
	w.policy.visit(b.bin, weight, gauge.Loss{})
	w.arrive(&particle{mark: b.mark, bin: b.bin, weight: weight}, s, weight, 0)
}

// arrive settles a state, and queues it unless it is usual. It follows both ends of a start that may fail,
// but only so often, since a run of starts at one instant would double the work at each.
func (w *walker) arrive(from *particle, s *chain.State, weight float64, forks int) {
	const mostForks = 4
	for chance := w.mover.Resolve(s); chance > 0; chance = w.mover.Resolve(s) {
		forks++
		if forks > mostForks || chance == 1 {
			w.mover.EndStart(s, w.random.Uniform() < chance)
			continue
		}
		failed := w.copyOf(s)
		w.mover.EndStart(failed, true)
		w.arrive(from, failed, weight*chance, forks)
		w.mover.EndStart(s, false)
		weight *= 1 - chance
	}
	w.other.sort(s)
	w.tally.Work += w.stepWork()
	p := particle{state: s, mark: w.other.mark, weight: weight}
	w.gaugeDeficit(&p)
	if !w.isUsual(p.mark) {
		p.copies, p.bin = w.ask(from, p.mark, weight)
	}
	if p.copies < fewestCopies {
		if w.random.Uniform() >= p.copies {
			w.unused = append(w.unused, s)
			return
		}
		p.weight /= p.copies
	}
	w.gaugeLoss(&p)
	w.waiting = append(w.waiting, p)
}

// A branch that is worth fewestCopies is followed as it is. None is worth more than mostCopies at one step.
const fewestCopies, mostCopies = 0.4, 100

// ask returns the policy's answer, within bounds. What is usual in a mark is not told apart.
func (w *walker) ask(from *particle, to mark, weight float64) (copies float64, bin int32) {
	to.stage, to.shortage, to.oddities = max(to.stage, w.usual.stage), max(to.shortage, w.usual.shortage), max(to.oddities, w.usual.oddities)
	copies, bin = w.policy.copies(*from, to, weight)
	if w.tally.Work > w.allowed {
		copies *= w.allowed / w.tally.Work
	}
	return min(copies, mostCopies), bin
}
