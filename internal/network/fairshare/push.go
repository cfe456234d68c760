package fairshare

import (
	"slices"

	"github.com/availsim/availsim/internal/base/residual"
)

// pseudoflow moves excess to deficits within one level set, at a cost that grows with the region searched.
//
// It works in push phases. Each searches breadth first from some roots until it has found as much imbalance of the other sign
// as they hold. Then, from the farthest node in, each pushes all that it can to nearer ones. Distances never shrink, so phases are few.
type pseudoflow struct {
	arcs *residual.Network
	// These are per node. A negative excess is a deficit.
	excess []int64
	setOf  []*levelSet
	// order lists the nodes of the last search. depth is 0 between phases. same maps each arc to itself, as Mate does to its opposite.
	depth, order, same []int32
	short, spare       []int32 // scratch: nodes with a deficit, and with an excess
}

func newPseudoflow(arcs *residual.Network) pseudoflow {
	n := arcs.Nodes()
	p := pseudoflow{arcs: arcs, excess: make([]int64, n), setOf: make([]*levelSet, n), depth: make([]int32, n), same: make([]int32, len(arcs.Mate))}
	for a := range p.same {
		p.same[a] = int32(a)
	}
	return p
}

// balance meets the deficits of a set, which are all among some nodes. If it cannot, it returns the nodes that could feed those left.
func (p *pseudoflow) balance(s *levelSet, nodes []int32) (behindCut []int32) {
	// A phase gathers well from many nodes to few, so if the whole set has changed the first ones are rooted at the sign that has fewer.
	const earlyPhases = 8
	p.findRoots(nodes)
	for i := 0; i < earlyPhases && len(p.short) > 1 && len(nodes) >= len(s.nodes); i++ {
		gathered := 2*len(p.spare) < len(p.short) && p.phase(s, p.spare, -1, p.same, p.arcs.Mate)
		if !gathered {
			p.phase(s, p.short, 1, p.arcs.Mate, p.same)
		}
		p.findRoots(s.nodes)
	}
	for len(p.short) > 0 {
		gathered := p.phase(s, p.short, 1, p.arcs.Mate, p.same)
		if !gathered {
			return p.order
		}
		p.short = slices.DeleteFunc(p.short, func(v int32) bool { return p.excess[v] >= 0 })
	}
	return nil
}

func (p *pseudoflow) findRoots(nodes []int32) {
	p.short, p.spare = p.short[:0], p.spare[:0]
	for _, v := range nodes {
		if p.excess[v] < 0 {
			p.short = append(p.short, v)
		} else if p.excess[v] > 0 {
			p.spare = append(p.spare, v)
		}
	}
}

// phase gathers the imbalance of one sign toward roots of the other, and reports whether it found any.
// That imbalance comes back along an arc a by the room of back[a], and goes along it by the room of along[a].
func (p *pseudoflow) phase(s *levelSet, roots []int32, sign int64, back, along []int32) bool {
	first, head, room, excess, depth := p.arcs.First, p.arcs.Head, p.arcs.Room, p.excess, p.depth
	order := p.order[:0]
	var wanted, found int64
	for _, v := range roots {
		if depth[v] == 0 {
			depth[v], order, wanted = 1, append(order, v), wanted-sign*excess[v]
		}
	}
	rootCount := len(order)
	for i := 0; i < len(order) && found < wanted; i++ {
		v := order[i]
		for a := first[v]; a < first[v+1]; a++ {
			if u := head[a]; depth[u] == 0 && room[back[a]] > 0 && p.setOf[u] == s {
				depth[u], order, found = depth[v]+1, append(order, u), found+sign*excess[u]
			}
		}
	}
	for i := len(order) - 1; i >= rootCount; i-- {
		v := order[i]
		left := sign * excess[v]
		for a := first[v]; left > 0 && a < first[v+1]; a++ {
			if u := head[a]; depth[u] == depth[v]-1 {
				amount := min(left, room[along[a]])
				room[along[a]], room[back[a]] = room[along[a]]-amount, room[back[a]]+amount
				left, excess[u] = left-amount, excess[u]+sign*amount
			}
		}
		excess[v] = sign * left
	}
	for _, v := range order {
		depth[v] = 0
	}
	p.order = order
	return found > 0
}
