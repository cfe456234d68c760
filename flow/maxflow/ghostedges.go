package maxflow

import "github.com/availsim/availsim/internal/base/residual"

// ghostEdges is Theorem 3 of the dual-network paper. It saturates every edge, as if ghost edges
// carried off each node's imbalance, then lets the ghosts fail: reroute first, then drain. O(nm²).
func ghostEdges(net *residual.Network, s, t int32) {
	excess := make([]int64, net.Nodes())
	for _, a := range net.Forward {
		if net.Head[a] == s || net.Tail(a) == t {
			a = net.Mate[a]
		}
		excess[net.Tail(a)] -= net.Room[a]
		excess[net.Head[a]] += net.Room[a]
		net.Push(a, net.Room[a])
	}
	excess[s], excess[t] = 0, 0
	net.Balance(excess)
	net.Drain(excess, s, t)
}
