package residual

import (
	"slices"

	"github.com/availsim/availsim/flow"
)

// Crossed returns the proof that some edge's minimum is above its capacity, or nil.
func Crossed(g *flow.Graph) error {
	var crossed []int
	for i, e := range g.Edges {
		if e.Min > e.Capacity {
			crossed = append(crossed, i)
		}
	}
	if crossed == nil {
		return nil
	}
	return &flow.InfeasibleError{Edges: crossed}
}

// Trapped returns the proof that the marked nodes cannot pass on what they must take in.
func Trapped(marked []bool) error {
	var nodes []int
	for v, in := range marked {
		if in {
			nodes = append(nodes, v)
		}
	}
	return &flow.InfeasibleError{Nodes: nodes}
}

// UnlimitedPath returns the edges of a shortest path of unlimited capacity, or nil.
func UnlimitedPath(g *flow.Graph, from, to int) []int {
	var links []Link
	var edgeOfLink []int
	for i, e := range g.Edges {
		if e.Capacity == flow.Unlimited {
			low, high := Range(flow.Edge{Capacity: 1, Undirected: e.Undirected}, 1)
			links = append(links, Link{From: int32(e.From), To: int32(e.To), Low: low, High: high})
			edgeOfLink = append(edgeOfLink, i)
		}
	}
	n := New(g.Nodes, links)
	tree := NewTree(n)
	if !tree.Grow(1, int32(to), int32(from)) {
		return nil
	}
	edgeOfArc := make([]int, len(n.Head))
	for i, a := range n.Forward {
		edgeOfArc[a], edgeOfArc[n.Mate[a]] = edgeOfLink[i], edgeOfLink[i]
	}
	var path []int
	for _, a := range slices.Backward(n.PathTo(int32(to), tree.Via, nil)) {
		path = append(path, edgeOfArc[a])
	}
	return path
}
