package scaled

import (
	"math"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/nodesplit"
)

const unrated = math.MaxFloat64

// layOut splits the network by its shape alone, then gives each arc its rating.
func (n *Network) layOut(paired []model.Owner) (err error) {
	s := n.Study
	nodes, edges := make([]nodesplit.Node, len(s.Nodes)), make([]flow.Edge, len(s.Edges))
	for v := range nodes {
		node := &s.Nodes[v]
		nodes[v] = nodesplit.Node{
			Supply: int64(math.Ceil(min(node.Supply, 1))), Demand: int64(math.Ceil(min(node.Demand, 1))),
			Limited: !math.IsInf(node.Capacity, 1), Store: node.Storage != nil,
		}
	}
	s.EachShare(func(c model.Owner, share float64) {
		if int(c) < len(nodes) && share == 0 {
			nodes[c].Unreliable = true
		}
	})
	for _, c := range paired {
		if int(c) < len(nodes) {
			nodes[c].Limited = true
		}
	}
	for i := range edges {
		edges[i] = flow.Edge{From: s.Edges[i].From, To: s.Edges[i].To, Undirected: !s.Edges[i].Directed}
	}
	if n.Network, err = nodesplit.Split(nodes, edges); err != nil {
		return err
	}
	n.Arcs, n.byFactor = make([]Arc, len(n.Network.Arcs)), make([][]int32, 2*len(s.Profiles)+1)
	for a, split := range n.Network.Arcs {
		n.Arcs[a] = n.rate(split)
		if factor := n.Arcs[a].factor; int(factor) < 2*len(s.Profiles) {
			n.byFactor[factor] = append(n.byFactor[factor], int32(a))
		}
	}
	return nil
}

func (n *Network) rate(split nodesplit.Arc) Arc {
	s, owner := n.Study, model.Owner(split.Component)
	constant := int32(s.Components())
	arc := Arc{Owner: owner, Role: split.Role, share: split.Component, gates: split.Gates, factor: int32(2 * len(s.Profiles))}
	for i, gate := range arc.gates {
		if gate == nodesplit.None {
			arc.gates[i] = constant
		}
	}
	rating, profile := s.Part(owner).Capacity, s.Part(owner).Profile
	switch split.Role {
	case nodesplit.Joint:
		profile = model.None
	case nodesplit.Supply:
		rating = s.Nodes[owner].Supply
	case nodesplit.Demand:
		rating = s.Nodes[owner].Demand
	case nodesplit.Draw, nodesplit.Fill:
		rating, profile = s.Nodes[owner].Storage.DrawRate, model.None
		if split.Role == nodesplit.Fill {
			rating = s.Nodes[owner].Storage.FillRate
		}
		// A store stops with its node, but a partial share leaves its rates alone.
		arc.share, arc.gates[0] = constant, arc.share
	default:
	}
	arc.rating = min(rating, unrated)
	if profile != model.None {
		arc.factor = int32(2 * profile)
		if split.Role == nodesplit.Demand {
			arc.factor++
		}
		if gain := s.Profiles[profile].Gain; gain != 1 && arc.rating != unrated {
			arc.rating = shortest(arc.rating * gain)
		}
	}
	return arc
}

// shortest takes the rounding error out of a product that stands for a short decimal.
func shortest(x float64) float64 {
	if short := quantity.Round(x, 12); math.Abs(short-x) <= x*noise {
		return short
	}
	return x
}
