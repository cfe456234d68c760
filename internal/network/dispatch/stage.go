package dispatch

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/nodesplit"
	"github.com/availsim/availsim/reopt"
)

type problem uint8

const (
	plain problem = iota // a maximum flow with the minimums waived
	boundedMax
	boundedMin
)

// stage is an incremental solver, with the trees that hang from its graph summed up.
type stage struct {
	solver  *reopt.Solver
	problem problem
	// ceiling is where the solver stops counting. Only a zone with hubs can reach it, and a lower bound serves there.
	ceiling int64
	// fringe, unless it is nil, stands between the graph and the solver.
	fringe *fringe
	// reader and factors are the state that it holds.
	reader  reader
	factors []float64
	// closed marks the edges that are held at 0. It is nil if there are none.
	closed []bool
	// graph is the pattern's first problem, and core the solver's part of it. In a fork they are today's, and exist only under audit.
	graph, core *flow.Graph
	audit       *audit
	// sharer, if set, hears of each change to the core.
	sharer *sharer
}

// newStage solves a graph whose capacities are those of a state.
func newStage(g *flow.Graph, p problem, kept []bool, shares, factors []float64) (s *stage, err error) {
	s = &stage{problem: p, graph: g, core: g, reader: newReader(shares), factors: slices.Clone(factors)}
	create := reopt.NewMax
	if p == boundedMin {
		create = reopt.NewMin
	}
	if p == plain {
		s.fringe, s.core = peel(g, kept)
	}
	s.ceiling = s.core.Ceiling()
	s.solver, err = create(s.core)
	return s, err
}

// wholeStage starts a solver on the arcs of the whole network that are open. Stores start closed in every stage.
func (d *Dispatcher) wholeStage(p problem, kept []bool, open func(a int32) bool) (*stage, error) {
	g := copyOf(&d.net.Graph)
	closed := make([]bool, len(g.Edges))
	for a := range g.Edges {
		if role := d.net.Arcs[a].Role; role == nodesplit.Draw || role == nodesplit.Fill || !open(int32(a)) {
			closed[a], g.Edges[a].Capacity = true, 0
		}
		if p == plain {
			g.Edges[a].Min = 0
		}
	}
	s, err := newStage(g, p, kept, d.state.Shares, d.state.Factors)
	if slices.Contains(closed, true) {
		s.closed = closed
	}
	return s, err
}

func everyArc(int32) bool { return true }

func (s *stage) fork(a *audit) *stage {
	f := &stage{solver: s.solver.Clone(), problem: s.problem, ceiling: s.ceiling, closed: slices.Clone(s.closed), fringe: s.fringe.clone(), audit: a}
	f.reader, f.factors = newReader(s.reader.shares), slices.Clone(s.factors)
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

// catchUp gives a stage on the whole network the present state.
func (d *Dispatcher) catchUp(s *stage) {
	for _, c := range d.journal.news(&s.reader) {
		d.refresh(s, d.net.OfComponent(model.Owner(c)))
	}
	for i, factor := range d.state.Factors {
		if s.factors[i] != factor {
			s.factors[i] = factor
			d.refresh(s, d.net.OfFactor(i))
		}
	}
}

func (d *Dispatcher) refresh(s *stage, arcs []int32) {
	for _, a := range arcs {
		if s.closed != nil && s.closed[a] {
			continue
		}
		capacity := d.net.Capacity(a, &d.state)
		if s.setCapacity(a, capacity); s.problem != plain {
			s.setMinimum(a, d.net.Minimum(a, &d.state))
		} else if d.asked != nil && s == d.main {
			d.asked.set(a, capacity)
		}
	}
}

func (s *stage) setCapacity(a int32, capacity int64) {
	if s.audit != nil {
		s.graph.Edges[a].Capacity = capacity
	}
	if s.fringe != nil {
		u := &s.fringe.uses[a]
		if a = u.index; u.kind != inCore {
			s.fringe.setCapacity(u, capacity)
			return
		}
	}
	s.setCore(a, capacity)
}

func (s *stage) setCore(edge int32, capacity int64) {
	if s.solver.SetCapacity(int(edge), capacity); s.sharer != nil {
		s.sharer.note(edge, capacity)
	}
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
		capacity = d.net.Capacity(a, &d.state)
	}
	s.setCapacity(a, capacity)
}

func (s *stage) value() (value int64, feasible bool) {
	if s.fringe != nil {
		s.fringe.flush(s.setCore)
	}
	value, feasible = s.solver.Value()
	if value = min(value, s.ceiling); s.fringe != nil {
		value += s.fringe.local
	}
	if s.audit != nil {
		s.audit.check(s, value, feasible)
	}
	return value, feasible
}
