package dispatch

import "github.com/availsim/availsim/nodesplit"

// storage finds what each store gives or takes by opening the stores one after another
// in a solver of its own, and noting how much each adds.
//
// Draws and fills are found apart, yet can happen together: a draw reaches only demand that
// supply cannot, and a fill uses only arcs that spare supply can reach. For the same reason no store
// does both, and leaving a limit changes no rate, so stores cannot chatter.
type storage struct {
	*stage
	stores []store
}

type store struct {
	draw, fill  int32
	empty, full bool
}

func (d *Dispatcher) addStorage() (err error) {
	draws, fills := d.net.OfRole(nodesplit.Draw), d.net.OfRole(nodesplit.Fill)
	if len(draws) == 0 {
		return nil
	}
	d.Rates, d.storage = d.reserve(len(draws)), &storage{}
	for i := range draws {
		d.storage.stores = append(d.storage.stores, store{draws[i], fills[i], true, true})
	}
	d.storage.stage, err = d.addStage(plain, func(int32) bool { return true })
	return err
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
	stage, stores := d.storage.stage, d.storage.stores
	supplied, rates := d.outcome[0], d.outcome[d.Rates:]
	gain := func(a int32, before int64) int64 {
		d.setOpen(stage, a, true)
		after, _ := stage.value()
		return after - before
	}
	for i, s := range stores {
		if rates[i] = 0; !s.empty {
			rates[i] = -gain(s.draw, d.outcome[0])
			d.outcome[0] -= rates[i]
		}
	}
	for _, s := range stores {
		d.setOpen(stage, s.draw, false)
	}
	for i, s := range stores {
		if !s.full && rates[i] == 0 {
			rates[i] = gain(s.fill, supplied)
			supplied += rates[i]
		}
	}
	for _, s := range stores {
		d.setOpen(stage, s.fill, false)
	}
}
