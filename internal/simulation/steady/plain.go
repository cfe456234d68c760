package steady

import (
	"context"

	"github.com/availsim/availsim/internal/base/ordered"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/sim/reliability"
)

const (
	statesPerBatch = 256
	// Plain sampling goes on if its first batches show this share of states with a loss,
	pilotBatches, commonLoss = 4, 0.02
	// or if so many modes are failed at a time that the tree would be too deep to help, and losses are not so rare as to call for splitting.
	manyFailed = 6
	// plainWork bounds the random numbers drawn, a failure counting as so many.
	plainWork, workPerFailure = 2e10, 2000
)

// samplePlainly draws states as they come. It returns false if losses are too rare for that.
func (a *analysis) samplePlainly(ctx context.Context) (bool, error) {
	expectedFailed := 0.0
	for _, chance := range a.chance {
		expectedFailed += chance
	}
	batches := max(pilotBatches, int(plainWork/statesPerBatch/(float64(len(a.chance))+workPerFailure*expectedFailed)))
	var total sample
	suited := true
	newWorker := func() func(context.Context, int) (sample, error) { return a.newState().drawBatch }
	err := ordered.Run(ctx, a.workers, ordered.Count(batches), newWorker, func(s sample, err error) error {
		if err != nil {
			return err
		}
		a.absorb(&total, s)
		drawn := total.shortfall.N
		if drawn == pilotBatches*statesPerBatch {
			suited = total.shortfall.Mean >= commonLoss || expectedFailed >= manyFailed && (total.shortfall.Mean >= commonLoss/4 || !a.maySplit())
		}
		if drawn >= pilotBatches*statesPerBatch && (!suited || a.report(Plain, &total, 0)) {
			return ordered.ErrEnough
		}
		return nil
	})
	if suited && total.hits < fewestHits {
		a.report(Plain, &total, stats.UnseenChance(total.shortfall.N))
	}
	return suited, err
}

func (s *state) drawBatch(ctx context.Context, batch int) (sample, error) {
	var random reliability.Stream
	random.Start(reliability.Key(Plain), reliability.Replication(s.study.Seed, batch))
	result := sample{states: statesPerBatch}
	var failed []int
	for i := 0; i < statesPerBatch && ctx.Err() == nil; i++ {
		failed = failed[:0]
		for mode, chance := range s.chance {
			if random.Uniform() < chance {
				failed = append(failed, mode)
			}
		}
		loss, short := s.lossWith(failed), 0.0
		if loss > 0 {
			short, result.hits = 1, result.hits+1
			if batch < pilotBatches || result.hits == 1 {
				result.lossySets.add(s.lossySet(failed))
			}
		}
		result.unavailability.Add(loss)
		result.shortfall.Add(short)
	}
	return result, ctx.Err()
}
