package residual

import "github.com/availsim/availsim/flow"

// Balance sends positive excess to negative excess until no path with room is left,
// and returns the amount sent. This is a maximum flow in the dual network.
func (n *Network) Balance(excess []int64) int64 {
	// A round fills a deficit along one path only. If many are needed, pushing takes over.
	const leastRounds, leastArcs = 20, 1 << 23
	left := leastRounds + leastArcs/(len(n.Head)+1)
	sent := n.balance(excess, func(_, _ int) bool { left--; return left == 0 })
	if left == 0 {
		sent += n.balanceByPushes(excess)
	}
	return sent
}

// BalanceInBulk is Balance cut off once a round serves no more deficits than there are nodes
// with excess. From then on, it costs less to search outward from each deficit.
func (n *Network) BalanceInBulk(excess []int64) {
	n.balance(excess, func(served, roots int) bool { return served <= roots })
}

// balance works in rounds of linear time. Each grows shortest paths from all excess at once,
// and serves every deficit that they reach.
func (n *Network) balance(excess []int64, enough func(served, roots int) bool) (sent int64) {
	tree := NewTree(n)
	wanted := make([]int64, n.Nodes())
	var roots []int32
	for v, e := range excess {
		if e > 0 {
			roots = append(roots, int32(v))
		}
	}
	for {
		tree.Grow(1, None, roots...)
		branches := tree.Order[len(roots):]
		for _, v := range branches {
			wanted[v] = -excess[v]
		}
		for i := len(branches) - 1; i >= 0; i-- {
			v := branches[i]
			wanted[v] = min(wanted[v], n.Room[tree.Via[v]])
			if parent := n.Tail(tree.Via[v]); tree.Depth[parent] > 0 {
				wanted[parent] += wanted[v]
			}
		}
		before, served := sent, 0
		for _, v := range branches {
			parent := n.Tail(tree.Via[v])
			amount := min(wanted[v], excess[parent])
			if amount <= 0 {
				continue
			}
			if excess[v] < 0 {
				served++
			}
			n.Push(tree.Via[v], amount)
			excess[parent] -= amount
			excess[v] += amount
			if tree.Depth[parent] == 0 {
				sent += amount
			}
		}
		roots = withExcess(roots, excess)
		if sent == before || enough(served, len(roots)) {
			return sent
		}
	}
}

func withExcess(nodes []int32, excess []int64) []int32 {
	kept := nodes[:0]
	for _, v := range nodes {
		if excess[v] > 0 {
			kept = append(kept, v)
		}
	}
	return kept
}

// Drain returns all excess to the source and takes all deficit from the sink, leaving the
// entries of those two meaningless. No excess may be able to reach a deficit.
func (n *Network) Drain(excess []int64, source, sink int32) {
	// A round serves many deficits from one root, but only one excess per deficit. So this half runs in the mirror.
	n.mirror(excess)
	excess[source], excess[sink] = flow.Unlimited/2, 0
	n.Balance(excess)
	n.mirror(excess)
	excess[source], excess[sink] = 0, flow.Unlimited/2
	n.Balance(excess)
}

// mirror reverses every arc, and turns excess into deficit.
func (n *Network) mirror(excess []int64) {
	for _, a := range n.Forward {
		n.Room[a], n.Room[n.Mate[a]] = n.Room[n.Mate[a]], n.Room[a]
	}
	for v := range excess {
		excess[v] = -excess[v]
	}
}
