package dispatch

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// claim is a demand in a pocket. Its amounts are in fine units.
type claim struct {
	demand, node int32
	priority     int
	// At a level it gets weight times that level, but no less than its floor and no more than its cap.
	weight, floor, cap float64
	// taken is what it has drawn from its node's excess.
	taken int64
}

func (c *claim) at(level float64) float64 { return min(max(level*c.weight, c.floor), c.cap) }

// division shares out one pocket, all of whose supply is used, by Fujishige's decomposition. Each part tries one level for
// all its claims. If no flow allows that, the part splits at the cut in the way: those behind it get less, and the rest more.
//
// Flows are whole numbers of fine units, rounded down, so levels that differ by under 1e-13 may be taken for one.
type division struct {
	net    *residual.Network
	tree   *residual.Tree
	excess []int64
	// partOf is per node. Arcs between two parts have no room.
	partOf []int32
	parts  int32
	// classes is set if the claims are of several priorities.
	classes bool
}

func (s *sharer) divide(p *pocket) {
	var claims []claim
	excess, links := make([]int64, len(p.nodes)), make([]residual.Link, 0, 2*len(p.nodes))
	for i, v := range p.nodes {
		s.local[v] = int32(i)
	}
	fine := math.Ldexp(1, s.shift)
	for i, v := range p.nodes {
		for _, edge := range s.edgesAt(v) {
			e, capacity := &s.core.Edges[edge], s.capacity[edge]
			switch other := int32(e.From+e.To) - v; {
			case s.pocketOf[other] != p && (int32(e.To) == v || e.Undirected):
				excess[i] += capacity << s.shift
			case s.pocketOf[other] == p && int32(e.From) == v && other != v:
				low, high := residual.Range(flow.Edge{Capacity: capacity << s.shift, Undirected: e.Undirected}, flow.Unlimited)
				links = append(links, residual.Link{From: int32(i), To: s.local[other], Low: low, High: high})
			}
		}
		if at := s.demandAt[v]; at != none {
			c := claim{demand: at, node: int32(i), priority: s.demands[at].priority, weight: s.wants(at) * fine, cap: float64(s.capacity[s.demands[at].edge]) * fine}
			if s.served[at] = 0; s.floors != nil {
				c.floor = s.floors.gets(at) * fine
			}
			if s.short[at/64] |= 1 << (at % 64); c.cap > 0 {
				claims = append(claims, c)
			}
		}
	}
	serve := func(c *claim, amount float64) { s.served[c.demand] = amount / fine }
	if len(claims) == 1 { // as most are
		var supply int64
		for _, e := range excess {
			supply += e
		}
		serve(&claims[0], float64(supply))
		return
	}
	v := division{net: residual.New(len(p.nodes), links), excess: excess, partOf: make([]int32, len(p.nodes)), parts: 1}
	v.tree = residual.NewTree(v.net)
	v.byClass(claims, serve)
}

// byClass lets each class take all that it can. Where that is less than it asks, it shares what there is, and leaves none for later classes.
func (v *division) byClass(claims []claim, serve func(*claim, float64)) {
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(a.priority, b.priority) })
	if v.classes = len(claims) > 0 && claims[0].priority != claims[len(claims)-1].priority; !v.classes {
		v.share(claims, serve)
		return
	}
	for len(claims) > 0 {
		end := 1
		for end < len(claims) && claims[end].priority == claims[0].priority {
			end++
		}
		class := slices.DeleteFunc(claims[:end:end], func(c claim) bool { return v.partOf[c.node] != 0 })
		claims = claims[end:]
		for i := range class {
			v.take(&class[i], class[i].cap)
		}
		v.net.Balance(v.excess)
		v.splitOffDeficits()
		for i := range class {
			serve(&class[i], class[i].cap)
		}
		v.share(slices.DeleteFunc(class, func(c claim) bool { return v.partOf[c.node] == 0 }), serve)
	}
}

func (v *division) take(c *claim, amount float64) {
	v.excess[c.node], c.taken = v.excess[c.node]+c.taken-int64(amount), int64(amount)
}

// share settles claims whose parts they use up. All the parts that are left take each round together.
func (v *division) share(claims []claim, serve func(*claim, float64)) {
	const roundingDown = 1 - 1e-14
	for len(claims) > 0 {
		supply := make([]int64, v.parts)
		for node, e := range v.excess {
			supply[v.partOf[node]] += e
		}
		slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(v.partOf[a.node], v.partOf[b.node]) })
		for rest := claims; len(rest) > 0; {
			part, end := v.partOf[rest[0].node], 0
			for ; end < len(rest) && v.partOf[rest[end].node] == part; end++ {
				supply[part] += rest[end].taken
			}
			level := levelFor(rest[:end], float64(supply[part]))
			for i := range rest[:end] {
				serve(&rest[i], rest[i].at(level))
				v.take(&rest[i], rest[i].at(level)*roundingDown)
			}
			rest = rest[end:]
		}
		v.net.Balance(v.excess)
		before := slices.Clone(v.partOf)
		split := v.splitOffDeficits()
		claims = slices.DeleteFunc(claims, func(c claim) bool { return !split[before[c.node]] })
	}
}

// splitOffDeficits moves the nodes that could feed a deficit to a new part, one for each part that has any and would
// not be left empty. It marks the parts that were split.
func (v *division) splitOffDeficits() (split []bool) {
	var short []int32
	for node, e := range v.excess {
		if e < 0 {
			short = append(short, int32(node))
		}
	}
	v.tree.GrowBack(1, short...)
	split, behind, staying := make([]bool, v.parts), make([]int32, v.parts), make([]bool, v.parts)
	for node, depth := range v.tree.Depth {
		// With classes, part 0 is what none has used up, and may be left empty.
		part := v.partOf[node]
		staying[part] = staying[part] || depth == residual.None || part == 0 && v.classes
	}
	for node, depth := range v.tree.Depth {
		if part := v.partOf[node]; depth != residual.None && staying[part] {
			if !split[part] {
				split[part], behind[part], v.parts = true, v.parts, v.parts+1
			}
			v.partOf[node] = behind[part]
		}
	}
	for a, head := range v.net.Head {
		if v.partOf[head] != v.partOf[v.net.Tail(int32(a))] {
			v.net.Room[a] = 0
		}
	}
	return split
}

// levelFor returns the level at which some claims get a supply between them.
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
