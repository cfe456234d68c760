package dispatch

import (
	"slices"

	"github.com/availsim/availsim/nodesplit"
)

// storage finds what each store gives or takes by opening the stores one after another
// in the main solver, and noting how much each adds.
//
// Draws and fills are found apart, yet can happen together: a draw reaches only demand that
// supply cannot, and a fill uses only arcs that spare supply can reach. For the same reason no store
// does both, and leaving a limit changes no rate, so stores cannot chatter.
type storage struct {
	stores []store
	// drawOrder and fillOrder list the stores. They are reordered if either is not as listed.
	drawOrder, fillOrder []int
	reordered            bool
}

type store struct {
	draw, fill  int32
	empty, full bool
}

func (d *Dispatcher) addStorage() error {
	draws, fills := d.net.OfRole(nodesplit.Draw), d.net.OfRole(nodesplit.Fill)
	if len(draws) == 0 {
		return nil
	}
	d.Rates, d.storage = d.reserve(len(draws)), &storage{}
	for i := range draws {
		d.storage.stores = append(d.storage.stores, store{draws[i], fills[i], true, true})
		d.storage.drawOrder = append(d.storage.drawOrder, i)
	}
	d.storage.fillOrder = d.storage.drawOrder
	return nil
}

// SetStoreOrder says in which order stores are drawn on and filled. It keeps the slices, which must stay as they are until the next call.
func (d *Dispatcher) SetStoreOrder(draw, fill []int) {
	d.storage.drawOrder, d.storage.fillOrder, d.storage.reordered = draw, fill, !slices.IsSorted(draw) || !slices.IsSorted(fill)
	d.nameSetting()
}

// SetStore says whether the i'th store is at either limit.
func (d *Dispatcher) SetStore(i int, empty, full bool) {
	s := &d.storage.stores[i]
	s.empty, s.full = empty, full
	if d.memo != nil {
		d.memo.setStore(i, empty, full)
	}
}

func (d *Dispatcher) solveStorage() {
	stores := d.storage.stores
	supplied, rates := d.outcome[0], d.outcome[d.Rates:][:len(stores)]
	gain := func(a int32, before int64) int64 {
		d.setOpen(d.main, a, true)
		after, _ := d.main.value()
		return after - before
	}
	if clear(rates); supplied < d.asked.total {
		for _, i := range d.storage.drawOrder {
			if !stores[i].empty && d.outcome[0] < d.asked.total {
				rates[i] = -gain(stores[i].draw, d.outcome[0])
				d.outcome[0] -= rates[i]
			}
		}
		for _, s := range stores {
			d.setOpen(d.main, s.draw, false)
		}
	}
	for _, i := range d.storage.fillOrder {
		if !stores[i].full && rates[i] == 0 {
			rates[i] = gain(stores[i].fill, supplied)
			supplied += rates[i]
		}
	}
	for _, s := range stores {
		d.setOpen(d.main, s.fill, false)
	}
}

// openDraws makes every store that is not empty a supply.
func (d *Dispatcher) openDraws(s *stage) {
	if d.storage != nil {
		for _, each := range d.storage.stores {
			d.setOpen(s, each.draw, !each.empty)
		}
	}
}
