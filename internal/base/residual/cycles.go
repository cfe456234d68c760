package residual

import "slices"

// CancelCycles removes flow that only goes round in circles, as far as the minimums allow.
// It changes no node's balance. The search is depth-first and never revisits a spent arc.
func CancelCycles(nodes int, links []Link, flows []int64) {
	// In this network an arc's room is the flow that could be taken off its link, so a
	// cycle of arcs with room is a cycle of needless flow.
	needless := make([]Link, len(links))
	for i, l := range links {
		needless[i] = Link{From: l.From, To: l.To, High: flows[i] - max(l.Low, 0)}
		if flows[i] < 0 {
			needless[i] = Link{From: l.To, To: l.From, High: -flows[i]}
		}
	}
	n := New(nodes, needless)
	n.spendCycles()
	for i, removed := range n.Flows(needless) {
		if flows[i] < 0 {
			removed = -removed
		}
		flows[i] -= removed
	}
}

func (n *Network) spendCycles() {
	current := slices.Clone(n.First)
	depth := slices.Repeat([]int32{None}, n.Nodes()) // a node's place on the path
	finished := make([]bool, n.Nodes())
	var path []int32
	for root := range int32(n.Nodes()) {
		for v := root; !finished[root]; {
			depth[v] = int32(len(path))
			switch a := current[v]; {
			case a == n.First[v+1]:
				finished[v] = true
				if last := len(path) - 1; last >= 0 {
					v, path = n.Tail(path[last]), path[:last]
				}
			case n.Room[a] == 0 || finished[n.Head[a]]:
				current[v]++
			case depth[n.Head[a]] == None:
				v, path = n.Head[a], append(path, a)
			default:
				v, path = n.Head[a], append(path, a)
				start := depth[v]
				n.Augment(path[start:])
				for _, spent := range path[start:] {
					n.Room[n.Mate[spent]], depth[n.Head[spent]] = 0, None
				}
				path = path[:start]
			}
		}
	}
}
