package maxflow

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// bitScaling is the method of Tlas. It reveals the capacities one bit at a time, doubling the
// flow with each, and keeps the flow cheapest at a cost of 1 per unit and arc, so that every
// correction is one Dijkstra search. O(m² log n log U).
func bitScaling(net *residual.Network, s, t int32) {
	full, top := slices.Clone(net.Room), topBit(net)
	clear(net.Room)
	p := &pricing{
		net: net, sent: make([]int64, len(full)), price: make([]int64, net.Nodes()),
		distance: slices.Repeat([]int64{flow.Unlimited}, net.Nodes()), via: make([]int32, net.Nodes()),
	}
	for bit := top; bit > 0; bit /= 2 {
		for a := range full {
			net.Room[a] *= 2
			p.sent[a] *= 2
		}
		for a := range int32(len(full)) {
			if full[a]&bit == 0 {
				continue
			}
			net.Room[a]++
			if p.reducedCost(a) < 0 { // worth filling; the unit comes back the cheapest way
				p.push(a, 1)
				p.sendCheapest(net.Head[a], net.Tail(a), 1)
			}
		}
		for more := true; more; {
			more = p.sendCheapest(s, t, flow.Unlimited)
		}
	}
}

// pricing keeps node prices under which no arc with room has a negative reduced cost.
type pricing struct {
	net      *residual.Network
	sent     []int64 // per arc; the negative of its mate's
	price    []int64
	distance []int64 // Unlimited between searches
	via      []int32
	reached  []int32
	path     []int32
	open     frontier
}

func (p *pricing) reducedCost(a int32) int64 {
	cost := int64(1)
	if p.sent[a] < 0 {
		cost = -1
	}
	return cost + p.price[p.net.Tail(a)] - p.price[p.net.Head[a]]
}

func (p *pricing) push(a int32, amount int64) {
	p.net.Push(a, amount)
	p.sent[a] += amount
	p.sent[p.net.Mate[a]] -= amount
}

// sendCheapest sends up to amount along one cheapest path, and reports whether there was one.
func (p *pricing) sendCheapest(from, to int32, amount int64) bool {
	p.search(from, to)
	length := p.distance[to]
	for _, v := range p.reached {
		if length != flow.Unlimited {
			p.price[v] += min(p.distance[v]-length, 0)
		}
		p.distance[v] = flow.Unlimited
	}
	if length == flow.Unlimited {
		return false
	}
	p.path = p.net.PathTo(to, p.via, p.path)
	for _, a := range p.path {
		amount = min(amount, p.net.Room[a])
		if p.sent[a] < 0 { // the cost changes where the flow turns round
			amount = min(amount, -p.sent[a])
		}
	}
	for _, a := range p.path {
		p.push(a, amount)
	}
	return true
}

func (p *pricing) search(from, to int32) {
	p.distance[from], p.via[from] = 0, residual.None
	p.reached, p.open = append(p.reached[:0], from), p.open[:0]
	for p.open.add(from, 0); len(p.open) > 0 && p.open[0].key < p.distance[to]; {
		c := p.open.take()
		if c.key > p.distance[c.node] {
			continue
		}
		for a := p.net.First[c.node]; a < p.net.First[c.node+1]; a++ {
			w := p.net.Head[a]
			if d := c.key + p.reducedCost(a); p.net.Room[a] > 0 && d < p.distance[w] {
				if p.distance[w] == flow.Unlimited {
					p.reached = append(p.reached, w)
				}
				p.distance[w], p.via[w] = d, a
				p.open.add(w, d)
			}
		}
	}
}
