package fairshare

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/nodesplit"
)

// claim is a demand in a division. Its amounts are in fine units.
type claim struct {
	demand, node int32
	priority     int
	// At a level it gets weight times that level, but no less than its floor and no more than its cap.
	weight, floor, cap float64
	// taken is what it has drawn from its node's excess.
	taken int64
}

func (c *claim) at(level float64) float64 { return min(max(level*c.weight, c.floor), c.cap) }

// division allocates a supply to some claims from scratch, as the package comment describes.
type division struct {
	links  []residual.Link
	claims []claim
	// excess is per node, in fine units, and starts as its supply. allocations is the result: per demand, in units.
	excess      []int64
	allocations []float64
	fine        float64 // fine units in a unit
	// spare says that set 0 is the nodes whose supply no class has used up. Otherwise, as in every other set, all of it is used.
	spare bool

	net  *residual.Network
	tree *residual.Tree
	// setOf is per node, and below sets. Arcs between two sets have no room.
	setOf []int32
	sets  int32
}

// divisionBits is by how many bits a division can cut a unit, with room for all supply and all demand at one node.
func divisionBits(net *scaled.Network) int {
	total := float64(net.Limit)
	for _, arc := range net.OfRole(nodesplit.Demand) {
		total += float64(net.Graph.Edges[arc].Capacity)
	}
	return max(60-bits.Len64(uint64(total)), 0)
}

func (d *division) addLink(from, to int32, capacity int64, undirected bool) {
	low, high := residual.Range(flow.Edge{Capacity: capacity, Undirected: undirected}, flow.Unlimited)
	d.links = append(d.links, residual.Link{From: from, To: to, Low: low, High: high})
}

// addClaim adds the claim of a demand, if it can take anything in a state. Its allocation starts at 0.
func (d *division) addClaim(net *scaled.Network, state *scaled.State, demand, arc, node int32, floor float64) {
	d.allocations[demand] = 0
	if capacity := net.Capacity(arc, state); capacity > 0 {
		d.claims = append(d.claims, claim{
			demand: demand, node: node, priority: net.Study.Nodes[net.Arcs[arc].Owner].Priority,
			weight: net.Wanted(arc, state.Factors) * d.fine, floor: floor * d.fine, cap: float64(capacity) * d.fine,
		})
	}
}

func (d *division) allocate(c *claim, amount float64) { d.allocations[c.demand] = amount / d.fine }

func (d *division) take(c *claim, amount float64) {
	d.excess[c.node], c.taken = d.excess[c.node]+c.taken-int64(amount), int64(amount)
}

// run lets each class in turn take all that it can. Where that is less than it wants, it leaves nothing for later classes.
func (d *division) run() {
	claims := d.claims
	d.net, d.setOf, d.sets = residual.New(len(d.excess), d.links), make([]int32, len(d.excess)), 1
	d.tree = residual.NewTree(d.net)
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(a.priority, b.priority) })
	d.spare = d.spare || len(claims) > 0 && claims[0].priority != claims[len(claims)-1].priority
	if !d.spare {
		d.decompose(claims)
		return
	}
	for len(claims) > 0 {
		end := sort.Search(len(claims), func(i int) bool { return claims[i].priority > claims[0].priority })
		class := slices.DeleteFunc(claims[:end:end], func(c claim) bool { return d.setOf[c.node] != 0 })
		claims = claims[end:]
		for i := range class {
			d.allocate(&class[i], class[i].cap)
			d.take(&class[i], class[i].cap)
		}
		d.splitAtCuts()
		d.decompose(slices.DeleteFunc(class, func(c claim) bool { return d.setOf[c.node] == 0 }))
	}
}

// decompose allocates to claims that use up the supply of their sets. In each round, every set that has just split tries a level.
func (d *division) decompose(claims []claim) {
	const roundingDown = 1 - 1e-14
	for len(claims) > 0 {
		supply := make([]int64, d.sets)
		for node, e := range d.excess {
			supply[d.setOf[node]] += e
		}
		slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(d.setOf[a.node], d.setOf[b.node]) })
		for rest := claims; len(rest) > 0; {
			set, end := d.setOf[rest[0].node], 0
			for ; end < len(rest) && d.setOf[rest[end].node] == set; end++ {
				supply[set] += rest[end].taken
			}
			level := levelFor(rest[:end], float64(supply[set]))
			for i := range rest[:end] {
				d.allocate(&rest[i], rest[i].at(level))
				d.take(&rest[i], rest[i].at(level)*roundingDown)
			}
			rest = rest[end:]
		}
		before := slices.Clone(d.setOf)
		lower := d.splitAtCuts()
		claims = slices.DeleteFunc(claims, func(c claim) bool { return lower[before[c.node]] == 0 })
	}
}

// splitAtCuts sends excess to deficits, then moves the nodes that could still feed a deficit to a new set, unless
// that would empty a set whose supply is all used. It returns the new set that was split from each old one, or 0.
func (d *division) splitAtCuts() (lower []int32) {
	d.net.Balance(d.excess)
	var short []int32
	for node, e := range d.excess {
		if e < 0 {
			short = append(short, int32(node))
		}
	}
	d.tree.GrowBack(1, short...)
	lower, mayShrink := make([]int32, d.sets), make([]bool, d.sets)
	mayShrink[0] = d.spare
	for node, depth := range d.tree.Depth {
		mayShrink[d.setOf[node]] = mayShrink[d.setOf[node]] || depth == residual.None
	}
	for node, depth := range d.tree.Depth {
		if set := d.setOf[node]; depth != residual.None && mayShrink[set] {
			if lower[set] == 0 {
				lower[set], d.sets = d.sets, d.sets+1
			}
			d.setOf[node] = lower[set]
		}
	}
	for a, head := range d.net.Head {
		if d.setOf[head] != d.setOf[d.net.Tail(int32(a))] {
			d.net.Room[a] = 0
		}
	}
	return lower
}

// levelFor returns the level at which the allocations of some claims sum to a supply.
func levelFor(claims []claim, supply float64) float64 {
	var weights, floors float64
	bounded := false
	for i := range claims {
		c := &claims[i]
		weights, floors, bounded = weights+c.weight, floors+c.floor, bounded || c.floor > 0 || c.cap < c.weight
	}
	switch {
	case !bounded:
		return supply / weights
	case supply-floors <= 1e-12*supply:
		return 0 // what is left is rounding, and must not end an outage
	}
	total := func(level float64) (sum float64) {
		for i := range claims {
			sum += claims[i].at(level)
		}
		return sum
	}
	// The total is linear between the levels at which some claim leaves its floor or meets its cap.
	bends := []float64{0}
	for i := range claims {
		bends = append(bends, claims[i].floor/claims[i].weight, claims[i].cap/claims[i].weight)
	}
	slices.Sort(bends)
	above := sort.Search(len(bends), func(i int) bool { return total(bends[i]) >= supply*(1-1e-12) })
	if above == len(bends) {
		return 1
	}
	low, high := bends[above-1], bends[above]
	if total(high) <= supply*(1+1e-12) {
		return high * (1 + 1e-15)
	}
	return low + (high-low)*(supply-total(low))/(total(high)-total(low))
}
