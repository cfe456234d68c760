package history

import (
	"slices"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/sim/events"
)

// stores follows the level of each store. The dispatcher decides their rates, and always knows which are empty and which full.
type stores struct {
	all []store
	// bypassed makes every store act as if it had no volume.
	bypassed bool
	// unusual counts the stores that are empty or not full.
	unusual       int
	limitsReached int64
	// order is nil if stores are taken as listed.
	order *longestFirst

	inSeries bool
	net      *dispatch.Dispatcher
	shares   []float64
	trace    *tracer
}

type store struct {
	*model.Storage
	id   string
	node model.Owner
	// These are in units times ticks.
	volume, level float64
	// rate is how fast the level rises, which is after the efficiencies.
	rate float64
	// limitAt is when the present rate makes it full or empty.
	limitAt     events.Time
	empty, full bool
	// These are after the warm-up. held is the integral of the level over the ticks, and is kept only if there is a metric of it.
	emptyFor, fullFor events.Time
	held              float64
}

func newStores(setup *Setup, net *dispatch.Dispatcher, shares []float64, trace *tracer) stores {
	s := stores{inSeries: setup.Study.StoreOrder == model.Downstream, net: net, shares: shares, trace: trace}
	for _, v := range setup.Study.Stores() {
		node := &setup.Study.Nodes[v]
		volume := setup.Net.Scale.Up(node.Storage.Volume) * setup.hoursPerVolume * float64(events.Hour)
		s.all = append(s.all, store{Storage: node.Storage, id: node.ID, node: model.Owner(v), volume: volume})
	}
	if setup.Study.StoreOrder == model.LongestFirst && len(s.all) > 1 {
		s.order = newLongestFirst(len(s.all), setup.Net.Scale)
	}
	return s
}

func (s *stores) start(bypassed bool) {
	s.bypassed, s.limitsReached = bypassed, 0
	for i := range s.all {
		st := &s.all[i]
		st.level, st.emptyFor, st.fullFor, st.held = st.volume*st.Initial, 0, 0, 0
	}
	s.noteLevels()
}

func (s *stores) save(snap *snapshot.Snapshot) {
	snapshot.Value(snap, s)
	snapshot.Slice(snap, &s.all)
	snap.OnRestore(s.show)
	if s.order != nil {
		s.order.save(snap, s.net)
	}
}

func (s *stores) fill() {
	for i := range s.all {
		s.all[i].level = s.all[i].volume
	}
	s.noteLevels()
}

// noteLevels follows a change of levels that is no part of a history.
func (s *stores) noteLevels() {
	s.unusual = 0
	for i := range s.all {
		st := &s.all[i]
		st.empty, st.full = st.level == 0 || s.bypassed, st.level == st.volume || s.bypassed
		s.unusual += st.oddity()
	}
	s.show()
	if s.order != nil {
		s.order.expire()
	}
}

// show gives the dispatcher the state of every store.
func (s *stores) show() {
	for i := range s.all {
		s.net.SetStore(i, s.all[i].empty, s.all[i].full)
	}
}

func (s *stores) rank(now events.Time) {
	if s.order != nil {
		s.order.update(now, s.all, s.net)
	}
}

func (s *stores) allFull() bool {
	return s.unusual == 0 || !slices.ContainsFunc(s.all, func(st store) bool { return !st.full })
}

// atRest reports that no store could take anything.
func (s *stores) atRest() bool {
	for i := 0; i < len(s.all) && s.unusual > 0; i++ {
		if st := &s.all[i]; !st.full && st.FillRate > 0 && s.shares[st.node] > 0 {
			return false
		}
	}
	return true
}

// rest is pass for a span in which no store moves.
func (s *stores) rest(from, to events.Time) {
	for i := 0; i < len(s.all) && s.inSeries && from >= 0; i++ {
		s.all[i].hold(0, to-from)
	}
	for i := 0; i < len(s.all) && s.unusual > 0 && from >= 0; i++ {
		if s.all[i].empty {
			s.all[i].emptyFor += to - from
		}
	}
}

// plan takes the rates of a span that starts now, and returns when a store next reaches a limit, or may change its rank.
func (s *stores) plan(outcome dispatch.Outcome, now events.Time) events.Time {
	next := events.Never
	for i := range s.all {
		st := &s.all[i]
		st.rate = float64(outcome[s.net.Rates+i])
		switch {
		case st.rate > 0:
			st.rate *= st.FillEfficiency
			s.mark(i, false, st.full) // it holds something all through the span, for any question asked of that
			st.limitAt = now + events.FromTicks((st.volume-st.level)/st.rate)
		case st.rate < 0:
			st.rate /= st.DrawEfficiency
			st.limitAt = now + events.FromTicks(st.level/-st.rate)
		default:
			continue
		}
		next = min(next, st.limitAt)
	}
	if s.order != nil && next != events.Never {
		return min(next, s.order.until)
	}
	return next
}

// pass moves the levels over the span that was planned.
func (s *stores) pass(from, to events.Time) {
	for i := range s.all {
		st := &s.all[i]
		if s.inSeries && from >= 0 {
			st.hold(st.rate, to-from)
		}
		switch {
		case st.rate == 0:
			if st.empty && from >= 0 {
				st.emptyFor += to - from
			}
			continue
		case to < st.limitAt:
			st.level = min(max(st.level+st.rate*float64(to-from), 0), st.volume)
		case st.rate > 0:
			s.reach(st, st.volume, "store_full")
		default:
			s.reach(st, 0, "store_empty")
		}
		s.mark(i, st.level == 0, st.level == st.volume)
	}
}

// hold counts a span that starts at the present level.
func (st *store) hold(rate float64, length events.Time) {
	st.held += (st.level + rate*float64(length)/2) * float64(length)
	if rate == 0 && st.full {
		st.fullFor += length
	}
}

func (s *stores) mark(i int, empty, full bool) {
	if st := &s.all[i]; empty != st.empty || full != st.full {
		s.unusual -= st.oddity()
		st.empty, st.full = empty, full
		s.unusual += st.oddity()
		s.net.SetStore(i, empty, full)
	}
}

// oddity is what it adds to unusual.
func (st *store) oddity() int {
	if st.empty || !st.full {
		return 1
	}
	return 0
}

func (s *stores) reach(st *store, limit float64, event string) {
	st.level = limit
	s.limitsReached++
	s.trace.add(plant.Happening{Event: event, Kind: model.KindNode, ID: st.id})
}
