package dispatch

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/nodesplit"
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
	// fringe, unless it is nil, stands between the network and the solver.
	fringe *fringe
	// graph is the pattern's first problem, and core the solver's part of it. In a fork they are today's, and exist only under audit.
	graph, core *flow.Graph
	audit       *audit
}

// addStage starts a solver on the arcs that are open. Stores start closed in every stage.
func (d *Dispatcher) addStage(p problem, open func(a int32) bool) (*stage, error) {
	g := copyOf(&d.net.Graph)
	s := &stage{problem: p, closed: make([]bool, len(g.Edges)), graph: g}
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
	if s.core = s.graph; p == plain {
		s.fringe, s.core = peel(s.graph)
	}
	create := reopt.NewMax
	if p == boundedMin {
		create = reopt.NewMin
	}
	var err error
	s.solver, err = create(s.core)
	d.stages = append(d.stages, s)
	return s, err
}

func (s *stage) fork(a *audit) *stage {
	f := &stage{solver: s.solver.Clone(), problem: s.problem, closed: slices.Clone(s.closed), fringe: s.fringe.clone(), audit: a}
	if a != nil {
		f.graph = copyOf(s.graph)
		if f.core = f.graph; s.fringe != nil {
			f.core = copyOf(s.core)
		}
	}
	return f
}

func copyOf(g *flow.Graph) *flow.Graph {
	c := *g
	c.Edges = slices.Clone(g.Edges)
	return &c
}

// follow passes on an arc's new capacity, unless the arc is closed here.
func (s *stage) follow(a int32, capacity int64) {
	if s.closed == nil || !s.closed[a] {
		s.setCapacity(a, capacity)
	}
}

func (s *stage) setCapacity(a int32, capacity int64) {
	if s.audit != nil {
		s.graph.Edges[a].Capacity = capacity
	}
	if s.fringe != nil {
		s.fringe.setCapacity(a, capacity, s.setCore)
	} else {
		s.setCore(a, capacity)
	}
}

func (s *stage) setCore(edge int32, capacity int64) {
	s.solver.SetCapacity(int(edge), capacity)
	if s.audit != nil {
		s.core.Edges[edge].Capacity = capacity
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
	if value, feasible = s.solver.Value(); s.fringe != nil {
		value += s.fringe.local
	}
	if s.audit != nil {
		s.audit.check(s, value, feasible)
	}
	return value, feasible
}
