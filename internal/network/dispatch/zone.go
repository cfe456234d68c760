package dispatch

import (
	"math"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/nodesplit"
)

// zone is a part of the network, with all about it that no replication changes.
type zone struct {
	net   *scaled.Network
	steps Steps
	// whole is a share of 1 for every component.
	whole []float64
	// partial marks the components that can have a share between 0 and 1.
	partial []bool
	// arcs gives the network's arc for each edge of the zone's graph, which ends with two more per hub: into it, and out of it.
	arcs    []int32
	hubs    int
	members []member
	demands []int32
	// varying lists the edges that follow each factor.
	varying [][]int32
	// base has nothing failed, every profile at its peak, and the hubs' edges closed.
	base *stage

	// cells[0] holds every step. paths lists, for each leaf, the cells from that one down to it.
	cells  []cell
	leaves []*cell
	paths  [][]int
	leafOf []uint8
	// headroom bounds, for each step, how far a cut with a hub on the sink's side exceeds the demand while nothing is failed.
	headroom      []int64
	leastHeadroom int64
	families      []family
}

// member is a component within a zone.
type member struct {
	edges []int32
	// carried bounds the flow that passes it on the way to the demands and the hubs.
	carried int64
	// rated is the sum of the capacities that a partial share scales.
	rated   float64
	demands bool
}

// loss bounds what the headroom loses to a share.
func (m *member) loss(share float64) int64 {
	switch share {
	case 1:
		return 0
	case 0:
		return m.carried
	}
	return int64(min(float64(m.carried), m.rated*(1-share)*(1+1e-12)+float64(2*len(m.edges))))
}

func wholeShares(net *scaled.Network) []float64 {
	return slices.Repeat([]float64{1}, net.Study.Components()+1)
}

func newZones(net *scaled.Network, steps Steps) (zones []*zone, homes []home, err error) {
	peak := &scaled.State{Shares: wholeShares(net), Factors: net.Intact().Factors}
	zoneOf, count := partition(net, peak)
	partial := make([]bool, len(peak.Shares))
	net.Study.EachShare(func(c model.Owner, share float64) { partial[c] = partial[c] || share > 0 })
	for range count {
		zones = append(zones, &zone{net: net, steps: steps, whole: peak.Shares, partial: partial, varying: make([][]int32, len(peak.Factors))})
	}
	for a, e := range net.Graph.Edges {
		from, to, role := net.NodeOf[e.From], net.NodeOf[e.To], net.Arcs[a].Role
		if from == nodesplit.None || to == nodesplit.None {
			from, to = max(from, to), max(from, to)
		}
		if z := zoneOf[from]; z != none && z == zoneOf[to] && role != nodesplit.Draw && role != nodesplit.Fill {
			zones[z].arcs = append(zones[z].arcs, int32(a))
		}
	}
	homes = slices.Repeat([]home{{zone: none}}, len(peak.Shares))
	for i, z := range zones {
		g := z.layOut(peak)
		z.classify(peak.Factors)
		z.addHubs(g)
		z.enrol(g, int32(i), homes, peak)
		if z.base, err = newStage(g, plain, nil, z.whole[:len(z.members)], peak.Factors); err != nil {
			return nil, nil, err
		}
		z.addFamilies()
	}
	return zones, homes, nil
}

// vast stands for any capacity from the network's limit up. No minimum cut changes, and a hub behind one has room to spare.
func (z *zone) vast() int64 { return 2 * z.net.Limit }

func (z *zone) capacity(a int32, state *scaled.State) int64 {
	capacity := z.net.Capacity(a, state)
	if capacity == z.net.Limit && z.net.Arcs[a].Role != nodesplit.Demand {
		return z.vast()
	}
	return capacity
}

func (z *zone) layOut(peak *scaled.State) *flow.Graph {
	whole := &z.net.Graph
	g, local := &flow.Graph{Source: 0, Sink: 1}, map[int]int{whole.Source: 0, whole.Sink: 1}
	node := func(v int) int {
		if _, known := local[v]; !known {
			local[v] = len(local)
		}
		return local[v]
	}
	for edge, a := range z.arcs {
		e := whole.Edges[a]
		g.Edges = append(g.Edges, flow.Edge{From: node(e.From), To: node(e.To), Capacity: z.capacity(a, peak), Undirected: e.Undirected})
		if factor := z.net.FactorOf(a); factor < len(z.varying)-1 {
			z.varying[factor] = append(z.varying[factor], int32(edge))
		}
		if z.net.Arcs[a].Role == nodesplit.Demand {
			z.demands = append(z.demands, a)
		}
	}
	g.Nodes = len(local)
	return g
}

// enrol finds the members, and what each could carry.
func (z *zone) enrol(g *flow.Graph, id int32, homes []home, peak *scaled.State) {
	open := copyOf(g)
	for edge := len(z.arcs); edge < len(open.Edges); edge++ {
		open.Edges[edge].Capacity = z.vast()
	}
	reach := newReach(open)
	for edge, a := range z.arcs {
		split := z.net.Network.Arcs[a]
		for _, c := range [3]int32{split.Component, split.Gates[0], split.Gates[1]} {
			if c == nodesplit.None {
				continue
			}
			if homes[c].zone == none {
				homes[c], z.members = home{id, int32(len(z.members))}, append(z.members, member{})
			}
			m := &z.members[homes[c].place]
			m.edges, m.carried = append(m.edges, int32(edge)), min(m.carried+reach.most(edge), 2*z.vast())
			if c == split.Component {
				m.rated, m.demands = m.rated+z.scalable(a, peak.Factors), m.demands || split.Role == nodesplit.Demand
			}
		}
	}
	// All that a stopped node takes passes the place where its own arc begins or ends, so its gates must not count it again.
	for edge, a := range z.arcs {
		if e := g.Edges[edge]; z.net.Arcs[a].Role == nodesplit.Supply {
			m := &z.members[homes[z.net.Arcs[a].Owner].place]
			m.carried = min(m.carried, reach.through(e.To))
		}
	}
}

// demand is cut to more than the zone could ever deliver.
func (z *zone) demand(factors []float64) int64 {
	total := 0.0
	for _, a := range z.demands {
		total += z.net.Wanted(a, factors)
	}
	if total >= float64(z.net.Limit) {
		return 4 * z.vast()
	}
	return int64(total)
}

// scalable bounds what a share of 0 would take from an arc, such that a partial share takes no more than its part of that.
// A vast capacity may fall at once to a finite one.
func (z *zone) scalable(a int32, factors []float64) float64 {
	if rating := z.net.Rating(a, factors); rating < float64(z.net.Limit) {
		return rating
	}
	return math.Inf(1)
}

// setProfiles sets each edge that follows a profile, with nothing failed, by the factors that are chosen for it.
func (z *zone) setProfiles(s *stage, choose func(edge int32) []float64) {
	for _, edges := range z.varying {
		for _, edge := range edges {
			s.setCapacity(edge, z.capacity(z.arcs[edge], &scaled.State{Shares: z.whole, Factors: choose(edge)}))
		}
	}
}

func (z *zone) newTrial(c *cell, aided bool) (s *stage, hopeless bool) {
	s = z.base.fork(nil)
	if z.setProfiles(s, func(int32) []float64 { return c.worst }); aided {
		z.holdHubs(0, s.setCapacity)
	}
	if value, _ := s.value(); value != c.demand {
		return nil, true
	}
	return s, false
}
