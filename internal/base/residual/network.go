// Package residual is the working form of a flow problem, shared by the static algorithms.
package residual

import (
	"slices"

	"github.com/availsim/availsim/flow"
)

// None stands for no arc or no node.
const None int32 = -1

// Link is an edge with the range of its flow and the flow that it starts with.
type Link struct {
	From, To        int32
	Low, High, Flow int64
}

// Links returns the edges of g with capacities cut to limit, each carrying its minimum.
func Links(g *flow.Graph, limit int64) []Link {
	links := make([]Link, len(g.Edges))
	for i, e := range g.Edges {
		low, high := Range(e, limit)
		links[i] = Link{From: int32(e.From), To: int32(e.To), Low: low, High: high, Flow: e.Min}
	}
	return links
}

// Range returns the least and the most that e may carry when capacities are cut to limit.
func Range(e flow.Edge, limit int64) (low, high int64) {
	high = min(e.Capacity, limit)
	if e.Undirected {
		return -high, high
	}
	return e.Min, high
}

// Network holds two opposed arcs per link. The arcs that leave v are First[v] to First[v+1]-1.
type Network struct {
	First []int32
	Head  []int32
	Mate  []int32
	// Room[a] >= 0 is how much more a can carry. Room[a]+Room[Mate[a]] is the width of the link's range.
	Room []int64
	// Forward is each link's arc from From to To.
	Forward []int32
}

// New lays out the links in O(nodes + links).
func New(nodes int, links []Link) *Network {
	arcs := 2 * len(links)
	n := &Network{
		First: make([]int32, nodes+1), Head: make([]int32, arcs), Mate: make([]int32, arcs),
		Room: make([]int64, arcs), Forward: make([]int32, len(links)),
	}
	for _, l := range links {
		n.First[l.From+1]++
		n.First[l.To+1]++
	}
	for v := range nodes {
		n.First[v+1] += n.First[v]
	}
	next := slices.Clone(n.First)
	for i, l := range links {
		a := next[l.From]
		next[l.From]++
		b := next[l.To]
		next[l.To]++
		n.Forward[i] = a
		n.Head[a], n.Mate[a], n.Room[a] = l.To, b, l.High-l.Flow
		n.Head[b], n.Mate[b], n.Room[b] = l.From, a, l.Flow-l.Low
	}
	return n
}

// Nodes returns the number of nodes.
func (n *Network) Nodes() int { return len(n.First) - 1 }

// Tail returns the node that a leaves.
func (n *Network) Tail(a int32) int32 { return n.Head[n.Mate[a]] }

// Push sends amount along a.
func (n *Network) Push(a int32, amount int64) {
	n.Room[a] -= amount
	n.Room[n.Mate[a]] += amount
}

// Augment sends as much as fits along the path, and returns that amount.
func (n *Network) Augment(path []int32) int64 {
	amount := flow.Unlimited
	for _, a := range path {
		amount = min(amount, n.Room[a])
	}
	for _, a := range path {
		n.Push(a, amount)
	}
	return amount
}

// Flows returns what the links carry. They must be the leading ones of those given to New.
func (n *Network) Flows(links []Link) []int64 {
	flows := make([]int64, len(links))
	for i, l := range links {
		flows[i] = l.High - n.Room[n.Forward[i]]
	}
	return flows
}

// Excess returns what each node takes in beyond what it passes on, at the links' starting flows.
func Excess(nodes int, links []Link) []int64 {
	excess := make([]int64, nodes)
	for _, l := range links {
		excess[l.From] -= l.Flow
		excess[l.To] += l.Flow
	}
	return excess
}

// Kept returns what node v of g takes in beyond what it passes on.
func Kept(g *flow.Graph, flows []int64, v int) (kept int64) {
	for i, e := range g.Edges {
		if e.To == v {
			kept += flows[i]
		}
		if e.From == v {
			kept -= flows[i]
		}
	}
	return kept
}
