package dispatch

import (
	"slices"

	"github.com/availsim/availsim/flow"
)

// tallestTree bounds the work of one change. The trunk of a taller tree stays in the core.
const tallestTree = 64

// fringe takes the trees that hang from a network out of the solver's hands, since sums say all about them.
//
// A node with one edge (a twig) meets its demand from its own supply, and passes on as much of what is left over,
// or still wanted, as the edge carries. Peeling twigs over and over leaves the core, on which each tree acts as one
// supply and one demand. The maximum flow of the network is that of the core plus local.
type fringe struct {
	uses  []use // per edge of the network
	twigs []twig
	// local is what the trees deliver within themselves: all their supply, less each twig's export.
	local int64
}

type useKind uint8

const (
	inCore useKind = iota
	twigSupply
	twigDemand
	twigOutlet
	twigInlet
	twigTie // undirected
)

// use says what an edge has become. Index is of the core's edge or of the twig.
type use struct {
	capacity int64
	index    int32
	kind     useKind
}

type twig struct {
	// surplus is its supply less its demand, with what its children pass on. out and in are the capacities to and from its parent.
	surplus, out, in int64
	// A twig with no parent joins the core, by those of these two edges that its tree has a use for.
	parent, supplyEdge, demandEdge int32
}

const none = -1

func (t *twig) passed() int64 { return min(max(t.surplus, -t.in), t.out) }

// export is the supply that no twig above will use: it is stranded here, or handed to the core.
func (t *twig) export() int64 {
	if t.parent == none {
		return max(t.surplus, 0)
	}
	return max(t.surplus-t.out, 0)
}

// peel splits a graph that has no minimums, and whose terminals have only directed edges out of the source and into
// the sink. The core keeps the nodes' numbers and has no more edges. The fringe is nil if there is no tree.
func peel(g *flow.Graph) (*fringe, *flow.Graph) {
	order, stems := findTwigs(g)
	if len(order) == 0 {
		return nil, g
	}
	f := &fringe{uses: make([]use, len(g.Edges)), twigs: make([]twig, len(order))}
	twigAt := slices.Repeat([]int32{none}, g.Nodes)
	for i, v := range order {
		twigAt[v] = int32(i)
	}
	core := &flow.Graph{Nodes: g.Nodes, Source: g.Source, Sink: g.Sink}
	supplies, demands := make([]bool, len(order)), make([]bool, len(order))
	for a, e := range g.Edges {
		from, to := twigAt[e.From], twigAt[e.To]
		switch u := &f.uses[a]; {
		case e.From == e.To || from == none && to == none:
			u.index, core.Edges = int32(len(core.Edges)), append(core.Edges, e)
		case e.From == g.Source:
			u.index, u.kind, supplies[to] = to, twigSupply, true
		case e.To == g.Sink:
			u.index, u.kind, demands[from] = from, twigDemand, true
		default:
			if u.index, u.kind = to, twigInlet; from != none && stems[e.From] == a {
				u.index, u.kind = from, twigOutlet
			}
			if e.Undirected {
				u.kind = twigTie
			}
		}
	}
	join := func(needed bool, from, to int) int32 {
		if !needed {
			return none
		}
		core.Edges = append(core.Edges, flow.Edge{From: from, To: to})
		return int32(len(core.Edges) - 1)
	}
	for i, v := range order {
		host := g.Edges[stems[v]].From + g.Edges[stems[v]].To - v
		if t := &f.twigs[i]; twigAt[host] == none {
			t.parent, t.supplyEdge, t.demandEdge = none, join(supplies[i], g.Source, host), join(demands[i], host, g.Sink)
		} else {
			t.parent = twigAt[host]
			supplies[t.parent], demands[t.parent] = supplies[t.parent] || supplies[i], demands[t.parent] || demands[i]
		}
	}
	for a, e := range g.Edges {
		f.setCapacity(int32(a), e.Capacity, func(edge int32, capacity int64) { core.Edges[edge].Capacity = capacity })
	}
	return f, core
}

// findTwigs lists the nodes to peel, children before parents, and gives each one's edge to its parent.
func findTwigs(g *flow.Graph) (order, stems []int) {
	// stems[v] is the exclusive or of the edges left at v, so it is the last of them once v is a twig.
	degree, stems := make([]int, g.Nodes), make([]int, g.Nodes)
	for a, e := range g.Edges {
		if e.From != g.Source && e.To != g.Sink && e.From != e.To {
			degree[e.From], degree[e.To], stems[e.From], stems[e.To] = degree[e.From]+1, degree[e.To]+1, stems[e.From]^a, stems[e.To]^a
		}
	}
	layer := make([]int, g.Nodes)
	for v := range layer {
		layer[v] = v
	}
	for range tallestTree {
		var hosts []int
		for _, v := range slices.DeleteFunc(layer, func(v int) bool { return degree[v] != 1 }) {
			if degree[v] == 1 { // or else it has just become the last of its tree
				host := g.Edges[stems[v]].From + g.Edges[stems[v]].To - v
				degree[v], degree[host], stems[host] = 0, degree[host]-1, stems[host]^stems[v]
				order, hosts = append(order, v), append(hosts, host)
			}
		}
		layer = hosts
	}
	return order, stems
}

func (f *fringe) clone() *fringe {
	if f == nil {
		return nil
	}
	return &fringe{slices.Clone(f.uses), slices.Clone(f.twigs), f.local}
}

// setCapacity changes an edge of the network, and calls setCore for what that changes in the core.
func (f *fringe) setCapacity(a int32, capacity int64, setCore func(edge int32, capacity int64)) {
	u := &f.uses[a]
	if u.kind == inCore {
		setCore(u.index, capacity)
		return
	}
	t := &f.twigs[u.index]
	before := *t
	switch u.kind {
	case twigSupply:
		t.surplus, f.local = t.surplus+capacity-u.capacity, f.local+capacity-u.capacity
	case twigDemand:
		t.surplus -= capacity - u.capacity
	case twigOutlet:
		t.out = capacity
	case twigInlet:
		t.in = capacity
	default:
		t.out, t.in = capacity, capacity
	}
	for u.capacity = capacity; ; {
		f.local -= t.export() - before.export()
		change := t.passed() - before.passed()
		if change == 0 {
			return
		}
		if t.parent == none {
			break
		}
		t = &f.twigs[t.parent]
		before = *t
		t.surplus += change
	}
	if t.supplyEdge != none {
		setCore(t.supplyEdge, max(t.passed(), 0))
	}
	if t.demandEdge != none {
		setCore(t.demandEdge, max(-t.passed(), 0))
	}
}
