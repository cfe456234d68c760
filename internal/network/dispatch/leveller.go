package dispatch

import (
	"math"
	"math/bits"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// leveller finds the shares that a division would, but keeps its flow and its parts from one state to the next.
// It is for demands that can each take all that they want or nothing, and have no floors.
//
// The nodes fall into terraces, each of which serves its demands to one level. The shares are fair exactly when no node has
// a deficit, and no arc with room leads down to a lower terrace. A deficit that its terrace cannot meet splits that,
// and an arc that leads down joins two. A change that can be rerouted within its terrace costs only that search.
type leveller struct {
	core  *flow.Graph
	waves waves
	// shift is by how many bits a unit is cut finer. capacity and linkOf are per edge of the core.
	shift    int
	capacity []int64
	linkOf   []int32
	claims   []stake
	// unsettled lists the terraces that have changed, and suspects the arcs that may lead down.
	unsettled []*terrace
	suspects  []int32
	changed   bool
}

// stake is a node's demand, and what it takes of that, in fine units.
type stake struct {
	weight, taken int64
	class, place  int32
}

// level serves the classes before one in full, and that one by a share. The share is negative while a terrace owes flow.
type level struct {
	class int32
	share float64
}

func (l level) above(m level) bool {
	return l.class > m.class || l.class == m.class && l.share > m.share
}

type terrace struct {
	nodes []int32
	level level
	// supply is what its nodes have and take in, less what they send out. weights is per class.
	supply  int64
	weights []int64
	// touched lists nodes that have changed since it was settled.
	touched []int32
}

// newLeveller starts with every capacity at 0. Classes is per node, and numbered from 0.
func newLeveller(core *flow.Graph, classes []int32, limit int64) *leveller {
	l := &leveller{
		core: core, shift: finerBits(core, limit), claims: make([]stake, core.Nodes),
		capacity: make([]int64, len(core.Edges)), linkOf: make([]int32, len(core.Edges)),
	}
	var links []residual.Link
	for i, e := range core.Edges {
		if l.linkOf[i] = none; e.From != core.Source && e.To != core.Sink && e.From != e.To {
			l.linkOf[i], links = int32(len(links)), append(links, residual.Link{From: int32(e.From), To: int32(e.To)})
		}
	}
	l.waves = newWaves(residual.New(core.Nodes, links))
	all := &terrace{weights: make([]int64, slices.Max(classes)+1), level: level{share: math.NaN()}}
	for v, class := range classes {
		l.claims[v].class = class
		l.enter(int32(v), all)
	}
	return l
}

// finerBits leaves room for every edge to bring the limit to one terrace.
func finerBits(core *flow.Graph, limit int64) int {
	return 62 - bits.Len64(uint64(limit)) - bits.Len(uint(len(core.Edges)))
}

func (l *leveller) setCapacity(edge int32, capacity int64) {
	e, net := &l.core.Edges[edge], l.waves.net
	capacity <<= l.shift
	change := capacity - l.capacity[edge]
	switch l.capacity[edge] = capacity; {
	case change == 0:
	case l.linkOf[edge] != none:
		a, least := net.Forward[l.linkOf[edge]], int64(0)
		if e.Undirected {
			least = -capacity
		}
		carried := capacity - change - net.Room[a]
		carries := min(max(carried, least), capacity)
		net.Room[a], net.Room[net.Mate[a]] = capacity-carries, carries-least
		l.give(int32(e.From), carried-carries)
		l.give(int32(e.To), carries-carried)
	case e.From == l.core.Source:
		l.give(int32(e.To), change)
	case e.To == l.core.Sink:
		c := &l.claims[e.From]
		c.weight, l.changed = c.weight+change, true
		l.waves.terraceOf[e.From].weights[c.class] += change
		l.give(int32(e.From), 0)
	}
}

func (l *leveller) give(v int32, amount int64) {
	t := l.waves.terraceOf[v]
	t.supply, l.waves.excess[v] = t.supply+amount, l.waves.excess[v]+amount
	if t.touched = append(t.touched, v); len(t.touched) == 1 {
		l.unsettled = append(l.unsettled, t)
	}
}

// enter moves a node to a terrace, from the one that it is in, if any.
func (l *leveller) enter(v int32, to *terrace) {
	c := &l.claims[v]
	has := l.waves.excess[v] + c.taken
	if from := l.waves.terraceOf[v]; from != nil {
		last := from.nodes[len(from.nodes)-1]
		from.nodes[c.place], l.claims[last].place = last, c.place
		from.nodes, from.supply, from.weights[c.class] = from.nodes[:len(from.nodes)-1], from.supply-has, from.weights[c.class]-c.weight
	}
	l.waves.terraceOf[v], c.place = to, int32(len(to.nodes))
	to.nodes, to.supply, to.weights[c.class] = append(to.nodes, v), to.supply+has, to.weights[c.class]+c.weight
	l.give(v, 0)
}

// update makes the shares fair again, and reports whether some may have changed.
func (l *leveller) update() (changed bool) {
	// Filling an arc is cheaper than joining two large terraces, but only joining is sure to come to an end.
	const mostFillings = 12
	net, terraceOf := l.waves.net, l.waves.terraceOf
	for fillings := 0; len(l.unsettled)+len(l.suspects) > 0; {
		if n := len(l.unsettled) - 1; n >= 0 {
			t := l.unsettled[n]
			l.unsettled = l.unsettled[:n]
			l.settle(t)
			continue
		}
		a := l.suspects[len(l.suspects)-1]
		l.suspects = l.suspects[:len(l.suspects)-1]
		if terraceOf[net.Head[a]].level.above(terraceOf[net.Tail(a)].level) {
			a = net.Mate[a]
		}
		high, low := terraceOf[net.Tail(a)], terraceOf[net.Head[a]]
		switch room := net.Room[a]; {
		case room == 0 || !high.level.above(low.level):
		case fillings < mostFillings && staysAbove(high, low, room):
			fillings++
			net.Push(a, room)
			l.give(net.Tail(a), -room)
			l.give(net.Head[a], room)
		default:
			l.join(high, low)
		}
	}
	changed, l.changed = l.changed, false
	return changed
}

// staysAbove reports whether both terraces are large, and keep their order if an amount goes down.
func staysAbove(high, low *terrace, amount int64) bool {
	const large = 24
	return min(len(high.nodes), len(low.nodes)) >= large && high.levelWith(-amount).above(low.levelWith(amount))
}

func (l *leveller) join(t, u *terrace) {
	if len(t.nodes) < len(u.nodes) {
		t, u = u, t
	}
	for len(u.nodes) > 0 {
		l.enter(u.nodes[0], t)
	}
}

// levelWith returns the highest level that its supply, and some more, would serve if nothing were in the way.
func (t *terrace) levelWith(more int64) level {
	left := t.supply + more
	for class, weight := range t.weights {
		if left < weight {
			return level{int32(class), float64(left) / float64(weight)}
		}
		left -= weight
	}
	return level{class: int32(len(t.weights))}
}

// settle gives a terrace its level, and splits off the nodes that cannot have that.
func (l *leveller) settle(t *terrace) {
	nodes := t.touched
	if level := t.levelWith(0); level != t.level {
		t.level, nodes, l.changed = level, t.nodes, true
	}
	net, terraceOf := l.waves.net, l.waves.terraceOf
	for _, v := range nodes {
		l.take(v, t.level)
		for a := net.First[v]; a < net.First[v+1]; a++ {
			if terraceOf[net.Head[a]] != t {
				l.suspects = append(l.suspects, a)
			}
		}
	}
	// One that owes flow, and has no demand to take it from, waits to be joined to the one that it owes.
	if t.touched = t.touched[:0]; math.IsInf(t.level.share, -1) {
		return
	}
	if behind := l.waves.balance(t, nodes); len(behind) > 0 {
		lower := &terrace{weights: make([]int64, len(t.weights)), level: level{share: math.NaN()}}
		for _, v := range behind {
			l.enter(v, lower)
		}
		l.give(t.nodes[0], 0)
	}
}

// take rounds down, so that a terrace never takes more than its supply.
func (l *leveller) take(v int32, at level) {
	c, taken := &l.claims[v], int64(0)
	if c.class < at.class {
		taken = c.weight
	} else if c.class == at.class && c.weight > 0 {
		exact := at.share * float64(c.weight)
		taken = int64(math.Floor(exact - 1e-14*math.Abs(exact)))
	}
	if taken != c.taken {
		l.waves.excess[v], c.taken, l.changed = l.waves.excess[v]+c.taken-taken, taken, true
	}
}

// gets returns what the demand at a node is served, in units.
func (l *leveller) gets(v int32) float64 {
	c, at := &l.claims[v], l.waves.terraceOf[v].level
	switch wants := float64(c.weight >> l.shift); {
	case c.class < at.class:
		return wants
	case c.class == at.class:
		return at.share * wants
	}
	return 0
}
