package split

import (
	"context"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/base/ordered"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/steady/chain"
)

const (
	// A history is played for so many of the plant's longest times, and so many more steps for each mode, before it counts.
	memories, stepsPerMode = 8, 20
	mostWarmUpSteps        = 1_000_000
)

// warmUp plays each history until it has forgotten its start.
func (s *Sampler) warmUp(ctx context.Context, workers int) error {
	study, memory := s.plant.Study, s.memory()
	newWorker := func() func(context.Context, int) (*history, error) {
		p := s.scheme.newPlayer()
		return func(ctx context.Context, number int) (*history, error) {
			h := s.newHistory(number)
			*p.random = h.random
			p.sort(h.state)
			hours, after := 0.0, 100+min(stepsPerMode*len(study.Modes), 20_000)
			for step := 0; after > 0 && (step%256 > 0 || ctx.Err() == nil); step++ {
				hours += p.advance(h.state)
				switch {
				case math.IsInf(hours, 1):
					return nil, diag.Errorf(study.Pos, "steady cannot treat standby that comes to rest, with nothing left that can fail; use `availsim run`")
				case hours >= memories*memory:
					after--
				case step > mostWarmUpSteps:
					return nil, diag.Errorf(study.Pos, "steady cannot treat a reserve's life, a repair or a lead time of %.3g h beside failures "+
						"that are so much more frequent: the long run is out of reach; use `availsim run`", memory)
				}
			}
			h.random = *p.random
			return h, ctx.Err()
		}
	}
	return ordered.Run(ctx, workers, ordered.Count(Histories), newWorker, func(h *history, err error) error {
		s.histories = append(s.histories, h)
		return err
	})
}

// memory returns the longest mean time for which anything lasts. A reserve stays on duty until something stops it.
// The members that run at first do not count: if they are slow to fail, the start is the usual state.
func (s *Sampler) memory() (hours float64) {
	study, intact := s.plant.Study, s.plant.Study.IntactShares()
	stops, slowest := make([]float64, study.Components()), math.Inf(1)
	for m, entangled := range chain.Entangled(study) {
		if mode := &study.Modes[m]; entangled && mode.Remaining == 0 {
			slowest = min(slowest, s.plant.Rates[m])
			for _, c := range study.Members(mode.Owner) {
				stops[c] += s.plant.Rates[m]
			}
		}
	}
	for _, u := range s.plant.Units {
		needs := func(n model.Need) bool { return n.Remaining == 0 && slices.Contains(n.Members, u.Component) }
		switch {
		case intact[u.Component] > 0:
		case stops[u.Component] > 0:
			hours = max(hours, 1/stops[u.Component])
		case slices.ContainsFunc(study.Needs, needs):
			hours = max(hours, 1/slowest)
		}
	}
	return max(hours, s.plant.Longest())
}
