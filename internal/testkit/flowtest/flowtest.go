// Package flowtest holds the generators and oracles that the tests of every flow solver share.
package flowtest

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/availsim/availsim/flow"
)

// Random returns a graph with loops, parallel, opposed and undirected edges, and edges into the source.
func Random(r *rand.Rand, nodes int, minimums bool) *flow.Graph {
	g := &flow.Graph{Nodes: nodes, Source: r.IntN(nodes)}
	g.Sink = (g.Source + 1 + r.IntN(nodes-1)) % nodes
	for range 1 + r.IntN(4*nodes) {
		e := flow.Edge{From: r.IntN(nodes), To: r.IntN(nodes), Capacity: Capacity(r), Undirected: r.IntN(4) == 0}
		if minimums && !e.Undirected && r.IntN(4) == 0 {
			e.Min = r.Int64N(4)
		}
		g.Edges = append(g.Edges, e)
	}
	return g
}

// Capacity returns a small capacity, or now and then 0 or Unlimited.
func Capacity(r *rand.Rand) int64 {
	if r.IntN(12) == 0 {
		return flow.Unlimited
	}
	return r.Int64N(12)
}

// Grid returns a square mesh of undirected edges, fed on its left side and drained on its right.
func Grid(r *rand.Rand, side int) *flow.Graph {
	g := &flow.Graph{Nodes: side*side + 2, Source: side * side, Sink: side*side + 1}
	for v := range side * side {
		for _, w := range []int{v + 1, v + side} {
			if w < side*side && (w == v+side || w%side != 0) {
				g.Edges = append(g.Edges, flow.Edge{From: v, To: w, Capacity: 10 + r.Int64N(91), Undirected: true})
			}
		}
	}
	for row := range side {
		g.Edges = append(g.Edges, flow.Edge{From: g.Source, To: row * side, Capacity: 1000}, flow.Edge{From: row*side + side - 1, To: g.Sink, Capacity: 1000})
	}
	return g
}

const huge = 1 << 40

// leaving returns the most that can leave a set of nodes, net of what must enter it.
func leaving(g *flow.Graph, in func(v int) bool) (most int64) {
	for _, e := range g.Edges {
		switch {
		case in(e.From) == in(e.To):
		case in(e.From) || e.Undirected:
			most += min(e.Capacity, huge)
		default:
			most -= e.Min
		}
	}
	return most
}

// ByCuts solves a small graph by trying every set of nodes, as in Hoffman's theorem.
// An unbounded value is ±Unlimited.
func ByCuts(g *flow.Graph) (least, most int64, feasible bool) {
	for _, e := range g.Edges {
		if e.Min > e.Capacity {
			return 0, 0, false
		}
	}
	least, most = -flow.Unlimited, flow.Unlimited
	for set := range 1 << g.Nodes {
		in := func(v int) bool { return set>>v&1 == 1 }
		switch room := leaving(g, in); {
		case room > huge/2:
		case in(g.Source) && !in(g.Sink):
			most = min(most, room)
		case in(g.Sink) && !in(g.Source):
			least = max(least, -room)
		case room < 0:
			return 0, 0, false
		}
	}
	return least, most, true
}

// Check holds a solver's answer to ByCuts and to its own certificate.
func Check(g *flow.Graph, maximum bool, s flow.Solution, err error) error {
	least, want, feasible := ByCuts(g)
	verify, from, to := flow.Verify, g.Source, g.Sink
	if !maximum {
		want, verify, from, to = least, flow.VerifyMin, to, from
	}
	var unbounded *flow.UnboundedError
	switch {
	case !feasible:
		return CheckInfeasible(g, err)
	case max(want, -want) == flow.Unlimited && errors.As(err, &unbounded):
		return checkPath(g, unbounded.Path, from, to)
	case err != nil || s.Value != want:
		return errors.Join(fmt.Errorf("value %d, want %d", s.Value, want), err)
	}
	return verify(g, s)
}

// CheckInfeasible returns nil if err proves that g has no flow.
func CheckInfeasible(g *flow.Graph, err error) error {
	var proof *flow.InfeasibleError
	if !errors.As(err, &proof) {
		return errors.Join(errors.New("want a proof of infeasibility"), err)
	}
	if len(proof.Edges) > 0 && g.Edges[proof.Edges[0]].Min > g.Edges[proof.Edges[0]].Capacity {
		return nil
	}
	marked := make([]bool, g.Nodes)
	for _, v := range proof.Nodes {
		marked[v] = true
	}
	if marked[g.Source] != marked[g.Sink] || leaving(g, func(v int) bool { return marked[v] }) >= 0 {
		return fmt.Errorf("this proves nothing: %w", err)
	}
	return nil
}

func checkPath(g *flow.Graph, path []int, at, end int) error {
	for _, i := range path {
		e := g.Edges[i]
		if e.Capacity != flow.Unlimited || e.From != at && (!e.Undirected || e.To != at) {
			return fmt.Errorf("%v is not an unlimited path", path)
		}
		at = e.From + e.To - at
	}
	if at != end {
		return fmt.Errorf("%v ends at %d, not %d", path, at, end)
	}
	return nil
}
