package solver

import (
	"slices"

	"github.com/availsim/availsim/flow"
)

// widestBlock and deepestBlock bound the work of one change.
const widestBlock, deepestBlock = 16, 64

// seriesParallel stands for the parts of a graph that are edges in series or in parallel, each of which acts as one edge.
// A part is a tree of blocks: one in series has the least capacity of its children, and one in parallel their sum.
type seriesParallel struct {
	// slots has an entry per edge of the graph: its place in capacities, or dropped, or else the complement of the reduced edge that it is.
	slots []int32
	// The children of a block have consecutive places. owner is the block of each place.
	capacities []int64
	owner      []int32
	blocks     []block
	// stale lists, and they alone are marked, the blocks with a child that has changed since the last flush.
	stale []int32
	// limit caps every sum. It is above any flow.
	limit int64
}

// dropped is the slot of an edge that has become a loop.
const dropped = -1 << 31

type block struct {
	first, end int32
	// slot is the block's own, as for an edge.
	slot            int32
	series, isStale bool
}

// part is an edge of the graph, or else some parts in series or in parallel, while the graph is being reduced.
type part struct {
	flow.Edge
	index    int32
	children []*part
	series   bool
	depth    int
	// absorbed is set once it is inside another.
	absorbed bool
}

// reduceSeriesParallel returns nil and g unless that takes away enough of the edges to pay for the indirection.
// Edges at the source and the sink stay as they are. For open, see contraction.
func reduceSeriesParallel(g *flow.Graph, open, kept []bool, limit int64) (*seriesParallel, *flow.Graph) {
	const mostLeft = 0.7
	nodeOf := contract(g, open, kept)
	r := reducer{graph: g, at: make([][]*part, g.Nodes), degree: make([]int32, g.Nodes), between: map[[3]int32]*part{}}
	if !r.mayPay(nodeOf, mostLeft) {
		return nil, g
	}
	for i, e := range g.Edges {
		e.From, e.To = nodeOf[e.From], nodeOf[e.To]
		r.add(&part{Edge: e, index: int32(i)})
	}
	r.joinInSeries()
	parts := slices.DeleteFunc(r.parts, func(p *part) bool { return p.absorbed })
	if float64(len(parts)) > mostLeft*float64(len(g.Edges)) {
		return nil, g
	}
	sp := &seriesParallel{slots: slices.Repeat([]int32{dropped}, len(g.Edges)), limit: limit}
	reduced, number := &flow.Graph{Nodes: 2, Source: 0, Sink: 1}, map[int]int{g.Source: 0, g.Sink: 1}
	for i, p := range parts {
		e := p.Edge
		for _, end := range []*int{&e.From, &e.To} {
			if _, known := number[*end]; !known {
				number[*end], reduced.Nodes = reduced.Nodes, reduced.Nodes+1
			}
			*end = number[*end]
		}
		e.Capacity = sp.place(p, ^int32(i))
		reduced.Edges = append(reduced.Edges, e)
	}
	return sp, reduced
}

// reducer joins parts until no more can be.
type reducer struct {
	graph *flow.Graph
	parts []*part
	// at lists the parts at each node, absorbed ones too, and degree counts the others. between has the latest part from one node to another.
	at      [][]*part
	degree  []int32
	between map[[3]int32]*part
}

// mayPay spares a large mesh the attempt. Each merged node saves an edge or a few, and each of degree 2 about one; so does each parallel edge.
func (r *reducer) mayPay(nodeOf []int, mostLeft float64) bool {
	const small = 2000
	if len(r.graph.Edges) < small {
		return true
	}
	saved, degree := 0, make([]int32, r.graph.Nodes)
	for i, e := range r.graph.Edges {
		from, to := nodeOf[e.From], nodeOf[e.To]
		if from == to || i > 0 && e.From == r.graph.Edges[i-1].From && e.To == r.graph.Edges[i-1].To {
			saved++
			continue
		}
		degree[from]++
		degree[to]++
		if r.isTerminal(from) || r.isTerminal(to) {
			degree[from], degree[to] = degree[from]+2, degree[to]+2
		}
	}
	for _, d := range degree {
		if d == 2 {
			saved++
		}
	}
	return float64(2*saved) > (1-mostLeft)*float64(len(r.graph.Edges))
}

func (r *reducer) isTerminal(v int) bool { return v == r.graph.Source || v == r.graph.Sink }

// add joins a part to any that is parallel to it.
func (r *reducer) add(p *part) {
	if p.From == p.To {
		return
	}
	ends := [3]int32{int32(p.From), int32(p.To)}
	if p.Undirected {
		ends = [3]int32{min(ends[0], ends[1]), max(ends[0], ends[1]), 1}
	}
	if twin := r.between[ends]; twin != nil && !twin.absorbed && max(twin.depth, p.depth) < deepestBlock {
		r.remove(twin)
		p = join(twin, p, false)
	}
	if !r.isTerminal(p.From) && !r.isTerminal(p.To) {
		r.between[ends] = p
	}
	r.parts = append(r.parts, p)
	for _, v := range [2]int{p.From, p.To} {
		r.at[v], r.degree[v] = append(r.at[v], p), r.degree[v]+1
	}
}

func (r *reducer) remove(p *part) {
	p.absorbed = true
	r.degree[p.From]--
	r.degree[p.To]--
}

// joinInSeries takes away every node that has just one way in and one way out.
func (r *reducer) joinInSeries() {
	work := make([]int, r.graph.Nodes)
	for v := range work {
		work[v] = v
	}
	for i := 0; i < len(work); i++ {
		v := work[i]
		if r.degree[v] != 2 || r.isTerminal(v) {
			continue
		}
		r.at[v] = slices.DeleteFunc(r.at[v], func(p *part) bool { return p.absorbed })
		in, out := r.at[v][0], r.at[v][1]
		if in.To != v {
			in, out = out, in
		}
		from, to := in.From+in.To-v, out.From+out.To-v
		inLine := in.Undirected == out.Undirected && (in.Undirected || in.To == v && out.From == v)
		if !inLine || r.isTerminal(from) || r.isTerminal(to) || max(in.depth, out.depth) >= deepestBlock {
			continue
		}
		r.remove(in)
		r.remove(out)
		p := join(in, out, true)
		p.From, p.To = from, to
		r.add(p)
		work = append(work, from, to)
	}
}

// join flattens a part that is of the same kind into the new one.
func join(a, b *part, series bool) *part {
	joined := &part{Edge: a.Edge, series: series}
	if len(a.children) < len(b.children) {
		a, b = b, a
	}
	for _, p := range [2]*part{a, b} {
		switch {
		case p.children == nil || p.series != series:
			joined.children, joined.depth = append(joined.children, p), max(joined.depth, p.depth+1)
		case joined.children == nil: // the longer list is taken over, and not copied
			joined.children, joined.depth = p.children, p.depth
		default:
			joined.children, joined.depth = append(joined.children, p.children...), max(joined.depth, p.depth)
		}
	}
	return joined
}

// place gives a part a slot, and returns its capacity.
func (sp *seriesParallel) place(p *part, slot int32) int64 {
	if p.children == nil {
		sp.slots[p.index] = slot
		return p.Capacity
	}
	children := p.children
	for len(children) > widestBlock {
		var groups []*part
		for group := range slices.Chunk(children, widestBlock) {
			groups = append(groups, &part{children: group, series: p.series})
		}
		children = groups
	}
	number, first := int32(len(sp.blocks)), int32(len(sp.capacities))
	sp.blocks = append(sp.blocks, block{first: first, end: first + int32(len(children)), slot: slot, series: p.series})
	for range children {
		sp.capacities, sp.owner = append(sp.capacities, 0), append(sp.owner, number)
	}
	for i, child := range children {
		capacity := sp.place(child, first+int32(i))
		sp.capacities[first+int32(i)] = capacity
	}
	return sp.capacityOf(&sp.blocks[number])
}

func (sp *seriesParallel) capacityOf(b *block) int64 {
	children := sp.capacities[b.first:b.end]
	if b.series {
		least := sp.limit
		for _, capacity := range children {
			least = min(least, capacity)
		}
		return least
	}
	var sum int64
	for _, capacity := range children {
		sum += capacity
	}
	return min(sum, sp.limit)
}

func (sp *seriesParallel) clone() *seriesParallel {
	if sp == nil {
		return nil
	}
	return &seriesParallel{sp.slots, slices.Clone(sp.capacities), sp.owner, slices.Clone(sp.blocks), nil, sp.limit}
}

// setCapacity changes the child at a place.
func (sp *seriesParallel) setCapacity(place int32, capacity int64) {
	if sp.capacities[place] == capacity {
		return
	}
	sp.capacities[place] = capacity
	if b := &sp.blocks[sp.owner[place]]; !b.isStale {
		b.isStale, sp.stale = true, append(sp.stale, sp.owner[place])
	}
}

// flush works out the stale blocks, first come first served, so that many changes to one part cost about one pass over it.
func (sp *seriesParallel) flush(s *Solver) {
	for i := 0; i != len(sp.stale); i++ { // the list grows as it is read
		b := &sp.blocks[sp.stale[i]]
		b.isStale = false
		if b.slot >= 0 {
			sp.setCapacity(b.slot, sp.capacityOf(b))
		} else {
			s.setReducedCapacity(^b.slot, sp.capacityOf(b))
		}
	}
	sp.stale = sp.stale[:0]
}
