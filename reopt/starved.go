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
