package dispatch

import (
	"slices"

	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/nodesplit"
)

// addClasses keeps, for each priority class but the last, the most that it and the earlier ones
// can get together. A class takes nothing from an earlier one, so it gets the difference of two of these.
func (d *Dispatcher) addClasses() error {
	priorities := d.net.Study.Priorities()
	if len(priorities) < 2 {
		return nil
	}
	d.Served = d.reserve(len(priorities))
	for _, last := range priorities[:len(priorities)-1] {
		class, err := solver.NewFollower(d.net, solver.MaxFlow, func(a int32) bool {
			arc := &d.net.Arcs[a]
			return arc.Role == nodesplit.Demand && d.net.Study.Nodes[arc.Owner].Priority > last
		})
		if err != nil {
			return err
		}
		d.classes = append(d.classes, class)
	}
	return nil
}

func (d *Dispatcher) solveClasses() {
	if d.outcome[0] == d.demand.total {
		copy(d.outcome[d.Served:], d.demand.byClass)
		return
	}
	var earlier int64
	for i, class := range d.classes {
		together := class.ValueWithStores()
		d.outcome[d.Served+i], earlier = together-earlier, together
	}
	d.outcome[d.Served+len(d.classes)] = d.outcome[0] - earlier
}

// demandTotals sums the demands' capacities in the main solver. Once the throughput is the total, draws and classes need no solve.
type demandTotals struct {
	total   int64
	byClass []int64
	// These have an entry per arc. The class is negative for any but a demand.
	class    []int32
	capacity []int64
}

func newDemandTotals(net *scaled.Network) *demandTotals {
	priorities, arcs := net.Study.Priorities(), len(net.Arcs)
	t := &demandTotals{byClass: make([]int64, len(priorities)), class: slices.Repeat([]int32{-1}, arcs), capacity: make([]int64, arcs)}
	for _, a := range net.OfRole(nodesplit.Demand) {
		t.class[a] = int32(slices.Index(priorities, net.Study.Nodes[net.Arcs[a].Owner].Priority))
		t.set(a, net.Graph.Edges[a].Capacity)
	}
	return t
}

func (t *demandTotals) set(arc int32, capacity int64) {
	if class := t.class[arc]; class >= 0 {
		change := capacity - t.capacity[arc]
		t.capacity[arc], t.byClass[class], t.total = capacity, t.byClass[class]+change, t.total+change
	}
}
