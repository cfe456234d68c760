// Package nodesplit lays a study's network out as a flow graph in integers, and maps answers back.
//
// The graph has one source, which feeds every supply and store, and one sink, which every demand and
// store feeds. A node with a capacity becomes a pair: flow enters at its entry, crosses a joint
// that has the capacity, and leaves from its exit. So does an unreliable node with many edges, whose
// joint then fails for it. Any other joint would never bind, so the node stays whole, which halves
// the length of searches; when it stops, the edges that could bring flow to it are gated shut.
package scaled

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/input/model"
)

// mostGated is the most edges that a node may have and still be stopped by gating them.
const mostGated = 8

// Role says what an arc of the graph stands for.
type Role uint8

// An undirected edge at a pair is two arcs, Forward and Backward, which fail together.
const (
	Forward Role = iota
	Backward
	Joint
	Supply
	Demand
	Draw
	Fill
)

// Arc says where the capacity of the graph's edge with the same index comes from.
type Arc struct {
	// rating is in the study's unit until the scale is chosen, then in integer units. It is never +Inf, so 0 times it is 0.
	rating float64
	Owner  model.Owner
	// share, gates and factor index a State.
	share, factor int32
	gates         [2]int32
	Role          Role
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
	// Graph has the capacities of the intact network with every profile at its peak and every store closed.
	Graph flow.Graph
	Arcs  []Arc
	Scale Scale
	// Limit is above any flow that can be needed. It stands in for every larger capacity.
	Limit int64
	// Unbounded lists the arcs of a path of unlimited capacity from supply to demand, if there is one.
	Unbounded []int
	// NodeOf is the study's node for each node of the graph, and None for the terminals.
	NodeOf []int32

	// rounded is set if the scale, chosen for the flow largest, has too few places for some value.
	rounded bool
	largest float64
	// The arcs that depend on component c are dependents[first[c]:first[c+1]].
	first, dependents []int32
	byFactor          [][]int32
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
	n.layOut(q.Paired)
	n.indexDependents()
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
		if role := n.Arcs[a].Role; role != Draw && role != Fill {
			g.Edges[a].Capacity, g.Edges[a].Min = n.Capacity(int32(a), state), n.Minimum(int32(a), state)
		}
	}
	return &g
}

// Intact returns the state in which nothing has failed and every profile is at its peak.
func (n *Network) Intact() *State {
	state := &State{Shares: append(n.Study.IntactShares(), 1)}
	for _, p := range n.Study.Profiles {
		peak := slices.Max(p.Values)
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
	case arc.Role == Demand:
		return int64(roundDown(units))
	default:
		return int64(roundUp(units))
	}
}

// Minimum returns what an arc must carry in a state.
func (n *Network) Minimum(a int32, state *State) int64 {
	arc := &n.Arcs[a]
	if arc.Role != Forward || state.Shares[arc.Owner] == 0 {
		return 0
	}
	return int64(roundDown(n.Scale.Up(n.Study.Edges[arc.Owner-n.Study.EdgeOwner(0)].MinFlow)))
}

// Wanted returns the units that a Demand arc asks for in a state, failed or not. It is not cut to Limit.
func (n *Network) Wanted(a int32, factors []float64) float64 {
	return roundDown(n.Arcs[a].rating * factors[n.Arcs[a].factor])
}

// OfComponent returns the arcs whose bounds depend on a component's share.
func (n *Network) OfComponent(c model.Owner) []int32 { return n.dependents[n.first[c]:n.first[c+1]] }

// OfFactor returns the arcs whose capacity depends on one of a state's factors.
func (n *Network) OfFactor(factor int) []int32 { return n.byFactor[factor] }

// OfRole returns the arcs with a role, in the order of their owners.
func (n *Network) OfRole(role Role) []int32 {
	var arcs []int32
	for a := range n.Arcs {
		if n.Arcs[a].Role == role {
			arcs = append(arcs, int32(a))
		}
	}
	return arcs
}

func (n *Network) indexDependents() {
	constant := int32(n.Study.Components())
	each := func(visit func(c, a int32)) {
		for a, arc := range n.Arcs {
			for i, c := range [3]int32{arc.share, arc.gates[0], arc.gates[1]} {
				if c != constant && (i < 2 || c != arc.gates[0]) {
					visit(c, int32(a))
				}
			}
		}
	}
	n.first = make([]int32, constant+1)
	each(func(c, _ int32) { n.first[c+1]++ })
	for c := range constant {
		n.first[c+1] += n.first[c]
	}
	n.dependents = make([]int32, n.first[constant])
	next := slices.Clone(n.first)
	each(func(c, a int32) { n.dependents[next[c]], next[c] = a, next[c]+1 })

	n.byFactor = make([][]int32, 2*len(n.Study.Profiles)+1)
	for a, arc := range n.Arcs {
		if int(arc.factor) < 2*len(n.Study.Profiles) {
			n.byFactor[arc.factor] = append(n.byFactor[arc.factor], int32(a))
		}
	}
}
