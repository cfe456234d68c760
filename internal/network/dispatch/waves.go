package dispatch

import (
	"slices"

	"github.com/availsim/availsim/internal/base/residual"
)

// waves moves excess to deficits within one terrace, at a cost that grows with the region searched.
//
// A wave searches outward from some roots until it has found as much of the other sign as they hold. Then, from the
// farthest node in, each passes all that it can to nearer ones. Distances never shrink, so few waves are needed.
type waves struct {
	net       *residual.Network
	excess    []int64
	terraceOf []*terrace
	// depth is 0 outside the last search, which order lists. same maps each arc to itself, as Mate does to its opposite.
	depth, order, same []int32
	short, spare       []int32
}

func newWaves(net *residual.Network) waves {
	n := net.Nodes()
	w := waves{net: net, excess: make([]int64, n), terraceOf: make([]*terrace, n), depth: make([]int32, n), same: make([]int32, len(net.Mate))}
	for a := range w.same {
		w.same[a] = int32(a)
	}
	return w
}

func (w *waves) balance(t *terrace, nodes []int32) (behind []int32) {
	// A wave gathers well from many to few, so where the whole terrace is stirred the first ones start from the sign that has fewer.
	const freeWaves = 8
	w.findRoots(nodes)
	for i := 0; i < freeWaves && len(w.short) > 1 && len(nodes) >= len(t.nodes); i++ {
		if 2*len(w.spare) >= len(w.short) || !w.wave(t, w.spare, -1, w.same, w.net.Mate) {
			w.wave(t, w.short, 1, w.net.Mate, w.same)
		}
		w.findRoots(t.nodes)
	}
	for len(w.short) > 0 {
		if !w.wave(t, w.short, 1, w.net.Mate, w.same) {
			return w.order
		}
		w.short = slices.DeleteFunc(w.short, func(v int32) bool { return w.excess[v] >= 0 })
	}
	return nil
}

func (w *waves) findRoots(nodes []int32) {
	w.short, w.spare = w.short[:0], w.spare[:0]
	for _, v := range nodes {
		if w.excess[v] < 0 {
			w.short = append(w.short, v)
		} else if w.excess[v] > 0 {
			w.spare = append(w.spare, v)
		}
	}
}

// wave gathers the imbalance of one sign toward roots of the other, and reports whether it found any.
// That imbalance comes back along an arc a by the room of back[a], and goes along it by the room of along[a].
func (w *waves) wave(t *terrace, roots []int32, sign int64, back, along []int32) bool {
	first, head, room, excess, depth := w.net.First, w.net.Head, w.net.Room, w.excess, w.depth
	order := w.order[:0]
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
			if u := head[a]; depth[u] == 0 && room[back[a]] > 0 && w.terraceOf[u] == t {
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
	w.order = order
	return found > 0
}
