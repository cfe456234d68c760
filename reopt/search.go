package reopt

// search is the scratch of mendNode.
type search struct {
	side side
	// main grows from the root within its side, along arcs by which spare could reach the root. detour grows the other way.
	main, detour tree
	// open[s][v] is 1 if v is on side s and not in main, and else 0, as it always is for nowhere. detourOpen ignores sides.
	open       [2][]uint8
	detourOpen []uint8
	// ranks[v] is top less v's place in main, for the first so many ranked. What other searches have left is lower.
	ranks  []int64
	top    int64
	ranked int
	// worn is set once an arc of main has filled.
	worn bool
	// stuck lists the nodes of main at which spare is held up.
	stuck []int32
}

func newSearch(nodes []node) search {
	n := len(nodes)
	s := search{
		main: newTree(n), detour: newTree(n), ranks: make([]int64, n+1),
		open: [2][]uint8{make([]uint8, n+1), make([]uint8, n+1)}, detourOpen: make([]uint8, n+1),
	}
	for v := range nodes {
		s.open[nodes[v].side][v], s.detourOpen[v] = 1, 1
	}
	return s
}

// flipTree moves the nodes of a search that ran dry across the cut. No arc with room joins
// them to the rest of their side, and none has spare, so both rules hold for them afterwards.
func (k *keeper) flipTree() {
	other, lacking := k.side^1, int64(0)
	nodes, spare, open := k.nodes, k.spare, k.open[other&1]
	for _, e := range k.main.entries[:k.main.size] {
		v, n := tailOf(e), &nodes[tailOf(e)]
		lacking, spare[v] = lacking+spare[v], -spare[v]
		n.side, open[v] = other, 1
		if !n.listed {
			n.listed, k.sunk = true, append(k.sunk, v)
		}
	}
	k.value, k.main.size = k.value+lacking, 0
}
