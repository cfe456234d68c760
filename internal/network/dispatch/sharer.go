package dispatch

import (
	"math/bits"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/nodesplit"
)

// sharer keeps every demand's share of one network.
//
// Only the starved nodes, which are on the sink's side of every minimum cut, have anything to share. They fall into pockets
// that no edge joins. A pocket is divided from scratch, and again only when something in it or at its edge changes.
type sharer struct {
	*sharedLayout
	dispatcher *Dispatcher
	stage      *stage
	// floors is nil if there are none.
	floors *sharer
	// leveller, unless it is nil, takes the place of the pockets.
	leveller *leveller

	// capacity is per edge of the core. asked is its sum over the demands, and deficit what the throughput lacked of that.
	capacity       []int64
	asked, deficit int64
	// touched lists the ends of the edges that have changed since the last update. demandsTouched is set if one was a demand's.
	touched        []int32
	demandsTouched bool

	// pocketOf is nil for a node that is not starved. Those with a stamp of this round are starved now.
	pocketOf []*pocket
	pockets  []*pocket
	starved  []int
	stamps   []int
	round    int
	// served is, for each demand in a pocket, what it gets. short has a bit for each that may get less than it wants.
	served []float64
	short  []uint64
	// local is scratch: each node's place in the pocket that is being divided.
	local []int32
}

type pocket struct {
	nodes []int32
	stale bool
}

// sharedLayout is the core of a sharer's stage. Every demand has an edge of its own there.
type sharedLayout struct {
	core *flow.Graph
	// The edges at node v are incident[first[v]:first[v+1]].
	first, incident []int32
	// demandAt is per node, and none where there is none.
	demandAt []int32
	demands  []demand
	// shift is by how many bits a unit can be cut finer without overflow.
	shift int
	// classes ranks each node's priority. It is nil unless a leveller suits.
	classes []int32
}

type demand struct {
	arc, edge int32
	priority  int
}

func (d *Dispatcher) newSharer(open func(a int32) bool) (*sharer, error) {
	arcs, kept := d.net.OfRole(nodesplit.Demand), make([]bool, len(d.net.Arcs))
	for _, a := range arcs {
		kept[a] = true
	}
	s, err := d.wholeStage(plain, kept, open)
	if err != nil {
		return nil, err
	}
	g, peak := s.core, float64(d.net.Limit)
	l := &sharedLayout{core: g, first: make([]int32, g.Nodes+1), demandAt: slices.Repeat([]int32{none}, g.Nodes)}
	for i, a := range arcs {
		edge := a
		if s.fringe != nil {
			edge = s.fringe.uses[a].index
		}
		l.demandAt[g.Edges[edge].From], peak = int32(i), peak+float64(g.Edges[edge].Capacity)
		l.demands = append(l.demands, demand{a, edge, d.net.Study.Nodes[d.net.Arcs[a].Owner].Priority})
	}
	l.shift = max(60-bits.Len64(uint64(peak)), 0)
	l.indexEdges()
	return &sharer{sharedLayout: l, stage: s}, nil
}

func (l *sharedLayout) indexEdges() {
	for _, e := range l.core.Edges {
		l.first[e.From+1]++
		l.first[e.To+1]++
	}
	for v := range l.core.Nodes {
		l.first[v+1] += l.first[v]
	}
	l.incident = make([]int32, 2*len(l.core.Edges))
	next := slices.Clone(l.first)
	for i, e := range l.core.Edges {
		for _, v := range [2]int{e.From, e.To} {
			l.incident[next[v]], next[v] = int32(i), next[v]+1
		}
	}
}

func (l *sharedLayout) edgesAt(v int32) []int32 { return l.incident[l.first[v]:l.first[v+1]] }

func (s *sharer) fork(d *Dispatcher) *sharer {
	nodes := s.core.Nodes
	f := &sharer{
		sharedLayout: s.sharedLayout, dispatcher: d, stage: s.stage.fork(d.audit), deficit: -1, demandsTouched: true,
		pocketOf: make([]*pocket, nodes), stamps: make([]int, nodes), local: make([]int32, nodes),
		served: make([]float64, len(s.demands)), short: make([]uint64, len(s.demands)/64+1), capacity: make([]int64, len(s.core.Edges)),
	}
	if s.classes != nil {
		f.leveller = newLeveller(s.core, s.classes, d.net.Limit)
	}
	for edge, e := range s.core.Edges {
		f.note(int32(edge), e.Capacity)
	}
	f.stage.sharer = f
	return f
}

func (s *sharer) note(edge int32, capacity int64) {
	e := &s.core.Edges[edge]
	// What a demand wants may have changed, though its capacity has not.
	if i := s.demandAt[e.From]; i != none && s.demands[i].edge == edge {
		s.asked, s.demandsTouched = s.asked+capacity-s.capacity[edge], true
		s.short[i/64] |= 1 << (i % 64)
	} else if capacity == s.capacity[edge] {
		return
	}
	if s.capacity[edge] = capacity; s.leveller != nil {
		s.leveller.setCapacity(edge, capacity)
	} else {
		s.touched = append(s.touched, int32(e.From), int32(e.To))
	}
}

// update follows the dispatcher's state, and reports whether some share may have changed.
func (s *sharer) update(afresh bool) (changed bool) {
	d := s.dispatcher
	d.catchUp(s.stage)
	d.openDraws(s.stage)
	value, _ := s.stage.value()
	if s.leveller != nil {
		changed, s.demandsTouched = s.leveller.update() || s.demandsTouched, false
		return changed
	}
	// With the same deficit, and no change at the starved nodes, their cut is still the smallest of the least.
	moved := afresh || s.asked-value != s.deficit
	for _, v := range s.touched {
		if p := s.pocketOf[v]; p != nil {
			p.stale, moved = true, true
		}
	}
	if moved {
		s.regroup(afresh)
	}
	changed = moved || s.demandsTouched
	s.deficit, s.touched, s.demandsTouched = s.asked-value, s.touched[:0], false
	return changed
}

// regroup dissolves the pockets that have changed, and forms and divides new ones.
func (s *sharer) regroup(all bool) {
	s.starved, s.round = s.stage.solver.Starved(s.starved[:0]), s.round+1
	for _, v := range s.starved {
		s.stamps[v] = s.round
	}
	for _, p := range s.pockets {
		if p.stale = p.stale || all || slices.ContainsFunc(p.nodes, func(v int32) bool { return s.stamps[v] != s.round }); p.stale {
			for _, v := range p.nodes {
				s.pocketOf[v] = nil
			}
		}
	}
	for _, v := range s.starved {
		if s.pocketOf[v] == nil {
			s.divide(s.gather(int32(v)))
		}
	}
	s.pockets = slices.DeleteFunc(s.pockets, func(p *pocket) bool { return p.stale })
}

// gather makes a pocket of all the starved nodes that edges join to one, taking in any pocket that it meets.
func (s *sharer) gather(v int32) *pocket {
	p := &pocket{nodes: []int32{v}}
	s.pocketOf[v], s.pockets = p, append(s.pockets, p)
	for i := 0; i < len(p.nodes); i++ {
		for _, edge := range s.edgesAt(p.nodes[i]) {
			e := &s.core.Edges[edge]
			if w := int32(e.From+e.To) - p.nodes[i]; s.stamps[w] == s.round && s.pocketOf[w] != p && s.capacity[edge] > 0 {
				if other := s.pocketOf[w]; other != nil {
					other.stale = true
				}
				s.pocketOf[w], p.nodes = p, append(p.nodes, w)
			}
		}
	}
	slices.Sort(p.nodes) // so that sums do not depend on how it was found
	return p
}

// gets returns what a demand is served.
func (s *sharer) gets(i int32) float64 {
	edge := s.demands[i].edge
	if s.leveller != nil {
		return s.leveller.gets(int32(s.core.Edges[edge].From))
	}
	if s.pocketOf[s.core.Edges[edge].From] == nil {
		return float64(s.capacity[edge])
	}
	return s.served[i]
}

func (s *sharer) wants(i int32) float64 {
	return s.dispatcher.net.Wanted(s.demands[i].arc, s.dispatcher.state.Factors)
}

func (s *sharer) list(shortages []Shortage) []Shortage {
	for word, marked := range s.short {
		for ; marked != 0; marked &= marked - 1 {
			i := int32(64*word + bits.TrailingZeros64(marked))
			if gets, wants := s.gets(i), s.wants(i); gets < wants {
				shortages = append(shortages, Shortage{i, wants - gets, gets == 0})
			} else if s.leveller == nil { // which does not say whose share it changes
				s.short[word] &^= 1 << (i % 64)
			}
		}
	}
	return shortages
}
