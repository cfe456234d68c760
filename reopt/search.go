package reopt

import (
	"math"
	"slices"
)

// barred marks a node that a side's searches may not enter. It is above every search's stamp.
const barred = math.MaxUint32

// search is a breadth-first tree within one side, along arcs by which spare could reach its root.
type search struct {
	side side
	// stamp grows by slots with each search. While v is in the tree, marks[side][v] is the stamp plus the slot of its arc to
	// its parent. It is barred if v is not on that side, as nowhere never is.
	stamp uint32
	marks [2][]uint32
	// queue lists the nodes reached. Those before next have been expanded. An entry is stale once its node has been pruned.
	queue             []int32
	next              int
	orphans, contacts []int32
}

func newSearch(nodes int) search {
	return search{marks: [2][]uint32{make([]uint32, nodes+1), make([]uint32, nodes+1)}}
}

func (k *keeper) resetMarks() {
	for v := range k.nodes {
		k.mark(int32(v), k.nodes[v].side)
	}
	k.marks[sinkSide][len(k.nodes)], k.marks[sourceSide][len(k.nodes)], k.stamp = barred, barred, 0
}

func (k *keeper) mark(v int32, s side) { k.marks[s&1][v], k.marks[s&1^1][v] = 0, barred }

func (k *keeper) inTree(mark uint32) bool { return mark-k.stamp < slots }

func (k *keeper) nextStamp() {
	if k.stamp >= barred-3*slots {
		k.resetMarks()
	}
	k.stamp += slots
}

func (k *keeper) begin(root int32) {
	k.nextStamp()
	k.side, k.next, k.queue = k.nodes[root].side, 0, append(k.queue[:0], root)
	k.marks[k.side&1][root] = k.stamp
}

// advance expands the tree until queue[next] has some spare. It returns false if the search runs dry.
//
// A large simulation spends most of its time here. Whether an arc leads anywhere new cannot be predicted, so nothing branches
// on it: each slot writes an entry, and keeps it by adding 1 or 0. All four marks are read before any is written, which lets
// the processor overlap them; parallel arcs then list a node twice, which does no harm.
func (k *keeper) advance() bool {
	marks, leads, spare, stamp := k.marks[k.side&1], k.leads[k.side&1], k.spare, k.stamp
	queue, size, next := k.queue[:cap(k.queue)], len(k.queue), k.next
	for ; next < size; next++ {
		v := queue[next]
		if marks[v] < stamp {
			continue
		}
		if spare[v] > 0 {
			break
		}
		if size+slots > len(queue) {
			queue = slices.Grow(queue[:size], slots)
			queue = queue[:cap(queue)]
		}
		to := &leads[v]
		m0, m1, m2, m3 := marks[tailOf(to[0])], marks[tailOf(to[1])], marks[tailOf(to[2])], marks[tailOf(to[3])]
		size = reach(queue, size, marks, stamp, to[0], m0)
		size = reach(queue, size, marks, stamp, to[1], m1)
		size = reach(queue, size, marks, stamp, to[2], m2)
		size = reach(queue, size, marks, stamp, to[3], m3)
	}
	k.queue, k.next = queue[:size], next
	return next < size
}

// reach adds the tail of an arc to the tree, with that arc to its parent, unless its mark says otherwise.
func reach(queue []int32, size int, marks []uint32, stamp uint32, up int32, mark uint32) int {
	queue[size] = tailOf(up)
	fresh := uint32((int64(mark) - int64(stamp)) >> 63) // all ones, or none
	marks[tailOf(up)] = mark ^ (mark^(stamp+uint32(up)%slots))&fresh
	return size + int(fresh&1)
}

// prune cuts off a node and all below it, and hangs them back on wherever else they touch the tree.
// So one search serves many paths. If much is cut off, it starts afresh.
func (k *keeper) prune(top int32) {
	const mostPruned = 10 // one part in so many of the tree
	marks, back := k.marks[k.side&1], k.leads[k.side&1^1]
	marks[top], k.orphans, k.contacts = 0, append(k.orphans[:0], top), k.contacts[:0]
	for i := 0; i < len(k.orphans); i++ {
		if i > len(k.queue)/mostPruned || len(k.queue) > 2*len(k.nodes) {
			k.begin(k.queue[0])
			return
		}
		v := k.orphans[i]
		for slot, a := range k.arcs[slots*v:][:slots] {
			switch w := tailOf(a.mate); {
			case !k.inTree(marks[w]):
			case marks[w]%slots == uint32(a.mate)%slots && w != k.queue[0]:
				marks[w], k.orphans = 0, append(k.orphans, w)
			case back[v][slot] != k.nowhere:
				k.contacts = append(k.contacts, slots*v+int32(slot))
			}
		}
	}
	for _, up := range k.contacts {
		if v := tailOf(up); k.inTree(marks[tailOf(k.arcs[up].mate)]) && !k.inTree(marks[v]) {
			marks[v], k.queue = k.stamp+uint32(up)%slots, append(k.queue, v)
		}
	}
}

// flipTree moves the nodes of a search that ran dry across the cut. No arc with room joins
// them to the rest of their side, and none has spare, so both rules hold for them afterwards.
func (k *keeper) flipTree() {
	from, to := k.marks[k.side&1], k.marks[k.side&1^1]
	for _, v := range k.queue {
		if k.inTree(from[v]) {
			n := &k.nodes[v]
			k.value, k.spare[v] = k.value+k.spare[v], -k.spare[v]
			if from[v], to[v], n.side = barred, 0, k.side^1; !n.listed {
				n.listed, k.sunk = true, append(k.sunk, v)
			}
		}
	}
}
