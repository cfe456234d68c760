package reopt

// Starved appends the nodes on the sink's side of every minimum cut, other than the sink: those at which more supply would
// raise a maximum flow. The set is unique, whichever flow the solver holds; its order is not. The cost is about its size.
// It is for a problem with no minimums.
func (s *Solver) Starved(nodes []int) []int {
	s.Value()
	k, first := s.optimum, len(nodes)
	k.nextNumber()
	marks, kept := k.marks[sinkSide], k.sunk[:0]
	for _, v := range k.sunk {
		n := &k.nodes[v]
		if n.listed = n.side == sinkSide; n.listed {
			if kept = append(kept, v); n.spare > 0 {
				marks[v], nodes = k.number, append(nodes, int(v))
			}
		}
	}
	k.sunk = kept
	for i := first; i < len(nodes); i++ {
		n := &k.nodes[nodes[i]]
		for _, feeder := range k.leads[inward][n.first:n.end] {
			if marks[feeder] < k.number {
				marks[feeder], nodes = k.number, append(nodes, int(feeder))
			}
		}
	}
	return nodes
}
