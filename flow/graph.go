// Package flow describes single-commodity flow problems and checks their answers.
//
// A flow gives each edge an amount between its Min and its Capacity, such that what enters
// a node leaves it again, except at the source and the sink. Its value is what the sink keeps.
// Amounts are integers, so answers are exact; scale decimals before building a [Graph].
//
// Package maxflow solves a problem once. Package reopt keeps it solved as bounds change.
package flow

import (
	"errors"
	"fmt"
	"math"
)

// Unlimited is the capacity of an edge that never binds.
const Unlimited int64 = math.MaxInt64

// Edge joins two nodes. Parallel edges, opposed edges and self loops are legal.
type Edge struct {
	From, To int
	// Min is the least that a directed edge must carry. Above Capacity it makes the problem infeasible.
	Min      int64
	Capacity int64
	// Undirected shares Capacity between both directions. A negative flow then runs from To to From.
	Undirected bool
}

// Graph is a flow problem on the nodes 0 to Nodes-1. An edge is known by its index in Edges.
type Graph struct {
	Nodes        int
	Source, Sink int
	Edges        []Edge
}

// Solution is a flow with the cut that proves it optimal. Value is unique; the rest need not be.
type Solution struct {
	Value int64
	// Flows holds one amount per edge.
	Flows []int64
	// SourceSide marks the nodes on the source's side of the cut.
	SourceSide []bool
}

// Ceiling returns the bound below which an optimal value plus the sum of all Min must stay
// for 64-bit arithmetic to be safe. Larger capacities are legal and act as Unlimited.
func (g *Graph) Ceiling() int64 {
	return 1 << 61 / int64(len(g.Edges)+1)
}

// Validate reports the first way in which g is not a flow problem.
func (g *Graph) Validate() error {
	isNode := func(v int) bool { return 0 <= v && v < g.Nodes }
	switch {
	case !isNode(g.Source) || !isNode(g.Sink):
		return fmt.Errorf("flow: source %d and sink %d must be among the %d nodes", g.Source, g.Sink, g.Nodes)
	case g.Source == g.Sink:
		return errors.New("flow: the source is also the sink")
	case g.Nodes+len(g.Edges) > math.MaxInt32/4:
		return errors.New("flow: too many nodes and edges for 32-bit indices")
	}
	room := g.Ceiling()
	for i, e := range g.Edges {
		switch {
		case !isNode(e.From) || !isNode(e.To):
			return fmt.Errorf("flow: edge %d joins %d and %d, but there are %d nodes", i, e.From, e.To, g.Nodes)
		case e.Min < 0 || e.Capacity < 0:
			return fmt.Errorf("flow: edge %d has a negative bound", i)
		case e.Min > 0 && e.Undirected:
			return fmt.Errorf("flow: edge %d is undirected and so cannot have a minimum", i)
		case e.Min >= room:
			return ErrOverflow
		}
		room -= e.Min
	}
	return nil
}

// Cut returns the edges that could carry flow out of the marked nodes.
// Given the SourceSide of a maximum flow, they are the bottleneck.
func (g *Graph) Cut(marked []bool) []int {
	var cut []int
	for i, e := range g.Edges {
		if e.Capacity > 0 && marked[e.From] != marked[e.To] && (marked[e.From] || e.Undirected) {
			cut = append(cut, i)
		}
	}
	return cut
}
