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
// or still wanted, as the edge carries. Peeling twigs over and over leaves the core. Each of its nodes
// that bears trees is a root, and acts with them as one supply or one demand. The maximum flow of the network is that of the core plus local.
type fringe struct {
	uses  []use // per edge of the network
	twigs []twig
	// local is what the trees deliver within themselves: all their supply, less each twig's export.
	local int64
	// stale lists the roots whose surplus the core has yet to hear of.
	stale []int32
}

type useKind uint8

const (
	inCore useKind = iota
	twigSupply
	twigDemand
	twigOutlet
	twigInlet
	twigTie // undirected
	idle    // a loop at a twig
)

// use says what an edge has become. Index is of the core's edge or of the twig.
type use struct {
	capacity int64
	index    int32
	kind     useKind
}

type twig struct {
	// surplus is its supply less its demand, with what its children pass on. out and in are the capacities to and from
	// its parent; in a root they are the supply and the demand that the core has.
	surplus, out, in int64
	// parent is negative in a root: the complement of its supply edge in the core, which its demand edge follows.
	parent int32
	stale  bool
}

const none = -1

func (t *twig) passed() int64 { return min(max(t.surplus, -t.in), t.out) }

// export is the supply that no twig above will use, since it is stranded here.
func (t *twig) export() int64 { return max(t.surplus-t.out, 0) }

// peel splits a graph that has no minimums, and whose terminals have only directed edges out of the source and into
// the sink. The fringe is nil if there is no tree. Edges into the sink that are marked as kept stay in the core.
func peel(g *flow.Graph, kept []bool) (*fringe, *flow.Graph) {
	order, stems := findTwigs(g, kept)
	if len(order) == 0 {
		return nil, g
	}
	f := &fringe{uses: make([]use, len(g.Edges)), twigs: make([]twig, len(order))}
	twigAt, coreNode := slices.Repeat([]int32{none}, g.Nodes), make([]int, g.Nodes)
	for i, v := range order {
		twigAt[v], coreNode[v] = int32(i), none
	}
	core := &flow.Graph{}
	for v := range coreNode {
		if coreNode[v] != none {
			coreNode[v], core.Nodes = core.Nodes, core.Nodes+1
		}
	}
	core.Source, core.Sink = coreNode[g.Source], coreNode[g.Sink]
	for i, v := range order {
		host := g.Edges[stems[v]].From + g.Edges[stems[v]].To - v
		if twigAt[host] == none {
			twigAt[host], f.twigs = int32(len(f.twigs)), append(f.twigs, twig{parent: ^int32(len(core.Edges))})
			core.Edges = append(core.Edges, flow.Edge{From: core.Source, To: coreNode[host]}, flow.Edge{From: coreNode[host], To: core.Sink})
		}
		f.twigs[i].parent = twigAt[host]
	}
	for a, e := range g.Edges {
		switch u := &f.uses[a]; {
		case e.From == g.Source && twigAt[e.To] != none:
			u.index, u.kind = twigAt[e.To], twigSupply
		case e.To == g.Sink && twigAt[e.From] != none && (kept == nil || !kept[a]):
			u.index, u.kind = twigAt[e.From], twigDemand
		case coreNode[e.From] != none && coreNode[e.To] != none:
			e.From, e.To = coreNode[e.From], coreNode[e.To]
			u.index, core.Edges = int32(len(core.Edges)), append(core.Edges, e)
		case e.From == e.To:
			u.kind = idle
		default:
			if u.index, u.kind = twigAt[e.To], twigInlet; coreNode[e.From] == none && stems[e.From] == a {
				u.index, u.kind = twigAt[e.From], twigOutlet
			}
			if e.Undirected {
				u.kind = twigTie
			}
		}
	}
	for a, e := range g.Edges {
		f.setCapacity(&f.uses[a], e.Capacity)
	}
	f.flush(func(edge int32, capacity int64) { core.Edges[edge].Capacity = capacity })
	return f, core
}

// findTwigs lists the nodes to peel, children before parents, and gives each one's edge to its parent.
func findTwigs(g *flow.Graph, kept []bool) (order, stems []int) {
	// stems[v] is the exclusive or of the edges left at v, so it is the last of them once v is a twig.
	degree, stems := make([]int, g.Nodes), make([]int, g.Nodes)
	for a, e := range g.Edges {
		if e.From != g.Source && e.To != g.Sink && e.From != e.To {
			degree[e.From], degree[e.To], stems[e.From], stems[e.To] = degree[e.From]+1, degree[e.To]+1, stems[e.From]^a, stems[e.To]^a
		} else if kept != nil && kept[a] {
			degree[e.From] += 2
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
	return &fringe{slices.Clone(f.uses), slices.Clone(f.twigs), f.local, slices.Clone(f.stale)}
}

// setCapacity changes an edge that is not in the core.
func (f *fringe) setCapacity(u *use, capacity int64) {
	at, change := u.index, capacity-u.capacity
	if change == 0 {
		return
	}
	switch u.capacity = capacity; u.kind {
	case inCore, idle:
		return
	case twigSupply:
		f.local += change
	case twigDemand:
		change = -change
	default:
		t := &f.twigs[at]
		passed, export := t.passed(), t.export()
		if u.kind != twigInlet {
			t.out = capacity
		}
		if u.kind != twigOutlet {
			t.in = capacity
		}
		f.local, change, at = f.local+export-t.export(), t.passed()-passed, t.parent
	}
	f.climb(at, change)
}

// climb changes a twig's surplus, and those above it for as far as the change is passed on.
func (f *fringe) climb(at int32, change int64) {
	twigs, local := f.twigs, f.local
	for change != 0 {
		t := &twigs[at]
		before := t.surplus
		if t.surplus += change; t.parent < 0 {
			if !t.stale {
				t.stale, f.stale = true, append(f.stale, at)
			}
			break
		}
		// A surplus less its export is what the outlet carries.
		carried, carries := min(before, t.out), min(t.surplus, t.out)
		local, change, at = local+carries-carried-change, max(carries, -t.in)-max(carried, -t.in), t.parent
	}
	f.local = local
}

// flush passes the roots' surpluses on to the core. Local is right only after it.
func (f *fringe) flush(setCore func(edge int32, capacity int64)) {
	for _, at := range f.stale {
		t := &f.twigs[at]
		if supply := max(t.surplus, 0); supply != t.out {
			f.local, t.out = f.local+t.out-supply, supply
			setCore(^t.parent, supply)
		}
		if demand := max(-t.surplus, 0); demand != t.in {
			t.in = demand
			setCore(^t.parent+1, demand)
		}
		t.stale = false
	}
	f.stale = f.stale[:0]
}
