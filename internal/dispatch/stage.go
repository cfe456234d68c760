package dispatch

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/nodesplit"
	"github.com/availsim/availsim/reopt"
)

type problem uint8

const (
	plain problem = iota // a maximum flow with the minimums waived
	boundedMax
	boundedMin
)

// stage is an incremental solver on the network with some arcs held closed.
type stage struct {
	solver  *reopt.Solver
	problem problem
	// closed is nil if every arc is open.
	closed []bool
	// graph is the pattern's first problem. In a fork it is today's, and exists only under audit.
	graph *flow.Graph
	audit *audit
}

// addStage starts a solver on the arcs that are open. Stores start closed in every stage.
func (d *Dispatcher) addStage(p problem, open func(a int32) bool) (*stage, error) {
	g := d.net.Graph
	g.Edges = slices.Clone(g.Edges)
	s := &stage{problem: p, closed: make([]bool, len(g.Edges)), graph: &g}
	for a := range g.Edges {
		if role := d.net.Arcs[a].Role; role == nodesplit.Draw || role == nodesplit.Fill || !open(int32(a)) {
			s.closed[a], g.Edges[a].Capacity = true, 0
		}
		if p == plain {
			g.Edges[a].Min = 0
		}
	}
	if !slices.Contains(s.closed, true) {
		s.closed = nil
	}
	create := reopt.NewMax
	if p == boundedMin {
		create = reopt.NewMin
	}
	var err error
	s.solver, err = create(&g)
	d.stages = append(d.stages, s)
	return s, err
}

func (s *stage) fork(a *audit) *stage {
	f := &stage{solver: s.solver.Clone(), problem: s.problem, closed: slices.Clone(s.closed), audit: a}
	if a != nil {
		g := *s.graph
		g.Edges, f.graph = slices.Clone(g.Edges), &g
	}
	return f
}

// follow passes on an arc's new capacity, unless the arc is closed here.
func (s *stage) follow(a int32, capacity int64) {
	if s.closed == nil || !s.closed[a] {
		s.setCapacity(a, capacity)
	}
}

func (s *stage) setCapacity(a int32, capacity int64) {
	s.solver.SetCapacity(int(a), capacity)
	if s.audit != nil {
		s.graph.Edges[a].Capacity = capacity
	}
}

func (d *Dispatcher) setOpen(s *stage, a int32, open bool) {
	if s.closed[a] != open {
		return
	}
	var capacity int64
	if s.closed[a] = !open; open {
		capacity = d.net.Capacity(a, d.applied)
	}
	s.setCapacity(a, capacity)
}

func (s *stage) value() (value int64, feasible bool) {
	if s.audit != nil {
		s.audit.check(s)
	}
	return s.solver.Value()
}
