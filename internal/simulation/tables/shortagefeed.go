package tables

import (
	"github.com/availsim/availsim/internal/network/fairshare"
	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/sim/events"
)

// fewStretches are ended and begun again at every span, which is quicker than finding which of them have changed.
const fewStretches = 8

// stretch is a time over which a demand is short by the same amount. It lies within one step of the profiles.
type stretch struct {
	fairshare.Shortage
	from events.Time
}

// shortageFeed cuts each demand's shortfalls into stretches, so that a span costs its listeners only as much as it changes.
// The stretches and their order depend on the states of the pass alone, and so do the listeners' sums, to the last bit.
// It hears of a span before any recorder.
type shortageFeed struct {
	view history.View
	// At any one moment, onEnded hear of the stretches that end before onBegun hear of those that begin.
	onEnded []func(stretches []stretch, at events.Time)
	onBegun []func(stretches []stretch)
	// open has the stretches of the last span that it heard of, which lay in step and ended at until. It is empty once they have ended.
	open  []stretch
	step  int
	until events.Time
	// place is where in open each demand is, and anything if it is not there.
	place []int32
	ended []stretch // scratch
}

// listen puts the feed in use, for a study with so many demands, and adds listeners. begun may be nil.
func (f *shortageFeed) listen(demands int, ended func(stretches []stretch, at events.Time), begun func(stretches []stretch)) {
	if !f.inUse() {
		f.place = make([]int32, demands)
	}
	f.onEnded = append(f.onEnded, ended)
	if begun != nil {
		f.onBegun = append(f.onBegun, begun)
	}
}

func (f *shortageFeed) inUse() bool { return f.place != nil }

// stretchOf returns a demand's open stretch, or nil.
func (f *shortageFeed) stretchOf(demand int32) *stretch {
	if i := int(f.place[demand]); i < len(f.open) && f.open[i].Demand == demand {
		return &f.open[i]
	}
	return nil
}

func (f *shortageFeed) OnShortfall(s *history.Span) {
	if s.From != f.until || s.Step != f.step || len(f.open) <= fewStretches {
		f.endAll()
	}
	f.step, f.until = s.Step, s.To
	changes := f.view.ShortageChanges(len(f.open) == 0)
	if len(f.open) > 0 {
		f.end(changes, s.From)
	}
	f.begin(changes, s.From)
}

// end ends the stretches of the demands that have changed.
func (f *shortageFeed) end(changes []fairshare.Shortage, at events.Time) {
	ended := f.ended[:0]
	for i := range changes {
		if s := f.stretchOf(changes[i].Demand); s != nil {
			last := &f.open[len(f.open)-1]
			ended = append(ended, *s)
			f.place[last.Demand] = f.place[s.Demand]
			*s, f.open = *last, f.open[:len(f.open)-1]
		}
	}
	f.ended = ended
	f.reportEnded(ended, at)
}

func (f *shortageFeed) begin(changes []fairshare.Shortage, at events.Time) {
	first := len(f.open)
	for i := range changes {
		if c := &changes[i]; c.Unserved > 0 {
			f.place[c.Demand], f.open = int32(len(f.open)), append(f.open, stretch{*c, at})
		}
	}
	for _, hear := range f.onBegun {
		hear(f.open[first:])
	}
}

// endIfMet ends the stretches unless the span that starts now falls short. Otherwise they end only when the next shortfall begins.
func (f *shortageFeed) endIfMet(now events.Time) {
	if f.until <= now {
		f.endAll()
	}
}

// endAll ends every stretch, where the last span that fell short ended.
func (f *shortageFeed) endAll() {
	f.reportEnded(f.open, f.until)
	f.open = f.open[:0]
}

func (f *shortageFeed) reportEnded(stretches []stretch, at events.Time) {
	if len(stretches) == 0 {
		return
	}
	for _, hear := range f.onEnded {
		hear(stretches, at)
	}
}
