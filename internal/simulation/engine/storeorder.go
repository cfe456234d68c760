package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/sim/events"
)

// ranking orders the stores for store_order: longest.
type ranking struct {
	draw, fill []int
	times      []float64
	// until is the next whole hour. A span in which some store moves ends there, so levels are then those of the last one.
	until events.Time
}

func newRanking(stores int) *ranking {
	return &ranking{draw: make([]int, stores), fill: make([]int, stores), times: make([]float64, stores)}
}

func (k *ranking) expire() { k.until = -events.Longest }

func (s *stores) rank(now events.Time) {
	k, scale := s.ranking, s.runner.sim.Net.Scale
	if now < k.until {
		return
	}
	k.until = now - (now%events.Hour+events.Hour)%events.Hour + events.Hour
	k.order(k.draw, func(i int) float64 { return s.all[i].level / scale.Up(s.all[i].DrawRate) })
	k.order(k.fill, func(i int) float64 { return (s.all[i].volume - s.all[i].level) / scale.Up(s.all[i].FillRate) })
	s.runner.net.SetStoreOrder(k.draw, k.fill)
}

// order compares times in whole milliseconds, so that the rounding of levels breaks no tie.
func (k *ranking) order(stores []int, ticks func(store int) float64) {
	for i := range stores {
		stores[i], k.times[i] = i, math.Round(ticks(i)/1000)
	}
	slices.SortStableFunc(stores, func(a, b int) int { return cmp.Compare(k.times[b], k.times[a]) })
}
