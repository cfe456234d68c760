package engine

import (
	"context"
	"iter"
	"sort"

	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/internal/simulation/stats"
)

// weather is one weather year. A study with no alternatives has one.
type weather struct {
	*timeline
	// flawless is the replication with no failure and no maintenance, against which the others are judged.
	flawless reference
}

type reference struct {
	// These are units times ticks to the end of each period, the last being the horizon.
	target, delivered []stats.Sum
	// unreachable is likewise the part of the required volume that is above the target.
	unreachable []float64
	// These are over the horizon, in the study's unit.
	volume, required float64
	// levels are those of the target. A replication records only how it departs from them.
	levels     []stats.Bin[int64]
	levelWidth int64
}

// weathers numbers the steps of all its years in one sequence, as screen.Steps.
type weathers []weather

func newWeathers(net *scaled.Network) (all weathers, err error) {
	for i := range net.Study.Weathers {
		t, err := newTimeline(net, i, all.Len())
		if err != nil {
			return nil, err
		}
		all = append(all, weather{timeline: t})
	}
	return all, nil
}

func (all weathers) Len() int {
	if len(all) == 0 {
		return 0
	}
	return last(all).first + last(all).length()
}

func (all weathers) Fill(step int, factors []float64) {
	w := &all[sort.Search(len(all), func(i int) bool { return all[i].first > step })-1]
	w.fillFactors(step-w.first, factors)
}

func (all weathers) Column(profile int) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		for i := 0; i < len(all) && yield(all[i].first, all[i].column(profile)); {
			i++
		}
	}
}

// mean averages a figure of the flawless replications.
func (all weathers) mean(figure func(*reference) float64) (mean float64) {
	for i := range all {
		mean += figure(&all[i].flawless) / float64(len(all))
	}
	return mean
}

// runFlawless finds the intact throughput, and what each weather delivers with nothing failed.
func (sim *Simulation) runFlawless(ctx context.Context) error {
	r := sim.newRunner(0, false)
	r.stores.start()
	for _, w := range sim.weathers {
		if !sim.Study.FiniteDemand() {
			w.requireWhatIsDelivered(r.net)
		}
		sim.intact = max(sim.intact, w.highestThroughput(r.net))
	}
	for i := range sim.weathers {
		if err := r.replicate(ctx, i, plant.Everything, noBlame); err != nil {
			return err
		}
		w := &sim.weathers[i]
		f := &w.flawless
		f.levels, f.levelWidth = w.targetLevels(sim.intact)
		f.target, f.unreachable = w.volumes(sim.periodEnds)
		for period, target := range f.target {
			f.delivered = append(f.delivered, target.Minus(r.tally.periods[period].gap))
		}
		f.volume = sim.exactVolume(last(f.delivered))
		if f.required = sim.exactVolume(last(f.target)) + sim.volume(last(f.unreachable)); f.volume == 0 {
			return sim.Net.NothingDelivered()
		}
	}
	return nil
}
