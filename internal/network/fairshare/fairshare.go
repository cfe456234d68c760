// Package fairshare allocates the throughput to the demands, max-min fairly.
//
// A demand's level is its allocation over what it wants. Each priority class in turn gets all that it can; within a class
// the lowest level is as high as can be, then the next lowest, and so on. Under local sharing no demand gets less than its floor,
// which is its allocation with every edge between two regions cut. Allocations are unique, so they depend on the state alone.
//
// # Division
//
// A division finds them from scratch, by Fujishige's decomposition. All the demands in a set of nodes try the level that
// would use up its supply. If no flow allows that, the set splits at the minimum cut in the way: the demands behind it get
// less, the rest more, and each side is divided likewise. The sets that remain are the level sets. Flows are counted
// in fine units, which are the network's units cut by some bits, and rounded down; so levels that differ by about
// a fine unit for each demand may be taken for one.
//
// # The two allocators
//
// One divides again each deficit component that a change touches. It serves any study, and costs little while those are small.
// Where much of a mesh is always short they are large, and the incremental allocator, which keeps its flow and its level sets
// from one state to the next, is tens of times faster. But that needs every allocation to be linear in the level, which rules
// out floors, and demands that fail in part or exceed all supply; it needs few classes, and bits to spare for fine units; and
// a step of a profile, which changes every demand, moves all of its flow. Network.suitsIncremental makes the choice.
package fairshare

import (
	"math"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/nodesplit"
)

const (
	none = -1
	// fewestFineUnits is the least that a demand may be for the incremental allocator. It bounds the error of a level.
	fewestFineUnits = 1 << 26
)

// Allocator follows one state. It is not safe for concurrent use.
type Allocator interface {
	// Shortages lists the demands that are short now, in order. They are valid until the next call.
	Shortages() []Shortage
	// Changes lists, in order, just the demands whose shortages differ from those at its last call; before the first, none was short.
	// It costs as much as the allocator has had to work out again, however many are short. They are valid until the next call.
	Changes() []Shortage
}

// Network is a study's network made ready for allocation. It never changes.
type Network struct {
	net *scaled.Network
	// core is the pattern's, in which every demand has an edge of its own. Nodes and edges are numbered as there.
	pattern  *solver.Follower
	core     *flow.Graph
	edgesAt  [][]int32 // per node
	demandAt []int32   // per node, or none
	demands  []demand
	// isolated has every edge between two regions cut. It is nil unless sharing is local.
	isolated    *Network
	incremental bool
}

type demand struct{ arc, edge, node int32 }

// New prepares a network whose study has a rule of sharing.
func New(net *scaled.Network) (*Network, error) {
	n, err := newNetwork(net, nil)
	if err != nil {
		return nil, err
	}
	if net.Study.Sharing == model.Local {
		n.isolated, err = newNetwork(net, betweenRegions(net))
	}
	n.incremental = n.suitsIncremental()
	return n, err
}

func betweenRegions(net *scaled.Network) func(arc int32) bool {
	s := net.Study
	return func(arc int32) bool {
		edge := net.Arcs[arc].Owner - s.EdgeOwner(0)
		return edge >= 0 && s.Nodes[s.Edges[edge].From].Region != s.Nodes[s.Edges[edge].To].Region
	}
}

func newNetwork(net *scaled.Network, closed func(arc int32) bool) (*Network, error) {
	arcs := net.OfRole(nodesplit.Demand)
	pattern, err := solver.NewFollower(net, solver.MaxFlow, closed, arcs...)
	if err != nil {
		return nil, err
	}
	core, edges := pattern.Core(arcs)
	n := &Network{net: net, pattern: pattern, core: core, edgesAt: make([][]int32, core.Nodes), demandAt: slices.Repeat([]int32{none}, core.Nodes)}
	for i, arc := range arcs {
		node := core.Edges[edges[i]].From
		n.demandAt[node], n.demands = int32(i), append(n.demands, demand{arc, edges[i], int32(node)})
	}
	for i, e := range core.Edges {
		n.edgesAt[e.From] = append(n.edgesAt[e.From], int32(i))
		n.edgesAt[e.To] = append(n.edgesAt[e.To], int32(i))
	}
	return n, nil
}

// suitsIncremental reports whether the incremental allocator applies, is precise enough, and is likely to be the faster.
func (n *Network) suitsIncremental() bool {
	const manyStarved, mostClasses = 128, 16
	study, shift, peaks := n.net.Study, n.incrementalBits(), n.net.Intact().Factors
	suits := n.isolated == nil && shift >= 0 && len(n.demands) > 0 && len(study.Priorities()) <= mostClasses
	study.EachShare(func(c model.Owner, share float64) {
		failsInPart := share > 0 && c < study.EdgeOwner(0) && study.Nodes[c].Demand > 0
		suits = suits && !failsInPart
	})
	for _, d := range n.demands {
		wanted := n.net.Wanted(d.arc, peaks)
		suits = suits && wanted <= float64(n.net.Limit) && (wanted == 0 || math.Ldexp(wanted, shift) >= fewestFineUnits)
	}
	return suits && (len(study.Profiles) == 0 || len(n.pattern.Starved(nil)) >= manyStarved)
}

// NewAllocator returns an allocator that follows a state. Unless v is nil, its solvers are checked; for its answers, see [Check].
func (n *Network) NewAllocator(state *solver.State, v *solver.Verifier) Allocator {
	if n.incremental {
		return newIncremental(n, state, v)
	}
	return newByComponent(n, state, v)
}

// follow returns a solver for a state. The watcher hears the capacity of every edge now, and each that is set later.
func (n *Network) follow(state *solver.State, v *solver.Verifier, watcher func(edge int32, capacity int64)) *solver.Follower {
	for edge, e := range n.core.Edges {
		watcher(int32(edge), e.Capacity)
	}
	f := n.pattern.Fork(state, v)
	f.WatchCore(watcher)
	return f
}

// demandOn returns the demand that an edge is, or none.
func (n *Network) demandOn(edge int32) int32 {
	if i := n.demandAt[n.core.Edges[edge].From]; i != none && n.demands[i].edge == edge {
		return i
	}
	return none
}
