package screen

import (
	"slices"

	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/nodesplit"
)

const (
	mostSubnetworks = 32
	// A cluster stays apart if its supply is so many times its demand, and so many times its strongest link.
	supplyPerDemand, supplyPerLink = 1.15, 25
)

// cluster is an entry in a union-find forest of nodes, which are grown into subnetworks. Its figures are peaks, and hold at a root.
type cluster struct {
	parent         int32
	supply, demand float64
	// neighbour is at the other end of its strongest link.
	neighbour int32
	link      float64
}

type clusters []cluster

func (c clusters) root(v int32) int32 {
	for ; c[v].parent != v; v = c[v].parent {
		c[v].parent = c[c[v].parent].parent
	}
	return v
}

// partition gives each node of the study a subnetwork, or none if no demand is near. Subnetworks are the parts that lean little
// on each other, so that a failure in one need not count against the headroom of the rest. Any choice is sound.
func partition(net *scaled.Network, peak *scaled.State) (subnetworkOf []int32, subnetworks int) {
	c := make(clusters, len(net.Study.Nodes))
	for v := range c {
		c[v].parent = int32(v)
	}
	for a, arc := range net.Arcs {
		switch arc.Role {
		case nodesplit.Supply:
			c[arc.Owner].supply = float64(net.Capacity(int32(a), peak))
		case nodesplit.Demand:
			c[arc.Owner].demand = 1 + net.Wanted(int32(a), peak.Factors)
		}
	}
	for merged := true; merged; {
		c.findLinks(net, peak)
		merged = c.merge()
	}
	subnetworkOf = slices.Repeat([]int32{none}, len(c))
	for v := range c {
		if c[v].parent == int32(v) && c[v].demand > 0 {
			subnetworkOf[v], subnetworks = int32(subnetworks), subnetworks+1
		}
	}
	if subnetworks > mostSubnetworks {
		return make([]int32, len(c)), 1
	}
	for v := range c {
		subnetworkOf[v] = subnetworkOf[c.root(int32(v))]
	}
	return subnetworkOf, subnetworks
}

func (c clusters) findLinks(net *scaled.Network, peak *scaled.State) {
	for v := range c {
		c[v].link = 0
	}
	links := map[[2]int32]float64{}
	for a, arc := range net.Arcs {
		if arc.Role != nodesplit.Forward {
			continue
		}
		e := net.Graph.Edges[a]
		from, to := c.root(net.NodeOf[e.From]), c.root(net.NodeOf[e.To])
		if from == to {
			continue
		}
		pair := [2]int32{min(from, to), max(from, to)}
		links[pair] += float64(net.Capacity(int32(a), peak))
		for end, v := range pair {
			if links[pair] > c[v].link {
				c[v].link, c[v].neighbour = links[pair], pair[1-end]
			}
		}
	}
}

// merge joins each cluster that cannot stand alone to its neighbour, as in Borůvka's method, which at least halves their number.
func (c clusters) merge() (merged bool) {
	var joining []int32
	for v, at := range c {
		if at.link > 0 && (at.supply < supplyPerDemand*at.demand || at.supply < supplyPerLink*at.link || at.demand == 0) {
			joining = append(joining, int32(v))
		}
	}
	for _, v := range joining {
		if from, to := c.root(v), c.root(c[v].neighbour); from != to {
			c[from].parent, c[to].supply, c[to].demand = to, c[to].supply+c[from].supply, c[to].demand+c[from].demand
		}
	}
	return len(joining) > 0
}
