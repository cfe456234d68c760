package model

import (
	"cmp"
	"math"
	"slices"
)

// zoneTree is a depth-first forest of the zones, which closed breakers join. Taking a zone away cuts off each subtree of a child
// from which no breaker leads above it, and leaves the rest of its tree as one more part. So every zone's parts are found in one search.
type zoneTree struct {
	protection *Protection
	zones      []zoneVisit
	// tieEnds has both ends of each normally open edge, by the number of the zone at that end.
	tieEnds []tieEnd
	visited int32
}

type zoneVisit struct {
	neighbours, cutOff []int32
	// Its subtree has the numbers from first up to end, counted from 1. lowest is the least that one breaker from there leads to.
	first, end, lowest, root int32
	own, subtree             balance
}

type tieEnd struct {
	number int32
	tie    Owner
}

// balance is the rated supply and demand of a part. What is unlimited is counted, so that it can be subtracted.
type balance struct{ supply, demand, unlimitedSupplies, unlimitedDemands float64 }

func balanceOf(n *Node) balance {
	b := balance{supply: n.Supply, demand: n.Demand}
	if math.IsInf(n.Supply, 1) {
		b.supply, b.unlimitedSupplies = 0, 1
	}
	if math.IsInf(n.Demand, 1) {
		b.demand, b.unlimitedDemands = 0, 1
	}
	return b
}

func (b *balance) add(other balance, times float64) {
	b.supply, b.unlimitedSupplies = b.supply+times*other.supply, b.unlimitedSupplies+times*other.unlimitedSupplies
	b.demand, b.unlimitedDemands = b.demand+times*other.demand, b.unlimitedDemands+times*other.unlimitedDemands
}

// isShort allows for the rounding of sums over a whole tree.
func (b *balance) isShort(whole *balance) bool {
	return b.unlimitedSupplies == 0 && (b.unlimitedDemands > 0 || b.supply < b.demand-1e-12*whole.demand)
}

func newZoneTree(s *Study, p *Protection) *zoneTree {
	t, zoneOf := &zoneTree{protection: p, zones: make([]zoneVisit, len(p.Zones.Sets))}, p.Zones.Of
	for v := range s.Nodes {
		t.zones[zoneOf[v]].own.add(balanceOf(&s.Nodes[v]), 1)
	}
	for i, e := range s.Edges {
		for _, node := range [...]int{e.From, e.To} {
			if a, b := zoneOf[node], zoneOf[s.EdgeOwner(i)]; a != b && !p.Devices[i].NormallyOpen {
				t.zones[a].neighbours, t.zones[b].neighbours = append(t.zones[a].neighbours, b), append(t.zones[b].neighbours, a)
			}
		}
	}
	// Starting at the greatest supply keeps the part above a zone from being short, as a rule.
	richest := 0
	for v := range s.Nodes {
		if s.Nodes[v].Supply > s.Nodes[richest].Supply {
			richest = v
		}
	}
	for _, z := range slices.Concat(zoneOf[richest:richest+1], zoneOf) {
		if t.zones[z].first == 0 {
			t.visit(z, z)
		}
	}
	for i, e := range s.Edges {
		if p.Devices[i].NormallyOpen {
			t.tieEnds = append(t.tieEnds, tieEnd{t.zones[zoneOf[e.From]].first, s.EdgeOwner(i)}, tieEnd{t.zones[zoneOf[e.To]].first, s.EdgeOwner(i)})
		}
	}
	slices.SortStableFunc(t.tieEnds, func(a, b tieEnd) int { return cmp.Compare(a.number, b.number) })
	return t
}

func (t *zoneTree) visit(zone, root int32) {
	t.visited++
	z := &t.zones[zone]
	z.first, z.lowest, z.root, z.subtree = t.visited, t.visited, root, z.own
	for _, neighbour := range z.neighbours {
		next := &t.zones[neighbour]
		if next.first != 0 {
			z.lowest = min(z.lowest, next.first)
			continue
		}
		t.visit(neighbour, root)
		z.lowest = min(z.lowest, next.lowest)
		z.subtree.add(next.subtree, 1)
		if next.lowest >= z.first {
			z.cutOff = append(z.cutOff, neighbour)
		}
	}
	z.end = t.visited + 1
}

// appendTies adds those with an end in the zones whose numbers are from first up to end.
func (t *zoneTree) appendTies(ties []Owner, first, end int32) []Owner {
	at, _ := slices.BinarySearchFunc(t.tieEnds, first, func(e tieEnd, number int32) int { return cmp.Compare(e.number, number) })
	for ; at < len(t.tieEnds) && t.tieEnds[at].number < end; at++ {
		ties = append(ties, t.tieEnds[at].tie)
	}
	return ties
}

// heldOpen returns the normally open edges at the parts that a zone cuts off, and that cannot supply themselves.
func (t *zoneTree) heldOpen(z *zoneVisit) (ties []Owner) {
	root := &t.zones[z.root]
	rest := root.subtree
	rest.add(z.own, -1)
	for _, child := range z.cutOff {
		part := &t.zones[child]
		rest.add(part.subtree, -1)
		if part.subtree.isShort(&root.subtree) {
			ties = t.appendTies(ties, part.first, part.end)
		}
	}
	if z != root && rest.isShort(&root.subtree) {
		ties = t.appendTies(ties, root.first, z.first)
		from := z.first + 1
		for _, child := range z.cutOff {
			ties, from = t.appendTies(ties, from, t.zones[child].first), t.zones[child].end
		}
		ties = t.appendTies(ties, from, root.end)
	}
	slices.Sort(ties)
	return slices.Compact(ties)
}

func (t *zoneTree) tripped() [][]Owner {
	tripped := make([][]Owner, len(t.zones))
	for i, members := range t.protection.Zones.Sets {
		tripped[i] = append(slices.Clip(members), t.heldOpen(&t.zones[i])...)
	}
	return tripped
}
