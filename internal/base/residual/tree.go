package residual

import "slices"

// Tree is a breadth-first search forest. Its memory is reused from one search to the next.
type Tree struct {
	// Order lists the nodes reached, roots first, nearer before farther.
	Order []int32
	// Via is the arc from a reached node's parent to it, or None at a root.
	Via []int32
	// Depth is the distance from the roots, or None if the node was not reached.
	Depth []int32
	net   *Network
}

// NewTree returns an empty forest on n.
func NewTree(n *Network) *Tree {
	return &Tree{net: n, Via: make([]int32, n.Nodes()), Depth: slices.Repeat([]int32{None}, n.Nodes())}
}

// Grow reaches every node that the roots can send at least the given amount to.
// It stops early, and returns true, on reaching goal, which may be None.
func (t *Tree) Grow(least int64, goal int32, roots ...int32) bool {
	return t.search(false, least, goal, roots)
}

// GrowBack reaches every node that can send at least the given amount to a root.
func (t *Tree) GrowBack(least int64, roots ...int32) {
	t.search(true, least, None, roots)
}

func (t *Tree) search(back bool, least int64, goal int32, roots []int32) bool {
	for _, v := range t.Order {
		t.Depth[v] = None
	}
	t.Order = append(t.Order[:0], roots...)
	for _, v := range roots {
		t.Depth[v], t.Via[v] = 0, None
	}
	n := t.net
	for i := 0; i < len(t.Order); i++ {
		v := t.Order[i]
		for a := n.First[v]; a < n.First[v+1]; a++ {
			w, used := n.Head[a], a
			if back {
				used = n.Mate[a]
			}
			if t.Depth[w] != None || n.Room[used] < least {
				continue
			}
			t.Depth[w], t.Via[w] = t.Depth[v]+1, a
			t.Order = append(t.Order, w)
			if w == goal {
				return true
			}
		}
	}
	return false
}

// Reached marks the nodes of the forest.
func (t *Tree) Reached() []bool {
	reached := make([]bool, len(t.Depth))
	for _, v := range t.Order {
		reached[v] = true
	}
	return reached
}

// PathTo follows via from v back to a node whose entry is None, and returns the arcs, last first, in buffer.
func (n *Network) PathTo(v int32, via, buffer []int32) []int32 {
	path := buffer[:0]
	for ; via[v] != None; v = n.Tail(via[v]) {
		path = append(path, via[v])
	}
	return path
}
