package dispatch

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/nodesplit"
)

// storage finds what each store gives or takes by opening the stores one after another
// in the main solver, and noting how much each adds.
//
// Draws and fills are found apart, yet can happen together: a draw reaches only demand that
// supply cannot, and a fill uses only arcs that spare supply can reach. For the same reason no store
// does both, and leaving a limit changes no rate, so stores cannot chatter.
type storage struct {
	// These have an entry per store: its two arcs, and whether it is full. The state says whether it is empty.
	draws, fills []int32
	full         []bool
	// drawOrder and fillOrder list the stores. reordered is set if either is not in the study's order.
	drawOrder, fillOrder []int
	reordered            bool
	// ranks is nil unless stores feed each other. allTaking says how solveSeries has left them.
	ranks     []int
	allTaking bool
}

func newStorage(net *scaled.Network) *storage {
	s := &storage{draws: net.OfRole(nodesplit.Draw), fills: net.OfRole(nodesplit.Fill)}
	for i := range s.draws {
		s.full, s.drawOrder, s.fillOrder = append(s.full, true), append(s.drawOrder, i), append(s.fillOrder, i)
	}
	if net.Study.StoreOrder == model.Downstream {
		s.ranks = net.Study.DownstreamRanks()
	}
	return s
}

// SetStoreOrder says in which order stores are drawn on and filled. It keeps the slices, which must stay as they are until the next call.
func (d *Dispatcher) SetStoreOrder(draw, fill []int) {
	d.storage.drawOrder, d.storage.fillOrder, d.storage.reordered = draw, fill, !slices.IsSorted(draw) || !slices.IsSorted(fill)
	d.nameSetting()
}

// SetStore says whether the i'th store is at either limit.
func (d *Dispatcher) SetStore(i int, empty, full bool) {
	d.state.Empty[i], d.storage.full[i] = empty, full
	if d.memo != nil {
		d.memo.setStore(i, empty, full)
	}
}

func (d *Dispatcher) solveStorage() {
	s := d.storage
	d.outcome[0], _ = d.main.Value()
	supplied, rates := d.outcome[0], d.outcome[d.Rates:][:len(s.full)]
	gain := func(arc int32, before int64) int64 {
		d.main.SetOpen(arc, true)
		after, _ := d.main.Value()
		return after - before
	}
	clear(rates)
	if supplied < d.demand.total {
		for _, i := range s.drawOrder {
			if !d.state.Empty[i] && d.outcome[0] < d.demand.total {
				rates[i] = -gain(s.draws[i], d.outcome[0])
				d.outcome[0] -= rates[i]
			}
		}
		for _, draw := range s.draws {
			d.main.SetOpen(draw, false)
		}
	}
	for _, i := range s.fillOrder {
		if !s.full[i] && rates[i] == 0 {
			rates[i] = gain(s.fills[i], supplied)
			supplied += rates[i]
		}
	}
	for _, fill := range s.fills {
		d.main.SetOpen(fill, false)
	}
}
