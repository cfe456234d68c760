package nodesplit

import "slices"

// ArcsOf returns the arcs that are shut while a component is stopped, which a node can be only if it is Unreliable or Limited.
// The slice is the network's own.
func (n *Network) ArcsOf(component int) []int32 {
	return n.dependents[n.first[component]:n.first[component+1]]
}

// EdgeFlows turns the flows on the arcs into the net flow on each edge, negative when it runs from To to From.
func (n *Network) EdgeFlows(flows []int64) []int64 {
	net := make([]int64, n.edges)
	for a, arc := range n.Arcs {
		switch i := int(arc.Component) - n.nodes; arc.Role {
		case Forward:
			net[i] += flows[a]
		case Backward:
			net[i] -= flows[a]
		default:
		}
	}
	return net
}

// Components returns the components behind some arcs, such as those of a cut, in order and once each.
func (n *Network) Components(arcs []int) []int {
	components := make([]int, len(arcs))
	for i, a := range arcs {
		components[i] = int(n.Arcs[a].Component)
	}
	slices.Sort(components)
	return slices.Compact(components)
}
