// Package split estimates long-run losses of any rarity, by splitting.
//
// A few dozen independent histories are played as they come, and measure the time. From each usual state on them, every event
// that could come next is a branch, weighted by its chance, and is followed until the state is usual again (walker.go).
// A branch that promises much loss for its weight is copied, and one that promises little survives only by chance,
// with its weight raised to match. So the sum is unbiased, whatever is promised.
//
// The promise is learnt. A search finds the families of failures that lose flow (threats.go). With the ages and the stocks,
// they sort states into bins (sorter.go), and trial runs show what each bin leads to (guide.go).
package split

import (
	"cmp"
	"context"
	"slices"

	"github.com/availsim/availsim/internal/base/ordered"
	"github.com/availsim/availsim/internal/simulation/steady/chain"
	"github.com/availsim/availsim/internal/simulation/steady/gauge"
	"github.com/availsim/availsim/internal/simulation/steady/tilt"
	"github.com/availsim/availsim/sim/reliability"
)

// Histories is how many independent ones there are.
const Histories = 40

// Sampler holds the histories between rounds.
type Sampler struct {
	plant     *chain.Plant
	cycle     *gauge.Cycle
	threats   []threat
	scheme    *scheme
	usual     mark
	guide     *guide
	stride    float64
	histories []*history
	// Thorough is false if the search for threats was cut short while it still found new ones.
	Thorough bool
	// StepWork is about the work of one step of a history, with its branches.
	StepWork float64
}

type history struct {
	state  *chain.State
	random reliability.Stream
}

// New searches a study for its threats. The study must have nothing beyond steady.
func New(ctx context.Context, cycle *gauge.Cycle) *Sampler {
	s := &Sampler{plant: chain.New(cycle.Net.Study), cycle: cycle, stride: 1}
	s.threats, s.Thorough = findThreats(ctx, s.plant, cycle)
	return s
}

// Examples returns a set of modes that loses flow for each of the threats, the likeliest first. It is for a study with no standby.
func (s *Sampler) Examples() (sets [][]int) {
	for _, t := range s.threats {
		sets = append(sets, t.example)
	}
	return sets
}

// Seeds returns the threats in another form. It is for a study with no couplings.
func (s *Sampler) Seeds() (seeds []tilt.Seed) {
	chances := guessChances(s.plant)
	for _, t := range s.threats {
		seed := tilt.Seed{Chance: t.chance(), Modes: make([]float64, len(chances))}
		for _, slot := range t.slots {
			sum := 0.0
			for _, m := range slot.faults {
				sum += chances[m]
			}
			for _, m := range slot.faults {
				seed.Modes[m] += float64(len(slot.odds)-1) * chances[m] / sum
			}
		}
		seeds = append(seeds, seed)
	}
	return seeds
}

// Prepare starts the histories, and learns where the losses lie.
func (s *Sampler) Prepare(ctx context.Context, workers int) error {
	s.scheme = newScheme(s.plant, nil, make([]bool, len(s.plant.Rates)), nil)
	if err := s.warmUp(ctx, workers); err != nil {
		return err
	}
	trial := s.newHistory(Histories)
	trial.state.Copy(s.histories[0].state)
	s.findOddities(ctx, trial)
	s.findUsual(ctx, trial)
	s.learn(ctx, trial)
	return ctx.Err()
}

func (s *Sampler) newHistory(number int) *history {
	h := &history{state: s.plant.NewMover(nil).Intact()}
	h.random.Start(reliability.Key("history"), reliability.Replication(s.plant.Study.Seed, number))
	return h
}

// watch plays some steps of a history, and shows each state, settled, with the time that it stands for.
func (s *Sampler) watch(ctx context.Context, h *history, steps int, see func(p *player) (count func(hours float64))) {
	p := s.scheme.newPlayer()
	*p.random = h.random
	p.mover.Resolve(h.state)
	p.sort(h.state)
	for step := 0; step < steps && (step%256 > 0 || ctx.Err() == nil); step++ {
		count := see(&p)
		count(p.advance(h.state))
	}
	h.random = *p.random
}

func (s *Sampler) trialSteps() int { return min(max(20_000, 100*len(s.plant.Rates)), 100_000) }

// findOddities marks the modes that fail, and the units that run, too seldom for a history to be trusted with them.
func (s *Sampler) findOddities(ctx context.Context, h *history) {
	const seldom = 0.01
	running, steps := make([]float64, len(s.plant.Units)), s.trialSteps()
	s.watch(ctx, h, steps, func(*player) func(float64) {
		for u := range running {
			if h.state.Runs(u) {
				running[u]++
			}
		}
		return func(float64) {}
	})
	var oddUnits []int
	for u, seen := range running {
		if seen < seldom*float64(steps) {
			oddUnits = append(oddUnits, u)
		}
	}
	oddModes, mean := make([]bool, len(s.plant.Rates)), 0.0
	for _, rate := range s.plant.Rates {
		mean += rate / float64(len(oddModes))
	}
	for m, rate := range s.plant.Rates {
		oddModes[m] = rate < seldom*mean
	}
	s.scheme = newScheme(s.plant, s.threats, oddModes, oddUnits)
}

// findUsual bounds each part of a mark by what holds for most of the time.
func (s *Sampler) findUsual(ctx context.Context, h *history) {
	const most = 0.9
	type visit struct {
		mark  mark
		hours float64
	}
	var visits []visit
	total, g := 0.0, s.cycle.NewGauge()
	s.watch(ctx, h, s.trialSteps()/4, func(p *player) func(float64) {
		p.sort(h.state)
		m := p.mark
		g.Take(p.mover.Shares, p.mover.Lowered)
		m.deficit = deficitMark(g.Deficit())
		return func(hours float64) { visits, total = append(visits, visit{m, hours}), total+hours }
	})
	bound := func(of func(m mark) int16) (value int16) {
		slices.SortStableFunc(visits, func(a, b visit) int { return cmp.Compare(of(a.mark), of(b.mark)) })
		for i, sum := 0, 0.0; i < len(visits) && sum < most*total; i++ {
			value, sum = of(visits[i].mark), sum+visits[i].hours
		}
		return value
	}
	s.usual = mark{
		danger: bound(func(m mark) int16 { return m.danger }), failed: bound(func(m mark) int16 { return m.failed }),
		slowness: bound(func(m mark) int16 { return m.slowness }), shortage: bound(func(m mark) int16 { return m.shortage }),
		oddities: bound(func(m mark) int16 { return m.oddities }), starting: int8(bound(func(m mark) int16 { return int16(m.starting) })),
		stage: int8(bound(func(m mark) int16 { return int16(m.stage) })), deficit: int8(bound(func(m mark) int16 { return int16(m.deficit) })),
	}
}

func (s *Sampler) newWalker() *walker {
	return &walker{
		player: s.scheme.newPlayer(), other: s.scheme.newSorter(), gauge: s.cycle.NewGauge(), usual: s.usual, stride: s.stride,
		branchOf: make([]int, len(s.scheme.classes)),
	}
}

// learn explores every bin, and then follows its own guide a few times over, each time with more to go on.
func (s *Sampler) learn(ctx context.Context, h *history) {
	const (
		exploreSteps, exploreEffort, exploreWork = 2000, 8, 2e8
		lessons, lessonSteps, lessonWork         = 3, 200, 5e7
		effort                                   = 8
	)
	w, a := s.newWalker(), newAtlas()
	w.policy, w.allowed = &explorer{atlas: a, longest: s.plant.Longest(), effort: exploreEffort}, exploreWork
	explored := w.follow(ctx, h, exploreSteps, true)
	for range lessons {
		var lesson Tally
		for w.policy = (learner{a, a.guide(effort)}); lesson.Work < max(explored.Work/3, lessonWork) && ctx.Err() == nil; {
			lesson.Add(w.follow(ctx, h, lessonSteps, false))
		}
		// Where a history is slow to change, it is the lesser part of the truth. It is given a third as much work as its branches.
		branchWork := lesson.Work - lesson.HistoryWork
		s.stride = max(branchWork/lesson.HistoryWork/3, 1)
		s.StepWork = (lesson.HistoryWork + branchWork/s.stride) / float64(lesson.Steps)
	}
	s.guide = a.guide(effort)
}

// Round plays some more steps of every history, and adds them to its tally.
func (s *Sampler) Round(ctx context.Context, workers, steps int, tallies []Tally) error {
	newWorker := func() func(context.Context, int) (Tally, error) {
		w := s.newWalker()
		w.policy, w.allowed = s.guide, 10*max(s.StepWork*float64(steps), 1e7)
		return func(ctx context.Context, i int) (Tally, error) {
			return w.follow(ctx, s.histories[i], steps, false), ctx.Err()
		}
	}
	next := 0
	return ordered.Run(ctx, workers, ordered.Count(Histories), newWorker, func(t Tally, err error) error {
		tallies[next].Add(t)
		next++
		return err
	})
}
