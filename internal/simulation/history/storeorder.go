package history

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/sim/events"
)

// longestFirst orders the stores for store_order: longest.
type longestFirst struct {
	draw, fill []int
	// until is the next whole hour. A span in which some store moves ends there, so levels are then those of the last one.
	until events.Time

	scale scaled.Scale
	times []float64
}

func newLongestFirst(stores int, scale scaled.Scale) *longestFirst {
	return &longestFirst{draw: make([]int, stores), fill: make([]int, stores), times: make([]float64, stores), scale: scale}
}

func (o *longestFirst) expire() { o.until = -events.Longest }

func (o *longestFirst) save(s *snapshot.Snapshot, net *dispatch.Dispatcher) {
	snapshot.Value(s, &o.until)
	snapshot.Slice(s, &o.draw)
	snapshot.Slice(s, &o.fill)
	s.OnRestore(func() { net.SetStoreOrder(o.draw, o.fill) })
}

func (o *longestFirst) update(now events.Time, all []store, net *dispatch.Dispatcher) {
	if now < o.until {
		return
	}
	o.until = now - model.Modulo(now, events.Hour) + events.Hour
	o.sort(o.draw, func(i int) float64 { return all[i].level / o.scale.Up(all[i].DrawRate) })
	o.sort(o.fill, func(i int) float64 { return (all[i].volume - all[i].level) / o.scale.Up(all[i].FillRate) })
	net.SetStoreOrder(o.draw, o.fill)
}

// sort compares times in whole milliseconds, so that the rounding of levels breaks no tie.
func (o *longestFirst) sort(stores []int, ticks func(store int) float64) {
	for i := range stores {
		stores[i], o.times[i] = i, math.Round(ticks(i)/1000)
	}
	slices.SortStableFunc(stores, func(a, b int) int { return cmp.Compare(o.times[b], o.times[a]) })
}
