package nodesplit

import (
	"math"

	"github.com/availsim/availsim/internal/model"
)

// foldLeaves finds each plain supply or demand that hangs by one perfect edge from another node,
// as a generator does from its bus. It notes that host, and marks the edge as folded away.
func (n *Network) foldLeaves(canFall []bool, hosts []int, folded []bool) {
	s := n.Study
	degree := make([]int, len(s.Nodes))
	for i := range s.Edges {
		degree[s.Edges[i].From]++
		degree[s.Edges[i].To]++
	}
	isLeaf := func(v, host int, canSend, canTake bool) bool {
		node := &s.Nodes[v]
		return degree[v] == 1 && degree[host] > 1 && math.IsInf(node.Capacity, 1) && node.Storage == nil &&
			(canSend && node.Demand == 0 && node.Supply > 0 || canTake && node.Supply == 0 && node.Demand > 0)
	}
	for i := range s.Edges {
		switch e := &s.Edges[i]; {
		case !math.IsInf(e.Capacity, 1) || e.Profile != model.None || e.MinFlow > 0 || canFall[s.EdgeOwner(i)]:
		case isLeaf(e.From, e.To, true, !e.Directed):
			hosts[e.From], folded[i] = e.To, true
		case isLeaf(e.To, e.From, !e.Directed, true):
			hosts[e.To], folded[i] = e.From, true
		}
	}
}

// addLeaf puts a folded node's supply or demand on its host.
func (n *Network) addLeaf(v int, host place) {
	if node := &n.Study.Nodes[v]; node.Supply > 0 {
		n.add(Supply, model.Owner(v), source, host.entry, node.Supply, node.Profile).gates[0] = host.gate
	} else {
		n.add(Demand, model.Owner(v), host.exit, sink, node.Demand, node.Profile)
	}
}
