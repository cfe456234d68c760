// Package scaled gives a study's split network its capacities, as exact integers, in any state of shares and profiles.
package scaled

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/nodesplit"
)

// Arc says where the capacity of the graph's edge with the same index comes from.
type Arc struct {
	// rating is in the study's unit until the scale is chosen, then in integer units. It is never +Inf, so 0 times it is 0.
	rating float64
	Owner  model.Owner
	// share, gates and factor index a State.
	share, factor int32
	gates         [2]int32
	Role          nodesplit.Role
}

// State is all that capacities depend on. Each slice ends in a constant 1, for arcs that depend on nothing.
type State struct {
	// Shares has one entry per component.
	Shares []float64
	// Factors has two entries per profile: for supplies and edges, then for demands.
	Factors []float64
}

// Network is a study as a flow graph.
type Network struct {
	Study *model.Study
	// The graph has the capacities of the intact network with every profile at its peak and every store closed.
	*nodesplit.Network
	Arcs  []Arc
	Scale Scale
	// Limit is above any flow that can be needed. It stands in for every larger capacity.
	Limit int64
	// Unbounded lists the arcs of a path of unlimited capacity from supply to demand, if there is one.
	Unbounded []int

	// rounded is set if the scale, chosen for the flow largest, has too few places for some value.
	rounded  bool
	largest  float64
	byFactor [][]int32
}

// Question is what a static question adds to a study. A simulation has none.
type Question struct {
	// Paired lists nodes that get a joint, whether they need one or not.
	Paired []model.Owner
	// The scale is chosen so that these are exact too.
	Flows, Chokes []float64
}

// New lays out a study.
func New(s *model.Study, q Question) (*Network, error) {
	n := &Network{Study: s}
	if err := n.layOut(q.Paired); err != nil {
		return nil, err
	}
	if err := n.chooseScale(q); err != nil {
		return nil, err
	}
	n.Graph = *n.GraphIn(n.Intact())
	return n, nil
}

// GraphIn returns the graph in a state, with every store closed.
func (n *Network) GraphIn(state *State) *flow.Graph {
	g := n.Graph
	g.Edges = slices.Clone(g.Edges)
	for a := range n.Arcs {
		if role := n.Arcs[a].Role; role != nodesplit.Draw && role != nodesplit.Fill {
			g.Edges[a].Capacity, g.Edges[a].Min = n.Capacity(int32(a), state), n.Minimum(int32(a), state)
		}
	}
	return &g
}

// Intact returns the state in which nothing has failed and every profile is at its peak.
func (n *Network) Intact() *State {
	state := &State{Shares: append(n.Study.IntactShares(), 1)}
	for _, p := range n.Study.Profiles {
		peak := p.Peak()
		state.Factors = append(state.Factors, peak, peak)
	}
	state.Factors = append(state.Factors, 1)
	return state
}

// Capacity returns an arc's capacity in a state.
func (n *Network) Capacity(a int32, state *State) int64 {
	arc, shares := &n.Arcs[a], state.Shares
	if shares[arc.gates[0]] == 0 || shares[arc.gates[1]] == 0 {
		return 0
	}
	switch units := arc.rating * shares[arc.share] * state.Factors[arc.factor]; {
	case units >= float64(n.Limit):
		return n.Limit
	case arc.Role == nodesplit.Demand:
		return int64(roundDown(units))
	default:
		return int64(roundUp(units))
	}
}

// Minimum returns what an arc must carry in a state.
func (n *Network) Minimum(a int32, state *State) int64 {
	arc := &n.Arcs[a]
	if arc.Role != nodesplit.Forward || state.Shares[arc.Owner] == 0 {
		return 0
	}
	return int64(roundDown(n.Scale.Up(n.Study.Edges[arc.Owner-n.Study.EdgeOwner(0)].MinFlow)))
}

// Wanted returns the units that a Demand arc asks for in a state, failed or not. It is not cut to Limit.
func (n *Network) Wanted(a int32, factors []float64) float64 {
	return roundDown(n.Arcs[a].rating * factors[n.Arcs[a].factor])
}

// AddWanted is Wanted for many values of the arc's factor at once. It adds to each total.
func (n *Network) AddWanted(a int32, factors, totals []float64) {
	rating := n.Arcs[a].rating
	for i, factor := range factors[:len(totals)] {
		totals[i] += roundDown(rating * factor)
	}
}

// Rating returns an arc's capacity under some factors with nothing failed, not cut to Limit.
func (n *Network) Rating(a int32, factors []float64) float64 {
	return min(n.Arcs[a].rating*factors[n.Arcs[a].factor], unrated)
}

// FactorOf returns which of a state's factors an arc follows.
func (n *Network) FactorOf(a int32) int { return int(n.Arcs[a].factor) }

// OfComponent returns the arcs whose bounds depend on a component's share.
func (n *Network) OfComponent(c model.Owner) []int32 { return n.ArcsOf(int(c)) }

// SoleArc returns a component's only arc, if it has just one and nothing else bears on that one's capacity.
func (n *Network) SoleArc(c model.Owner) (a int32, found bool) {
	arcs := n.OfComponent(c)
	if len(arcs) != 1 {
		return 0, false
	}
	arc, isFree := &n.Arcs[arcs[0]], func(gate int32) bool { return gate == int32(c) || int(gate) == n.Study.Components() }
	return arcs[0], arc.share == int32(c) && isFree(arc.gates[0]) && isFree(arc.gates[1]) && int(arc.factor) == 2*len(n.Study.Profiles)
}

// OfFactor returns the arcs whose capacity depends on one of a state's factors.
func (n *Network) OfFactor(factor int) []int32 { return n.byFactor[factor] }

// BoundlessSupplies lists the supply arcs that have the capacity Limit in every state.
func (n *Network) BoundlessSupplies() []int32 {
	varies := map[model.Owner]bool{}
	supplies := slices.DeleteFunc(slices.Clone(n.OfRole(nodesplit.Supply)), func(a int32) bool {
		return n.Graph.Edges[a].Capacity < n.Limit || int(n.Arcs[a].factor) < 2*len(n.Study.Profiles)
	})
	if len(supplies) > 0 {
		n.Study.EachShare(func(c model.Owner, _ float64) {
			if c < n.Study.EdgeOwner(0) && n.Study.Nodes[c].Supply > 0 {
				varies[c] = true
			}
		})
	}
	return slices.DeleteFunc(supplies, func(a int32) bool { return varies[n.Arcs[a].Owner] })
}

// OpenArcs marks the directed edges that have the capacity Limit in every state.
func (n *Network) OpenArcs() []bool {
	varies := make([]bool, n.Study.Components()+1)
	n.Study.EachShare(func(c model.Owner, _ float64) { varies[c] = true })
	open := make([]bool, len(n.Arcs))
	for a, arc := range n.Arcs {
		isFixed := !varies[arc.share] && !varies[arc.gates[0]] && !varies[arc.gates[1]] && int(arc.factor) == 2*len(n.Study.Profiles)
		open[a] = isFixed && arc.Role == nodesplit.Forward && !n.Graph.Edges[a].Undirected && arc.rating >= float64(n.Limit)
	}
	return open
}

// OfRole returns the arcs with a role, in the order of their owners.
func (n *Network) OfRole(role nodesplit.Role) []int32 {
	var arcs []int32
	for a := range n.Arcs {
		if n.Arcs[a].Role == role {
			arcs = append(arcs, int32(a))
		}
	}
	return arcs
}
