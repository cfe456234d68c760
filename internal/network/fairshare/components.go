package fairshare

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/intset"
	"github.com/availsim/availsim/internal/base/residual"
	"github.com/availsim/availsim/internal/network/solver"
)

// byComponent is the allocator that divides each deficit component from scratch.
//
// Only the starved nodes, which are on the sink's side of every minimum cut, can be short. A deficit component is a set of them
// that no edge joins to the others. Every edge into it is full, so its division stands until one of its edges or floors changes.
//
// The starved nodes are the least set whose demand most exceeds the capacity into it. That excess is supermodular, and adds up over
// components. So a component, old or new, can differ only if it holds the end of a changed edge, or overlaps one that differs.
type byComponent struct {
	*Network
	state  *solver.State
	solver *solver.Follower
	// floors allocates in the isolated network. It is nil if there is none.
	floors *byComponent
	shift  int // a unit is 1<<shift fine units

	// capacity is per edge, and demanded its sum over the demands. deficit is demanded less the throughput, at the last update.
	capacity          []int64
	demanded, deficit int64
	// touched lists the ends of the edges that have been set since then. During an update, it lists the nodes yet to be regrouped.
	touched []int32

	// After an update the components partition the starved nodes, and componentOf is nil for any other node. round counts the regroupings.
	componentOf []*deficitComponent
	round       int
	// allocations is per demand, and holds for those in a component.
	allocations []float64
	// outdated has the demands whose allocations or wants may have changed since the last update, which moves them to updated.
	outdated intset.Set
	updated  []int32
	table    shortageTable

	starved []int   // scratch
	place   []int32 // scratch: of each node in the component that is being divided
}

type deficitComponent struct {
	nodes []int32
	round int // in which it was formed
}

func newByComponent(n *Network, state *solver.State, v *solver.Verifier) *byComponent {
	nodes, demands := n.core.Nodes, len(n.demands)
	b := &byComponent{
		Network: n, state: state, shift: divisionBits(n.net), deficit: -1, capacity: make([]int64, len(n.core.Edges)),
		componentOf: make([]*deficitComponent, nodes), place: make([]int32, nodes),
		allocations: make([]float64, demands), outdated: intset.New(demands), table: newShortageTable(demands),
	}
	b.solver = n.follow(state, v, b.setCapacity)
	if n.isolated != nil {
		b.floors = newByComponent(n.isolated, state, v)
	}
	return b
}

func (b *byComponent) setCapacity(edge int32, capacity int64) {
	if i := b.demandOn(edge); i != none { // what it wants may have changed, even if its capacity has not
		b.demanded += capacity - b.capacity[edge]
		b.outdated.Add(i)
	} else if capacity == b.capacity[edge] {
		return
	}
	e := &b.core.Edges[edge]
	b.capacity[edge] = capacity
	if e.From != b.core.Source {
		b.touched = append(b.touched, int32(e.From))
	}
	if e.To != b.core.Sink {
		b.touched = append(b.touched, int32(e.To))
	}
}

func (b *byComponent) Shortages() []Shortage {
	b.updateTable()
	return b.table.all()
}

func (b *byComponent) Changes() []Shortage {
	b.updateTable()
	return b.table.changes()
}

func (b *byComponent) updateTable() {
	for _, i := range b.update() {
		b.table.set(i, b.allocation(i), b.net.Wanted(b.demands[i].arc, b.state.Factors))
	}
}

func (b *byComponent) allocation(i int32) float64 {
	if d := &b.demands[i]; b.componentOf[d.node] == nil {
		return float64(b.capacity[d.edge])
	}
	return b.allocations[i]
}

// update catches up with the state, and returns the demands whose allocations or wants may have changed.
func (b *byComponent) update() []int32 {
	if b.floors != nil {
		for _, i := range b.floors.update() {
			b.touched = append(b.touched, b.demands[i].node)
		}
	}
	throughput := b.solver.ValueWithStores()
	// With the same deficit, and no change at a starved node, the old cut is still the minimum cut nearest the sink.
	if b.demanded-throughput != b.deficit || slices.ContainsFunc(b.touched, func(v int32) bool { return b.componentOf[v] != nil }) {
		b.regroup()
	}
	b.deficit, b.touched, b.updated = b.demanded-throughput, b.touched[:0], b.outdated.AppendTo(b.updated[:0])
	b.outdated.Clear()
	return b.updated
}

// regroup dissolves the components that hold a touched node, and forms and divides those that now do.
func (b *byComponent) regroup() {
	b.round++
	for len(b.touched) > 0 {
		v := b.touched[len(b.touched)-1]
		b.touched = b.touched[:len(b.touched)-1]
		if c := b.componentOf[v]; c != nil && c.round == b.round {
			continue
		}
		b.dissolve(b.componentOf[v])
		b.starved = b.solver.StarvedWith(int(v), b.starved[:0])
		if len(b.starved) > 0 {
			b.divide(b.form(b.starved))
		}
	}
}

// dissolve ends a component, if there is one, and touches its nodes.
func (b *byComponent) dissolve(c *deficitComponent) {
	if c == nil {
		return
	}
	b.touched = append(b.touched, c.nodes...)
	for _, v := range c.nodes {
		b.componentOf[v] = nil
		if i := b.demandAt[v]; i != none {
			b.outdated.Add(i)
		}
	}
}

// form makes a component of some nodes, and dissolves the older ones that it overlaps.
func (b *byComponent) form(nodes []int) *deficitComponent {
	c := &deficitComponent{nodes: make([]int32, len(nodes)), round: b.round}
	for i, v := range nodes {
		b.dissolve(b.componentOf[v])
		b.componentOf[v], c.nodes[i] = c, int32(v)
	}
	slices.Sort(c.nodes) // so that sums do not depend on how it was found
	return c
}

// divide sets the allocations in a component, whose supply is the capacity of the edges into it.
func (b *byComponent) divide(c *deficitComponent) {
	d := division{links: make([]residual.Link, 0, 2*len(c.nodes)), excess: make([]int64, len(c.nodes)), fine: math.Ldexp(1, b.shift), allocations: b.allocations}
	var supply int64
	for i, v := range c.nodes {
		b.place[v] = int32(i)
	}
	for i, v := range c.nodes {
		for _, edge := range b.edgesAt[v] {
			e, capacity := &b.core.Edges[edge], b.capacity[edge]<<b.shift
			switch other := int32(e.From+e.To) - v; {
			case b.componentOf[other] != c && (int32(e.To) == v || e.Undirected):
				d.excess[i], supply = d.excess[i]+capacity, supply+capacity
			case b.componentOf[other] == c && int32(e.From) == v && other != v:
				d.addLink(int32(i), b.place[other], capacity, e.Undirected)
			}
		}
		if at := b.demandAt[v]; at != none {
			floor := 0.0
			if b.floors != nil {
				floor = b.floors.allocation(at)
			}
			b.outdated.Add(at)
			d.addClaim(b.net, &b.state.State, at, b.demands[at].arc, int32(i), floor)
		}
	}
	if len(d.claims) == 1 { // as in most components
		d.allocate(&d.claims[0], float64(supply))
	} else {
		d.run()
	}
}
