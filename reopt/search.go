package reopt

import (
	"math"

	"github.com/availsim/availsim/internal/base/residual"
)

// barred marks a node that a side's searches may not enter. It is above every search's number.
const barred = math.MaxUint16

// search is a breadth-first tree within one side, along arcs by which spare could reach its root.
type search struct {
	side   side
	number uint16
	// marks[s][v] is number while v is in the tree, and barred if v is not on side s, as nowhere never is.
	marks [2][]uint16
	// queue lists the nodes reached, with the arc that reached each. Those before next have
	// been expanded. An entry is stale once its node has been pruned.
	queue []reached
	next  int
	// via is the arc from a node's parent, filled from the queue up to linked only when a path is needed.
	via    []int32
	linked int
	// path runs from the latest donor back to the root.
	path, orphans, contacts []int32
}

type reached struct{ node, via int32 }

func newSearch(nodes int) search {
	return search{
		marks: [2][]uint16{make([]uint16, nodes+1), make([]uint16, nodes+1)},
		queue: make([]reached, 0, 2*nodes+2), via: make([]int32, nodes),
	}
}

// resetMarks takes O(nodes), once in 65,000 searches.
func (k *keeper) resetMarks() {
	for v := range k.nodes {
		k.mark(int32(v), k.nodes[v].side)
	}
	k.marks[sinkSide][len(k.nodes)], k.marks[sourceSide][len(k.nodes)], k.number = barred, barred, 0
}

func (k *keeper) mark(v int32, s side) { k.marks[s&1][v], k.marks[s&1^1][v] = 0, barred }

func (k *keeper) nextNumber() {
	if k.number == barred-1 {
		k.resetMarks()
	}
	k.number++
}

func (k *keeper) begin(root int32) {
	k.nextNumber()
	k.side, k.next, k.linked = k.nodes[root].side, 0, 0
	k.queue = append(k.queue[:0], reached{root, residual.None})
	k.marks[k.side&1][root] = k.number
}

// advance expands the tree until queue[next] has some spare. It returns false if the search runs dry.
//
// A large simulation spends most of its time here. Whether an arc leads anywhere new cannot be
// predicted, so the inner loop has no branch: it always writes an entry, and keeps it by adding 1 or 0.
// Only what that loop needs is held in variables, so that all of it fits in registers.
func (k *keeper) advance() bool {
	marks, number := k.marks[k.side&1], uint32(k.number)
	queue, size := k.queue[:cap(k.queue)], len(k.queue)
	for ; k.next < size; k.next++ {
		v := queue[k.next].node
		if uint32(marks[v]) != number {
			continue
		}
		n := &k.nodes[v]
		if n.spare > 0 {
			break
		}
		leads := k.leads[k.side&1][:n.end]
		for a := uint(n.first); a < uint(len(leads)); a++ {
			w := leads[a]
			mark := uint32(marks[w])
			queue[size] = reached{w, int32(a)}
			size += int((mark - number) >> 31)
			marks[w] = uint16(max(mark, number))
		}
	}
	k.queue = k.queue[:size]
	return k.next < size
}

// trace sets path to the arcs from the node at queue[next] back to the root, and returns that node.
func (k *keeper) trace() int32 {
	for _, r := range k.queue[k.linked:] {
		k.via[r.node] = r.via
	}
	k.linked, k.path = len(k.queue), k.path[:0]
	donor := k.queue[k.next].node
	for a := k.via[donor]; a != residual.None; a = k.via[k.arcs[a].tail] {
		k.path = append(k.path, a)
	}
	return donor
}

// prune cuts off what lies behind the arc of path that filled, and hangs it back on wherever else
// it touches the tree. So one search serves many paths. If much is cut off, it starts afresh.
func (k *keeper) prune() {
	const mostPruned = 10 // one part in so many of the tree
	arcs, marks, s := k.arcs, k.marks[k.side&1], k.side&1
	var top int32
	for _, a := range k.path {
		if arcs[a].room[s] == 0 {
			top = arcs[a].head
		}
	}
	marks[top], k.orphans, k.contacts = 0, append(k.orphans[:0], top), k.contacts[:0]
	for i := 0; i < len(k.orphans); i++ {
		if i > len(k.queue)/mostPruned || len(k.queue) > len(k.nodes) {
			k.begin(k.queue[0].node)
			return
		}
		n := &k.nodes[k.orphans[i]]
		for a := n.first; a < n.end; a++ {
			switch w := arcs[a].head; {
			case marks[w] != k.number:
			case k.via[w] == a:
				marks[w], k.orphans = 0, append(k.orphans, w)
			case arcs[a].room[s^1] > 0:
				k.contacts = append(k.contacts, a)
			}
		}
	}
	for _, a := range k.contacts {
		if v := arcs[a].tail; marks[arcs[a].head] == k.number && marks[v] != k.number {
			marks[v], k.queue = k.number, append(k.queue, reached{v, arcs[a].mate})
		}
	}
}

// flipTree moves the nodes of a search that ran dry across the cut. No arc with room joins
// them to the rest of their side, and none has spare, so both rules hold for them afterwards.
func (k *keeper) flipTree() {
	for _, r := range k.queue {
		if k.marks[k.side&1][r.node] == k.number {
			n := &k.nodes[r.node]
			k.value += n.spare
			n.spare, n.side = -n.spare, n.side^1
			if k.mark(r.node, n.side); !n.listed {
				n.listed, k.sunk = true, append(k.sunk, r.node)
			}
		}
	}
}
