// Package nodesplit turns a network whose nodes can fail, or have a capacity, into a flow graph in which
// only edges do, and maps answers back.
//
// The graph has one source, which feeds every supply and store, and one sink, which every demand and
// store feeds. A node with a capacity becomes a pair: flow enters at its entry, crosses a joint
// that has the capacity, and leaves from its exit. So does an unreliable node with many edges, whose
// joint then fails for it. Any other joint would never bind, so the node stays whole, which halves
// the length of searches; when it stops, the edges that could bring flow to it are gated shut.
//
// The nodes and edges given to [Split] are its components. They are numbered from 0, the nodes first.
// The edges of the graph are called arcs, and come in the order of their components.
package nodesplit

import (
	"fmt"
	"slices"

	"github.com/availsim/availsim/flow"
)

// None stands for no component.
const None = -1

// mostGated is the most edges that a node may have and still be stopped by gating them.
const mostGated = 8

const (
	source = iota
	sink
)

// Node is a place where flow enters, leaves or passes.
type Node struct {
	Supply, Demand int64
	// Capacity is the most that may pass, its own supply and demand included. It counts only if Limited is set.
	Capacity int64
	Limited  bool
	// Unreliable says that the node may be stopped.
	Unreliable bool
	// Store gives it a Draw and a Fill arc, both of capacity 0 until the caller opens them.
	Store bool
}

// Role says what an arc stands for.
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

// Arc describes the graph's edge of the same index.
type Arc struct {
	Component int32
	// Gates are the unreliable nodes, or None, whose stopping shuts the arc too.
	Gates [2]int32
	Role  Role
}

// Network is a split network.
type Network struct {
	Graph flow.Graph
	Arcs  []Arc
	// NodeOf is the node behind each node of the graph, and None for the source and the sink.
	NodeOf []int32

	nodes, edges int
	// The arcs that depend on component c are dependents[first[c]:first[c+1]].
	first, dependents []int32
}

// place is where a node went, and the gate on the arcs that lead into it.
type place struct {
	entry, exit int
	gate        int32
}

// Split lays a network out, in linear time. It fails only if an edge names no node, or a bound is not valid.
func Split(nodes []Node, edges []flow.Edge) (*Network, error) {
	entering := make([]int32, len(nodes))
	for i, e := range edges {
		if min(e.From, e.To) < 0 || max(e.From, e.To) >= len(nodes) {
			return nil, fmt.Errorf("nodesplit: edge %d joins %d and %d, but there are %d nodes", i, e.From, e.To, len(nodes))
		}
		entering[e.To]++
		if e.Undirected {
			entering[e.From]++
		}
	}
	size := len(nodes) + len(edges)
	n := &Network{
		Graph: flow.Graph{Source: source, Sink: sink, Edges: make([]flow.Edge, 0, size)}, Arcs: make([]Arc, 0, size),
		NodeOf: []int32{source: None, sink: None}, nodes: len(nodes), edges: len(edges),
	}
	places := make([]place, len(nodes))
	for v, node := range nodes {
		places[v] = n.addNode(int32(v), node, node.Limited || node.Unreliable && entering[v] > mostGated)
	}
	for i, e := range edges {
		if e.Min > 0 && e.Undirected {
			return nil, fmt.Errorf("nodesplit: edge %d is undirected and so cannot have a minimum", i)
		}
		n.addEdge(int32(len(nodes)+i), e, places[e.From], places[e.To])
	}
	n.Graph.Nodes = len(n.NodeOf)
	n.indexDependents()
	return n, n.Graph.Validate()
}

func (n *Network) add(role Role, component int32, from, to int, capacity int64) *Arc {
	n.Arcs = append(n.Arcs, Arc{Component: component, Gates: [2]int32{None, None}, Role: role})
	n.Graph.Edges = append(n.Graph.Edges, flow.Edge{From: from, To: to, Capacity: capacity})
	return &n.Arcs[len(n.Arcs)-1]
}

func (n *Network) addNode(v int32, node Node, paired bool) place {
	p := place{entry: len(n.NodeOf), exit: len(n.NodeOf), gate: None}
	n.NodeOf = append(n.NodeOf, v)
	if paired {
		p.exit, n.NodeOf = len(n.NodeOf), append(n.NodeOf, v)
		if !node.Limited {
			node.Capacity = flow.Unlimited
		}
		n.add(Joint, v, p.entry, p.exit, node.Capacity)
	} else if node.Unreliable {
		p.gate = v
	}
	if node.Supply != 0 {
		n.add(Supply, v, source, p.entry, node.Supply)
	}
	if node.Demand != 0 {
		n.add(Demand, v, p.exit, sink, node.Demand)
	}
	if node.Store {
		n.add(Draw, v, source, p.entry, 0)
		n.add(Fill, v, p.exit, sink, 0)
	}
	return p
}

func (n *Network) addEdge(c int32, e flow.Edge, from, to place) {
	forward := n.add(Forward, c, from.exit, to.entry, e.Capacity)
	forward.Gates[0] = to.gate
	switch added := &n.Graph.Edges[len(n.Arcs)-1]; {
	case !e.Undirected:
		added.Min = e.Min
	case from.entry == from.exit && to.entry == to.exit:
		forward.Gates[1], added.Undirected = from.gate, true
	default:
		// Flow both ways at once could be cancelled, so two arcs allow no more than a shared capacity does.
		n.add(Backward, c, to.exit, from.entry, e.Capacity).Gates[0] = from.gate
	}
}

func (n *Network) indexDependents() {
	each := func(visit func(c, a int32)) {
		for a, arc := range n.Arcs {
			for i, c := range [3]int32{arc.Component, arc.Gates[0], arc.Gates[1]} {
				if c != None && (i < 2 || c != arc.Gates[0]) {
					visit(c, int32(a))
				}
			}
		}
	}
	components := n.nodes + n.edges
	n.first = make([]int32, components+1)
	each(func(c, _ int32) { n.first[c+1]++ })
	for c := range components {
		n.first[c+1] += n.first[c]
	}
	n.dependents = make([]int32, n.first[components])
	next := slices.Clone(n.first)
	each(func(c, a int32) { n.dependents[next[c]], next[c] = a, next[c]+1 })
}
