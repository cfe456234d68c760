package screen

import (
	"math"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/nodesplit"
)

// member is a component within a subnetwork.
type member struct {
	edges []int32
	// carried bounds the flow that passes it on the way to the demands and the hubs.
	carried int64
	// rated is the sum of the capacities that a partial share scales.
	rated     float64
	hasDemand bool
}

// loss bounds what the headroom loses when the member has a share. Each edge may be rounded by a unit, before and after.
func (m *member) loss(share float64) int64 {
	switch share {
	case 1:
		return 0
	case 0:
		return m.carried
	}
	return int64(min(float64(m.carried), m.rated*(1-share)*(1+1e-12)+float64(2*len(m.edges))))
}

// addMembers finds the members, and what each could carry.
func (n *subnetwork) addMembers(g *flow.Graph, id int32) {
	open := solver.CopyGraph(g)
	for edge := len(n.arcs); edge < len(open.Edges); edge++ {
		open.Edges[edge].Capacity = n.unlimited()
	}
	bounds := newFlowBounds(open)
	for edge, a := range n.arcs {
		split := n.net.Network.Arcs[a]
		for _, c := range [3]int32{split.Component, split.Gates[0], split.Gates[1]} {
			if c == nodesplit.None {
				continue
			}
			if n.homes[c].subnetwork == none {
				n.homes[c], n.members = home{id, int32(len(n.members))}, append(n.members, member{})
			}
			m := &n.members[n.homes[c].place]
			m.edges, m.carried = append(m.edges, int32(edge)), min(m.carried+bounds.most(edge), 2*n.unlimited())
			if c == split.Component {
				m.rated, m.hasDemand = m.rated+n.scalable(a), m.hasDemand || split.Role == nodesplit.Demand
			}
		}
	}
	// All that a stopped node takes passes the place where its own arc begins or ends, so its gates must not count it again.
	for edge, a := range n.arcs {
		if e := g.Edges[edge]; n.net.Arcs[a].Role == nodesplit.Supply {
			m := &n.members[n.homes[n.net.Arcs[a].Owner].place]
			m.carried = min(m.carried, bounds.through(e.To))
		}
	}
}

// scalable bounds what a share of 0 would take from an arc, such that a partial share takes no more than its part of that.
// An unlimited capacity may fall at once to a finite one.
func (n *subnetwork) scalable(a int32) float64 {
	if rating := n.net.Rating(a, n.peak); rating < float64(n.net.Limit) {
		return rating
	}
	return math.Inf(1)
}
