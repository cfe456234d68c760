package fairshare

import (
	"math"
	"math/bits"
	"slices"

	"github.com/availsim/availsim/internal/base/intset"
	"github.com/availsim/availsim/internal/base/residual"
	"github.com/availsim/availsim/internal/network/solver"
)

// incremental is the incremental max-min allocator. Its amounts are in fine units.
//
// It holds a pseudoflow, and a partition of the nodes into level sets, each of which serves its demands to one level.
// The allocations are fair exactly when no node has a deficit, and no arc with room leads down to a lower level.
// A deficit that its set cannot meet splits that set, and an arc that leads down merges two. A change that can be
// rerouted within its set costs only that search.
type incremental struct {
	*Network
	pseudoflow
	state  *solver.State
	solver *solver.Follower
	shift  int // a unit is 1<<shift fine units
	// capacity and linkOf are per edge. An edge at the source or the sink, or a loop, has no link.
	capacity []int64
	linkOf   []int32
	loads    []load // per node
	// Deficits are only in unsettled sets, and an arc that leads down is at one of those or, either way round, among the suspects.
	unsettled []*levelSet
	suspects  []int32
	// The table may be out of date only for the demands in outdated.
	table    shortageTable
	outdated intset.Set
	listed   []int32 // scratch
}

// load is a node's demand, and what it has taken of that from the node's excess. Its class is
// the rank of its priority, and the node is at place in its set's nodes.
type load struct {
	weight, taken int64
	class, place  int32
}

// level serves the classes before one in full, and that one by a fraction. The fraction is negative
// while a set sends out more than it has, and NaN until the set is first settled.
type level struct {
	class    int32
	fraction float64
}

func (l level) above(m level) bool {
	return l.class > m.class || l.class == m.class && l.fraction > m.fraction
}

type levelSet struct {
	nodes []int32
	level level
	// supply is the sum over its nodes of excess and taken. weights is that of their weights, per class.
	supply  int64
	weights []int64
	// touched lists the nodes that have changed since it was settled. It is among the unsettled if there are any.
	touched []int32
}

func newLevelSet(classes int) *levelSet {
	return &levelSet{weights: make([]int64, classes), level: level{fraction: math.NaN()}}
}

// incrementalBits is by how many bits a unit can be cut, with room for every edge to bring the limit to one level set.
func (n *Network) incrementalBits() int {
	return 62 - bits.Len64(uint64(n.net.Limit)) - bits.Len(uint(len(n.core.Edges)))
}

func newIncremental(n *Network, state *solver.State, v *solver.Verifier) *incremental {
	core := n.core
	m := &incremental{
		Network: n, state: state, shift: n.incrementalBits(), loads: make([]load, core.Nodes),
		capacity: make([]int64, len(core.Edges)), linkOf: make([]int32, len(core.Edges)),
		table: newShortageTable(len(n.demands)), outdated: intset.New(len(n.demands)),
	}
	var links []residual.Link
	for i, e := range core.Edges {
		m.linkOf[i] = none
		if e.From != core.Source && e.To != core.Sink && e.From != e.To {
			m.linkOf[i], links = int32(len(links)), append(links, residual.Link{From: int32(e.From), To: int32(e.To)})
		}
	}
	m.pseudoflow = newPseudoflow(residual.New(core.Nodes, links))
	priorities := n.net.Study.Priorities()
	for _, d := range n.demands {
		m.loads[d.node].class = int32(slices.Index(priorities, n.net.Study.Nodes[n.net.Arcs[d.arc].Owner].Priority))
	}
	all := newLevelSet(len(priorities))
	for node := range int32(core.Nodes) {
		m.move(node, all)
	}
	m.solver = n.follow(state, v, m.setCapacity)
	return m
}

func (m *incremental) setCapacity(edge int32, capacity int64) {
	e, arcs := &m.core.Edges[edge], m.arcs
	capacity <<= m.shift
	change := capacity - m.capacity[edge]
	m.capacity[edge] = capacity
	if i := m.demandOn(edge); i != none { // what it wants may have changed, even if its capacity has not
		m.outdated.Add(i)
	}
	switch {
	case change == 0:
	case m.linkOf[edge] != none:
		a, least := arcs.Forward[m.linkOf[edge]], int64(0)
		if e.Undirected {
			least = -capacity
		}
		carried := capacity - change - arcs.Room[a]
		carries := min(max(carried, least), capacity)
		arcs.Room[a], arcs.Room[arcs.Mate[a]] = capacity-carries, carries-least
		m.addExcess(int32(e.From), carried-carries)
		m.addExcess(int32(e.To), carries-carried)
	case e.From == m.core.Source:
		m.addExcess(int32(e.To), change)
	case e.To == m.core.Sink:
		m.loads[e.From].weight += change
		m.setOf[e.From].weights[m.loads[e.From].class] += change
		m.touch(int32(e.From))
	}
}

func (m *incremental) addExcess(v int32, amount int64) {
	m.excess[v], m.setOf[v].supply = m.excess[v]+amount, m.setOf[v].supply+amount
	m.touch(v)
}

func (m *incremental) touch(v int32) {
	s := m.setOf[v]
	if len(s.touched) == 0 {
		m.unsettled = append(m.unsettled, s)
	}
	s.touched = append(s.touched, v)
}

// move puts a node in a set, and takes it from the one that it is in, if any.
func (m *incremental) move(v int32, to *levelSet) {
	l := &m.loads[v]
	has := m.excess[v] + l.taken
	if from := m.setOf[v]; from != nil {
		last := from.nodes[len(from.nodes)-1]
		from.nodes[l.place], m.loads[last].place = last, l.place
		from.nodes, from.supply, from.weights[l.class] = from.nodes[:len(from.nodes)-1], from.supply-has, from.weights[l.class]-l.weight
	}
	m.setOf[v], l.place = to, int32(len(to.nodes))
	to.nodes, to.supply, to.weights[l.class] = append(to.nodes, v), to.supply+has, to.weights[l.class]+l.weight
	m.touch(v)
}

func (m *incremental) Shortages() []Shortage {
	m.update()
	return m.table.all()
}

func (m *incremental) Changes() []Shortage {
	m.update()
	return m.table.changes()
}

func (m *incremental) update() {
	m.solver.ValueWithStores() // which reports the capacities
	m.restoreFairness()
	m.listed = m.outdated.AppendTo(m.listed[:0])
	m.outdated.Clear()
	for _, i := range m.listed {
		d := &m.demands[i]
		gets, class, at := float64(m.loads[d.node].weight>>m.shift), m.loads[d.node].class, m.setOf[d.node].level
		if class == at.class {
			gets *= at.fraction
		} else if class > at.class {
			gets = 0
		}
		m.table.set(i, gets, m.net.Wanted(d.arc, m.state.Factors))
	}
}

func (m *incremental) restoreFairness() {
	// Saturating an arc is cheaper than merging two large sets, but only merging is sure to come to an end.
	const mostSaturations, large = 12, 24
	arcs, setOf := m.arcs, m.setOf
	for saturations := 0; len(m.unsettled)+len(m.suspects) > 0; {
		if last := len(m.unsettled) - 1; last >= 0 {
			s := m.unsettled[last]
			m.unsettled = m.unsettled[:last]
			m.settle(s)
			continue
		}
		a := m.suspects[len(m.suspects)-1]
		m.suspects = m.suspects[:len(m.suspects)-1]
		if setOf[arcs.Head[a]].level.above(setOf[arcs.Tail(a)].level) {
			a = arcs.Mate[a]
		}
		high, low := setOf[arcs.Tail(a)], setOf[arcs.Head[a]]
		switch room := arcs.Room[a]; {
		case room == 0 || !high.level.above(low.level):
		case saturations < mostSaturations && min(len(high.nodes), len(low.nodes)) >= large && high.levelWith(-room).above(low.levelWith(room)):
			saturations++
			arcs.Push(a, room)
			m.addExcess(arcs.Tail(a), -room)
			m.addExcess(arcs.Head[a], room)
		default:
			m.merge(high, low)
		}
	}
}

func (m *incremental) merge(larger, smaller *levelSet) {
	if len(larger.nodes) < len(smaller.nodes) {
		larger, smaller = smaller, larger
	}
	for len(smaller.nodes) > 0 {
		m.move(smaller.nodes[0], larger)
	}
}

// levelWith returns the highest level that its supply, and some more, would serve if no cut were in the way.
func (s *levelSet) levelWith(more int64) level {
	left := s.supply + more
	for class, weight := range s.weights {
		if left < weight {
			return level{int32(class), float64(left) / float64(weight)}
		}
		left -= weight
	}
	return level{class: int32(len(s.weights))}
}

// settle gives a set its level, and splits off the nodes that cannot have that.
func (m *incremental) settle(s *levelSet) {
	nodes := s.touched
	if level := s.levelWith(0); level != s.level {
		s.level, nodes = level, s.nodes
	}
	arcs, setOf := m.arcs, m.setOf
	for _, v := range nodes {
		if i := m.demandAt[v]; i != none {
			m.take(v, s.level)
			m.outdated.Add(i)
		}
		for a := arcs.First[v]; a < arcs.First[v+1]; a++ {
			if setOf[arcs.Head[a]] != s {
				m.suspects = append(m.suspects, a)
			}
		}
	}
	s.touched = s.touched[:0]
	if math.IsInf(s.level.fraction, -1) {
		return // it sends out more than it has, with no demand to charge that to, and will be merged with a set that it feeds
	}
	behindCut := m.balance(s, nodes)
	if len(behindCut) > 0 {
		lower := newLevelSet(len(s.weights))
		for _, v := range behindCut {
			m.move(v, lower)
		}
		m.touch(s.nodes[0])
	}
}

// take serves a node's demand to a level. It rounds down, so that a set never takes more than its supply.
func (m *incremental) take(v int32, at level) {
	l, taken := &m.loads[v], int64(0)
	if l.class < at.class {
		taken = l.weight
	} else if l.class == at.class && l.weight > 0 {
		exact := at.fraction * float64(l.weight)
		taken = int64(math.Floor(exact - 1e-14*math.Abs(exact)))
	}
	m.excess[v], l.taken = m.excess[v]+l.taken-taken, taken
}
