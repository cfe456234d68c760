package reopt

import "slices"

// Starved appends the nodes on the sink's side of every minimum cut, other than the sink: those at which more supply would
// raise a maximum flow. The set is unique, whichever flow the solver holds; its order is not. The cost is about its size.
// It is for a problem with no minimums.
func (s *Solver) Starved(nodes []int) []int {
	s.Value()
	k, first := s.optimum, len(nodes)
	k.nextStamp()
	marks, kept := k.marks[sinkSide], k.sunk[:0]
	for _, v := range k.sunk {
		n := &k.nodes[v]
		if n.listed = n.side == sinkSide; n.listed {
			if kept = append(kept, v); k.spare[v] > 0 {
				marks[v], nodes = k.stamp, append(nodes, int(v))
			}
		}
	}
	k.sunk = kept
	for i := first; i < len(nodes); i++ {
		for _, lead := range k.leads[inward][nodes[i]] {
			if feeder := tailOf(lead); marks[feeder] < k.stamp {
				marks[feeder], nodes = k.stamp, append(nodes, int(feeder))
			}
		}
	}
	return nodes[:first+len(slices.DeleteFunc(nodes[first:], func(v int) bool { return v >= k.graphNodes() }))]
}
