package engine

import (
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/sim/events"
)

// stores follows the level of each store. The dispatcher decides their rates.
type stores struct {
	runner *Runner
	all    []store
	// bypassed makes every store act as if it had no volume.
	bypassed bool
}

type store struct {
	id string
	// These are in units times ticks.
	volume, initial, level float64
	rate                   int64
	// limitAt is when the present rate makes it full or empty.
	limitAt     events.Time
	empty, full bool
	emptyFor    events.Time
}

func newStores(r *Runner) stores {
	s := stores{runner: r}
	for _, v := range r.sim.Study.Stores() {
		node := &r.sim.Study.Nodes[v]
		volume := r.sim.Net.Scale.Up(node.Storage.Volume) * r.sim.hoursPerVolume * float64(events.Hour)
		s.all = append(s.all, store{id: node.ID, volume: volume, initial: volume * node.Storage.Initial})
	}
	return s
}

func (s *stores) start() {
	for i := range s.all {
		st := &s.all[i]
		st.level, st.emptyFor = st.initial, 0
		st.empty, st.full = st.level == 0 || s.bypassed, st.level == st.volume || s.bypassed
		s.runner.net.SetStore(i, st.empty, st.full)
	}
}

// plan takes the rates of a span that starts now, and returns when a store next reaches a limit.
func (s *stores) plan(outcome dispatch.Outcome, now events.Time) events.Time {
	next := events.Never
	for i := range s.all {
		st := &s.all[i]
		switch st.rate = outcome[s.runner.net.Rates+i]; {
		case st.rate > 0:
			st.limitAt = now + events.FromTicks((st.volume-st.level)/float64(st.rate))
		case st.rate < 0:
			st.limitAt = now + events.FromTicks(st.level/float64(-st.rate))
		default:
			continue
		}
		next = min(next, st.limitAt)
	}
	return next
}

// pass moves the levels over the span that was planned.
func (s *stores) pass(from, to events.Time) {
	for i := range s.all {
		st := &s.all[i]
		switch {
		case st.rate == 0:
			if st.empty && from >= 0 {
				st.emptyFor += to - from
			}
			continue
		case to < st.limitAt:
			st.level = min(max(st.level+float64(st.rate)*float64(to-from), 0), st.volume)
		case st.rate > 0:
			s.reach(st, st.volume, "store_full")
		default:
			s.reach(st, 0, "store_empty")
		}
		if empty, full := st.level == 0, st.level == st.volume; empty != st.empty || full != st.full {
			st.empty, st.full = empty, full
			s.runner.net.SetStore(i, empty, full)
		}
	}
}

func (s *stores) reach(st *store, limit float64, event string) {
	st.level = limit
	p := s.runner.plant
	if p.Events++; p.Log != nil {
		p.Log(plant.Happening{Event: event, Kind: model.KindNode, ID: st.id})
	}
}
