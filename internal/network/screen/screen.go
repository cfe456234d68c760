// Package screen proves that supply alone meets all demand at a step of the profiles, without solving that step.
//
// The network is cut into subnetworks, each of which must serve itself. Demand is met exactly when no cut has less capacity
// than the demand. A subnetwork has a few hubs, which are nodes that much can pass, and each of its cuts is of one of two kinds.
//
//   - With some hub on the sink's side, its capacity is at least the demand plus the step's headroom, less the most that
//     each failed component could have carried. That is one comparison, and headroom is found once for all replications.
//     Where it is too coarse, a solver that serves many steps finds what the failures really take from a family of cuts.
//   - With every hub on the source's side, it is enough that all demand is met when the hubs have unlimited supply. That leaves so
//     much slack that it holds for a whole cell of like steps at their worst, and needs a solve only after a failure.
//
// Failing that, the cell at its worst may be met with no help from the hubs. A proof is never wrong, so whether one is found,
// which depends on what was asked before, changes no result. The caller solves the steps that are not proved, so a system
// that is often short gains little. Stores play no part.
package screen

import (
	"iter"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/nodesplit"
)

const none = -1

// Steps are the settings that the profiles go through, numbered from 0.
type Steps interface {
	Len() int
	// Column yields a profile's value at every step, in runs that each come with their first step.
	Column(profile int) iter.Seq2[int, []float64]
}

// Screen is what the proofs of all replications have in common. It never changes.
type Screen struct {
	net         *scaled.Network
	steps       Steps
	peak        []float64 // the highest of each factor
	subnetworks []*subnetwork
	// These have an entry per component: a share of 1, whether it can have one between 0 and 1, and where it is.
	fullShares []float64
	partial    []bool
	homes      []home
}

// home is a component's subnetwork, or none, and its place among the members there.
type home struct{ subnetwork, place int32 }

// New prepares the proofs for a study with no minimums, in which every demand is finite.
func New(net *scaled.Network, steps Steps) (s *Screen, err error) {
	size := net.Study.Components() + 1
	s = &Screen{
		net: net, steps: steps, peak: net.Intact().Factors,
		fullShares: slices.Repeat([]float64{1}, size), partial: make([]bool, size), homes: slices.Repeat([]home{{subnetwork: none}}, size),
	}
	net.Study.EachShare(func(c model.Owner, share float64) { s.partial[c] = s.partial[c] || share > 0 })
	subnetworkOf, count := partition(net, &scaled.State{Shares: s.fullShares, Factors: s.peak})
	for range count {
		s.subnetworks = append(s.subnetworks, &subnetwork{Screen: s, varying: make([][]int32, len(s.peak))})
	}
	for a, e := range net.Graph.Edges {
		from, to, role := net.NodeOf[e.From], net.NodeOf[e.To], net.Arcs[a].Role
		if from == nodesplit.None || to == nodesplit.None {
			from, to = max(from, to), max(from, to)
		}
		if i := subnetworkOf[from]; i != none && i == subnetworkOf[to] && role != nodesplit.Draw && role != nodesplit.Fill {
			s.subnetworks[i].arcs = append(s.subnetworks[i].arcs, int32(a))
		}
	}
	for i, n := range s.subnetworks {
		g := n.layOut()
		n.addCells()
		n.addHubs(g)
		n.addMembers(g, int32(i))
		n.pattern, err = solver.New(g, solver.MaxFlow)
		if err != nil {
			return nil, err
		}
		n.addFamilies(g)
	}
	return s, nil
}
