package screen

import (
	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/nodesplit"
)

// subnetwork is a part of the network that must serve itself, with all about it that no replication changes.
type subnetwork struct {
	*Screen
	// arcs gives the network's arc for each edge of its graph, which ends with two more per hub: from the source, and to the sink.
	arcs    []int32
	hubs    int
	members []member
	demands []int32 // arcs
	// varying lists the edges that follow each factor.
	varying [][]int32
	// pattern has nothing failed, every profile at its peak, and the hubs' edges closed.
	pattern *solver.Solver

	// cells[0] holds every step. paths lists, for each bucket, the cells from that one down to it.
	cells    []cell
	buckets  []*cell
	paths    [][]int
	bucketOf []uint8 // per step
	// With nothing failed, every cut with a hub on the sink's side exceeds a step's demand by at least its headroom.
	headroom      []int64
	leastHeadroom int64
	families      []family
}

// unlimited stands for any capacity from the network's limit up. No minimum cut changes, and a hub behind one has room to spare.
func (n *subnetwork) unlimited() int64 { return 2 * n.net.Limit }

func (n *subnetwork) capacity(a int32, shares, factors []float64) int64 {
	capacity := n.net.Capacity(a, &scaled.State{Shares: shares, Factors: factors})
	if capacity == n.net.Limit && n.net.Arcs[a].Role != nodesplit.Demand {
		return n.unlimited()
	}
	return capacity
}

// layOut returns the graph of its arcs, with nothing failed and every profile at its peak.
func (n *subnetwork) layOut() *flow.Graph {
	whole := &n.net.Graph
	g, local := &flow.Graph{Source: 0, Sink: 1}, map[int]int{whole.Source: 0, whole.Sink: 1}
	node := func(v int) int {
		if _, known := local[v]; !known {
			local[v] = len(local)
		}
		return local[v]
	}
	for edge, a := range n.arcs {
		e := whole.Edges[a]
		g.Edges = append(g.Edges, flow.Edge{From: node(e.From), To: node(e.To), Capacity: n.capacity(a, n.fullShares, n.peak), Undirected: e.Undirected})
		if factor := n.net.FactorOf(a); factor < len(n.varying)-1 {
			n.varying[factor] = append(n.varying[factor], int32(edge))
		}
		if n.net.Arcs[a].Role == nodesplit.Demand {
			n.demands = append(n.demands, a)
		}
	}
	g.Nodes = len(local)
	return g
}

// demand returns the total under some factors. One that is too large to count becomes more than any cut.
func (n *subnetwork) demand(factors []float64) int64 {
	total := 0.0
	for _, a := range n.demands {
		total += n.net.Wanted(a, factors)
	}
	if total >= float64(n.net.Limit) {
		return 4 * n.unlimited()
	}
	return int64(total)
}

// setProfiles sets each edge that follows a profile, with nothing failed, by the factors that are chosen for it.
func (n *subnetwork) setProfiles(set func(edge int32, capacity int64), factors func(edge int32) []float64) {
	for _, edges := range n.varying {
		for _, edge := range edges {
			set(edge, n.capacity(n.arcs[edge], n.fullShares, factors(edge)))
		}
	}
}
