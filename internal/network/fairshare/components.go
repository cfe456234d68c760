package fairshare

import (
	"math"
	"math/bits"
	"slices"

	"github.com/availsim/availsim/internal/base/residual"
	"github.com/availsim/availsim/internal/network/solver"
)

// byComponent is the allocator that divides each deficit component from scratch.
//
// Only the starved nodes, which are on the sink's side of every minimum cut, can be short. A deficit component is a set of them
// that no edge joins to the others. Every edge into it is full, so its division stands until one of its edges changes.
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
	// touched lists the ends of the edges that have been set since then, and demandSet says whether one was a demand.
	touched   []int32
	demandSet bool

	// After an update the components partition the starved nodes, and componentOf is nil for any other node.
	components  []*deficitComponent
	componentOf []*deficitComponent
	// Node v is among the starved if starvedIn[v] == round.
	starved, starvedIn []int
	round              int
	// allocations is per demand, and holds for those in a component. A demand whose bit in maybeShort is clear is not short.
	allocations []float64
	maybeShort  []uint64
	shortages   []Shortage
	place       []int32 // scratch: of each node in the component that is being divided
}

type deficitComponent struct {
	nodes []int32
	stale bool
}

func newByComponent(n *Network, state *solver.State, v *solver.Verifier) *byComponent {
	nodes := n.core.Nodes
	b := &byComponent{
		Network: n, state: state, shift: divisionBits(n.net), deficit: -1, capacity: make([]int64, len(n.core.Edges)),
		componentOf: make([]*deficitComponent, nodes), starvedIn: make([]int, nodes), place: make([]int32, nodes),
		allocations: make([]float64, len(n.demands)), maybeShort: make([]uint64, len(n.demands)/64+1),
	}
	b.solver = n.follow(state, v, b.setCapacity)
	if n.isolated != nil {
		b.floors = newByComponent(n.isolated, state, v)
	}
	return b
}

func (b *byComponent) setCapacity(edge int32, capacity int64) {
	if i := b.demandOn(edge); i != none { // what it wants may have changed, even if its capacity has not
		b.demanded, b.demandSet = b.demanded+capacity-b.capacity[edge], true
		b.maybeShort[i/64] |= 1 << (i % 64)
	} else if capacity == b.capacity[edge] {
		return
	}
	e := &b.core.Edges[edge]
	b.capacity[edge], b.touched = capacity, append(b.touched, int32(e.From), int32(e.To))
}

func (b *byComponent) Shortages() []Shortage {
	changed := b.update()
	if !changed {
		return b.shortages
	}
	b.shortages = b.shortages[:0]
	for word, marked := range b.maybeShort {
		for ; marked != 0; marked &= marked - 1 {
			i := int32(64*word + bits.TrailingZeros64(marked))
			if gets, wants := b.allocation(i), b.net.Wanted(b.demands[i].arc, b.state.Factors); gets < wants {
				b.shortages = append(b.shortages, Shortage{i, wants - gets, gets == 0})
			} else {
				b.maybeShort[word] &^= 1 << (i % 64)
			}
		}
	}
	return b.shortages
}

func (b *byComponent) allocation(i int32) float64 {
	if d := &b.demands[i]; b.componentOf[d.node] == nil {
		return float64(b.capacity[d.edge])
	}
	return b.allocations[i]
}

// update catches up with the state, and reports whether some shortage may have changed.
func (b *byComponent) update() (changed bool) {
	newFloors := b.floors != nil && b.floors.update()
	throughput := b.solver.ValueWithStores()
	// With the same deficit, and no change at a starved node, the old cut is still the minimum cut nearest the sink.
	changed = newFloors || b.demanded-throughput != b.deficit
	for _, v := range b.touched {
		if c := b.componentOf[v]; c != nil {
			c.stale, changed = true, true
		}
	}
	if changed {
		b.regroup(newFloors)
	}
	changed = changed || b.demandSet
	b.deficit, b.touched, b.demandSet = b.demanded-throughput, b.touched[:0], false
	return changed
}

// regroup dissolves the components that have changed, or all of them, and forms and divides new ones.
func (b *byComponent) regroup(all bool) {
	b.starved, b.round = b.solver.Starved(b.starved[:0]), b.round+1
	for _, v := range b.starved {
		b.starvedIn[v] = b.round
	}
	for _, c := range b.components {
		c.stale = c.stale || all || slices.ContainsFunc(c.nodes, func(v int32) bool { return b.starvedIn[v] != b.round })
		for i := 0; c.stale && i < len(c.nodes); i++ {
			b.componentOf[c.nodes[i]] = nil
		}
	}
	for _, v := range b.starved {
		if b.componentOf[v] == nil {
			b.divide(b.gather(int32(v)))
		}
	}
	b.components = slices.DeleteFunc(b.components, func(c *deficitComponent) bool { return c.stale })
}

// gather forms the component of a starved node by breadth-first search. Any older one that it meets is taken in.
func (b *byComponent) gather(v int32) *deficitComponent {
	c := &deficitComponent{nodes: []int32{v}}
	b.componentOf[v], b.components = c, append(b.components, c)
	for i := 0; i < len(c.nodes); i++ {
		for _, edge := range b.edgesAt[c.nodes[i]] {
			e := &b.core.Edges[edge]
			if w := int32(e.From+e.To) - c.nodes[i]; b.starvedIn[w] == b.round && b.componentOf[w] != c && b.capacity[edge] > 0 {
				if older := b.componentOf[w]; older != nil {
					older.stale = true
				}
				b.componentOf[w], c.nodes = c, append(c.nodes, w)
			}
		}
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
			b.maybeShort[at/64] |= 1 << (at % 64)
			d.addClaim(b.net, &b.state.State, at, b.demands[at].arc, int32(i), floor)
		}
	}
	if len(d.claims) == 1 { // as in most components
		d.allocate(&d.claims[0], float64(supply))
	} else {
		d.run()
	}
}
