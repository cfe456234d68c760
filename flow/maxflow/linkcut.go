package maxflow

import (
	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// forest is a set of Sleator-Tarjan link-cut trees. Each tree is cut into paths, and each
// path is a splay tree ordered from the root down. Operations take O(log n) amortised.
type forest struct {
	nodes     []splayNode
	ancestors []int32
}

type splayNode struct {
	child [2]int32
	// parent is the splay parent or, at the top of a splay tree, the node that its path hangs from.
	parent int32
	// room is that of the arc toward the root, and Unlimited at a root. least is the minimum
	// over the splay subtree. Both are net of owed, which the children have yet to subtract.
	room, least, owed int64
}

func newForest(size int) *forest {
	f := &forest{nodes: make([]splayNode, size)}
	for v := range f.nodes {
		f.nodes[v] = splayNode{
			child: [2]int32{residual.None, residual.None}, parent: residual.None,
			room: flow.Unlimited, least: flow.Unlimited,
		}
	}
	return f
}

// link hangs the root v under w.
func (f *forest) link(v, w int32, room int64) {
	f.expose(v)
	f.nodes[v].room, f.nodes[v].least, f.nodes[v].parent = room, room, w
}

// cut makes v a root and returns the room of the arc that held it.
func (f *forest) cut(v int32) int64 {
	f.expose(v)
	n := &f.nodes[v]
	room := n.room
	f.nodes[n.child[0]].parent = residual.None
	n.child[0], n.room, n.least = residual.None, flow.Unlimited, flow.Unlimited
	return room
}

func (f *forest) root(v int32) int32 {
	f.expose(v)
	for f.nodes[v].child[0] != residual.None {
		v = f.nodes[v].child[0]
	}
	f.splay(v)
	return v
}

// least returns the least room on the path from v to its root.
func (f *forest) least(v int32) int64 {
	f.expose(v)
	return f.nodes[v].least
}

// narrowest returns a node with the least room on the path from v to its root.
func (f *forest) narrowest(v int32) int32 {
	least := f.least(v)
	for f.nodes[v].room != least {
		f.handDown(v)
		left, right := f.nodes[v].child[0], f.nodes[v].child[1]
		v = right
		if left != residual.None && f.nodes[left].least == least {
			v = left
		}
	}
	f.splay(v)
	return v
}

// subtract takes amount off every room on the path from v to its root.
func (f *forest) subtract(v int32, amount int64) {
	f.expose(v)
	f.charge(v, amount)
}

func (f *forest) charge(v int32, amount int64) {
	n := &f.nodes[v]
	n.owed += amount
	if n.room != flow.Unlimited {
		n.room -= amount
	}
	if n.least != flow.Unlimited {
		n.least -= amount
	}
}

// expose makes the path from the root to v one splay tree, with v on top.
func (f *forest) expose(v int32) {
	for below, w := residual.None, v; w != residual.None; below, w = w, f.nodes[w].parent {
		f.splay(w)
		f.nodes[w].child[1] = below
		f.recount(w)
	}
	f.splay(v)
}

func (f *forest) splay(v int32) {
	f.ancestors = append(f.ancestors[:0], v)
	for w := v; !f.onTop(w); w = f.nodes[w].parent {
		f.ancestors = append(f.ancestors, f.nodes[w].parent)
	}
	for i := len(f.ancestors) - 1; i >= 0; i-- {
		f.handDown(f.ancestors[i])
	}
	for !f.onTop(v) {
		if p := f.nodes[v].parent; !f.onTop(p) {
			if f.hand(v) == f.hand(p) {
				f.rotate(p)
			} else {
				f.rotate(v)
			}
		}
		f.rotate(v)
	}
}

// rotate lifts v above its splay parent.
func (f *forest) rotate(v int32) {
	p, hand := f.nodes[v].parent, f.hand(v)
	above, inner := f.nodes[p].parent, f.nodes[v].child[1-hand]
	if !f.onTop(p) {
		f.nodes[above].child[f.hand(p)] = v
	}
	if inner != residual.None {
		f.nodes[inner].parent = p
	}
	f.nodes[p].child[hand], f.nodes[p].parent = inner, v
	f.nodes[v].child[1-hand], f.nodes[v].parent = p, above
	f.recount(p)
	f.recount(v)
}

func (f *forest) onTop(v int32) bool {
	p := f.nodes[v].parent
	return p == residual.None || f.nodes[p].child[0] != v && f.nodes[p].child[1] != v
}

// hand returns which child of its splay parent v is.
func (f *forest) hand(v int32) int {
	if f.nodes[f.nodes[v].parent].child[1] == v {
		return 1
	}
	return 0
}

func (f *forest) handDown(v int32) {
	n := &f.nodes[v]
	for _, c := range n.child {
		if c != residual.None {
			f.charge(c, n.owed)
		}
	}
	n.owed = 0
}

func (f *forest) recount(v int32) {
	n := &f.nodes[v]
	n.least = n.room
	for _, c := range n.child {
		if c != residual.None {
			n.least = min(n.least, f.nodes[c].least)
		}
	}
}
