package reopt

import "slices"

// Starved appends the nodes on the sink's side of every minimum cut, other than the sink: those at which more supply would
// raise a maximum flow. The set is unique, whichever flow the solver holds; its order is not. The cost is about its size.
// It is for a problem with no minimums.
func (s *Solver) Starved(nodes []int) []int {
	s.Value()
	k, first := s.optimum, len(nodes)
	open, kept := k.open[sinkSide], k.sunk[:0]
	for _, v := range k.sunk {
		n := &k.nodes[v]
		n.listed = n.side == sinkSide
		if n.listed {
			kept = append(kept, v)
			if k.spare[v] > 0 {
				open[v], nodes = 0, append(nodes, int(v))
			}
		}
	}
	k.sunk = kept
	for i := first; i < len(nodes); i++ {
		for _, lead := range k.leads[inward][nodes[i]] {
			if feeder := tailOf(lead); open[feeder] == 1 {
				open[feeder], nodes = 0, append(nodes, int(feeder))
			}
		}
	}
	for _, v := range nodes[first:] {
		open[v] = 1
	}
	return nodes[:first+len(slices.DeleteFunc(nodes[first:], func(v int) bool { return v >= k.graphNodes() }))]
}

// StarvedWith appends the starved nodes that a node is joined to through others, by edges with some capacity: itself first,
// and none if it is not starved. The amortised cost is about the number of their edges, however many others are starved.
// It is for a problem with no minimums.
func (s *Solver) StarvedWith(node int, nodes []int) []int {
	s.Value()
	k, v, first := s.optimum, int32(node), len(nodes)
	for k.nodes[v].side == sinkSide && !k.nodes[v].terminal {
		nodes = k.joinedOnSinkSide(v, nodes[:first])
		if k.releaseSated(nodes[first:]) == 0 {
			return nodes[:first+len(slices.DeleteFunc(nodes[first:], func(v int) bool { return v >= k.graphNodes() }))]
		}
	}
	return nodes[:first]
}

// joinedOnSinkSide appends the nodes that a root reaches within the sink's side, along arcs with room either way. It leaves them closed.
func (k *keeper) joinedOnSinkSide(root int32, nodes []int) []int {
	open, i := k.open[sinkSide], len(nodes)
	open[root], nodes = 0, append(nodes, int(root))
	for ; i < len(nodes); i++ {
		for _, leads := range k.leads {
			for _, lead := range leads[nodes[i]] {
				if v := tailOf(lead); open[v] == 1 {
					open[v], nodes = 0, append(nodes, int(v))
				}
			}
		}
	}
	return nodes
}

// releaseSated takes what joinedOnSinkSide has found. It opens the nodes that can reach a deficit, moves the others
// to the source's side, and counts those. They have no deficit and no arc with room to the sink's side, so both rules still hold.
func (k *keeper) releaseSated(joined []int) (released int) {
	open, starved := k.open[sinkSide], k.main.entries[:0]
	for _, v := range joined {
		if k.spare[v] > 0 {
			open[v], starved = 1, append(starved, int32(v))
		}
	}
	for i := 0; i < len(starved) && len(starved) < len(joined); i++ {
		for _, lead := range k.leads[inward][starved[i]] {
			if feeder := tailOf(lead); lead != k.nowhere && open[feeder] == 0 {
				open[feeder], starved = 1, append(starved, feeder)
			}
		}
	}
	for _, v := range joined {
		if open[v] == 0 {
			k.nodes[v].side, k.open[sourceSide][v] = sourceSide, 1
		}
	}
	return len(joined) - len(starved)
}
