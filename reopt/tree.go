package reopt

// tree is a breadth-first search. A large simulation spends most of its time growing one.
type tree struct {
	// entries lists the first size nodes reached, each by its arc to its parent. Those before next have been expanded.
	entries    []int32
	size, next int
	// up holds the entry of each node, from when it is looked at.
	up []int32
}

func newTree(nodes int) tree {
	return tree{entries: make([]int32, nodes+slots), up: make([]int32, nodes+1)}
}

// plant starts at a root. Open is 1 for each node that the tree may enter, and it keeps that true as it grows.
func (t *tree) plant(root int32, open []uint8) {
	t.entries[0], t.size, t.next, open[root] = slots*root, 1, 0, 0
}

// fell opens the tree's nodes again.
func (t *tree) fell(open []uint8) {
	for _, e := range t.entries[:t.size] {
		open[tailOf(e)] = 1
	}
	t.size = 0
}

// tip returns the node at which growth has stopped.
func (t *tree) tip() int32 { return tailOf(t.entries[t.next]) }

// grow expands the tree until the goal of its tip is above some least value. It returns false if it runs dry, or
// has more than so many entries.
//
// Whether an arc leads anywhere new cannot be predicted, so nothing branches on it: each slot writes an entry, and keeps it by
// adding 1 or 0. Only what the loop needs is held in variables, so that all of it fits in registers.
func (t *tree) grow(leads [][slots]int32, open []uint8, goals []int64, least int64, most int) bool {
	entries, size, next := t.entries, uint(t.size), uint(t.next)
	leads, goals, up := leads[:len(open)], goals[:len(open)], t.up[:len(open)]
	for ; next < size && size <= uint(most); next++ {
		e := entries[next]
		v := uint32(e) / slots
		up[v] = e
		if goals[v] > least {
			t.size, t.next = int(size), int(next)
			return true
		}
		to := &leads[v]
		size = reach(entries, size, open, to[0])
		size = reach(entries, size, open, to[1])
		size = reach(entries, size, open, to[2])
		size = reach(entries, size, open, to[3])
	}
	t.size, t.next = int(size), int(next)
	return false
}

func reach(entries []int32, size uint, open []uint8, lead int32) uint {
	entries[size] = lead
	isOpen := &open[uint32(lead)/slots]
	size += uint(*isOpen)
	*isOpen = 0
	return size
}
