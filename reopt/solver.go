package reopt

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// Solver keeps one flow problem solved. It is not safe for concurrent use; see [Solver.Clone].
type Solver struct {
	// graph has today's edges only while there is a balance. Until then the keeper's bounds say all.
	graph    flow.Graph
	ceiling  int64
	minimize bool
	optimum  *keeper
	// balance is the same network with its terminals joined, and exists once some edge has had
	// a minimum. The minimums can be kept exactly when it has no deficit.
	balance *keeper
	// crossed counts the edges whose minimum is above their capacity, and minimums sums all.
	crossed  int
	minimums int64
}

// NewMax solves for the maximum flow of g, and keeps a copy of g. It fails only if g is not valid.
func NewMax(g *flow.Graph) (*Solver, error) { return newSolver(g, false) }

// NewMin is [NewMax] for the least flow that keeps every minimum.
func NewMin(g *flow.Graph) (*Solver, error) { return newSolver(g, true) }

func newSolver(g *flow.Graph, minimize bool) (*Solver, error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	s := &Solver{graph: *g, ceiling: g.Ceiling(), minimize: minimize}
	from, to := s.terminals()
	s.optimum = newKeeper(g.Nodes, s.links(), from, to)
	for i, e := range g.Edges {
		s.count(&e, 1)
		s.optimum.edges[i].undirected, s.optimum.edges[i].unlimited = e.Undirected, e.Capacity == flow.Unlimited
	}
	s.graph.Edges = nil
	if s.minimums > 0 {
		s.watchBalance(slices.Clone(g.Edges))
	}
	return s, nil
}

// Clone returns an independent solver in the same state, in linear time.
// Clones of a solver that has no change pending since its last Value may be taken concurrently.
func (s *Solver) Clone() *Solver {
	s.Value()
	c := *s
	c.graph.Edges = slices.Clone(s.graph.Edges)
	c.optimum = s.optimum.fork()
	if s.balance != nil {
		c.balance = s.balance.fork()
	}
	return &c
}

// SetCapacity changes an edge's capacity in O(1). The work of restoring the optimum waits for
// [Solver.Value], so changes made together are mended together. It panics if capacity is negative.
func (s *Solver) SetCapacity(edge int, capacity int64) {
	if capacity < 0 {
		panic("reopt: negative capacity")
	}
	if s.balance != nil {
		s.set(edge, s.graph.Edges[edge].Min, capacity)
		return
	}
	e := &s.optimum.edges[edge]
	low, high := int64(0), min(capacity, s.ceiling)
	e.unlimited = capacity == flow.Unlimited
	if e.undirected {
		low = -high
	}
	if high != e.high {
		s.optimum.setBounds(e, low, high)
	}
}

// SetMin is [Solver.SetCapacity] for an edge's minimum. The first positive minimum costs one solve.
// It panics if the graph would then fail [flow.Graph.Validate].
func (s *Solver) SetMin(edge int, minimum int64) {
	if s.balance == nil {
		if minimum == 0 {
			return
		}
		s.watchBalance(s.today().Edges)
	}
	e := &s.graph.Edges[edge]
	if minimum < 0 || minimum > 0 && e.Undirected || minimum-e.Min >= s.ceiling-s.minimums {
		panic("reopt: a minimum is negative, too large, or on an undirected edge")
	}
	s.set(edge, minimum, e.Capacity)
}

// Value returns the optimal value, equal to that of a fresh solve, or false if no flow keeps
// every minimum. The value is ±[flow.Unlimited] if it is unbounded or reaches the graph's ceiling.
//
// The work grows with the region that the changes disturb, at worst to that of a fresh solve.
// Once its lists have grown to size it allocates nothing.
func (s *Solver) Value() (value int64, feasible bool) {
	if s.balance != nil {
		s.balance.settle()
		if s.crossed > 0 || s.balance.value < 0 {
			s.optimum.settle()
			return 0, false
		}
	}
	s.optimum.settle()
	value = s.optimum.value
	if value+s.minimums >= s.ceiling {
		value = flow.Unlimited
	}
	if s.minimize {
		value = -value
	}
	return value, true
}

// Solution returns optimal edge flows and their cut, in time about linear in the size of the graph.
// The error is a [*flow.InfeasibleError], a [*flow.UnboundedError] or [flow.ErrOverflow] when there are none.
func (s *Solver) Solution() (flow.Solution, error) {
	value, feasible := s.Value()
	from, to := s.terminals()
	switch {
	case s.crossed > 0:
		return flow.Solution{}, residual.Crossed(&s.graph)
	case !feasible:
		trapped := s.balance.marked(sourceSide)
		trapped[s.graph.Sink] = trapped[s.graph.Source]
		return flow.Solution{}, residual.Trapped(trapped)
	case max(value, -value) == flow.Unlimited:
		if path := residual.UnlimitedPath(s.today(), int(from), int(to)); path != nil {
			return flow.Solution{}, &flow.UnboundedError{Path: path}
		}
		return flow.Solution{}, flow.ErrOverflow
	}
	solution := s.optimum.solution(from, to)
	if s.minimize {
		solution.Value, solution.SourceSide = value, s.optimum.marked(sinkSide)
	}
	return solution, nil
}

// terminals returns the ends between which flow is maximised: a minimum flow sends all it can back.
func (s *Solver) terminals() (from, to int32) {
	if s.minimize {
		return int32(s.graph.Sink), int32(s.graph.Source)
	}
	return int32(s.graph.Source), int32(s.graph.Sink)
}

func (s *Solver) set(edge int, minimum, capacity int64) {
	e := &s.graph.Edges[edge]
	s.count(e, -1)
	e.Min, e.Capacity = minimum, capacity
	s.count(e, 1)
	low, high := residual.Range(*e, s.ceiling)
	s.optimum.setBounds(&s.optimum.edges[edge], low, max(low, high))
	s.balance.setBounds(&s.balance.edges[edge], low, max(low, high))
}

func (s *Solver) count(e *flow.Edge, sign int) {
	s.minimums += int64(sign) * e.Min
	if e.Min > e.Capacity {
		s.crossed += sign
	}
}

// links widens a crossed edge to its minimum, which keeps the keepers going while it is infeasible.
func (s *Solver) links() []residual.Link {
	links := residual.Links(&s.graph, s.ceiling)
	for i := range links {
		links[i].High = max(links[i].Low, links[i].High)
	}
	return links
}

// today returns the graph with its present bounds, cut to the ceiling unless they are unlimited.
func (s *Solver) today() *flow.Graph {
	g := s.graph
	for i := 0; i < len(s.optimum.edges) && s.balance == nil; i++ {
		e := &s.optimum.edges[i]
		g.Edges = append(g.Edges, flow.Edge{From: int(s.optimum.hostOf(e.tail)), To: int(s.optimum.hostOf(e.head)), Capacity: e.high, Undirected: e.undirected})
		if e.unlimited {
			g.Edges[i].Capacity = flow.Unlimited
		}
	}
	return &g
}

func (s *Solver) watchBalance(edges []flow.Edge) {
	s.graph.Edges = edges
	links := s.links()
	for i := range links {
		for _, end := range []*int32{&links[i].From, &links[i].To} {
			if *end == int32(s.graph.Sink) {
				*end = int32(s.graph.Source)
			}
		}
	}
	s.balance = newKeeper(s.graph.Nodes, links, residual.None, residual.None)
}
