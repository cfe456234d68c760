package dispatch

import (
	"slices"

	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/nodesplit"
)

const (
	mostZones = 32
	// A district stays apart if its supply is so many times its demand, and so many times its strongest link.
	supplyPerDemand, supplyPerLink = 1.15, 25
)

// district is a set of nodes that is being grown into a zone. Its figures are peaks.
type district struct {
	parent         int32
	supply, demand float64
	// neighbour is at the other end of its strongest link.
	neighbour int32
	link      float64
}

type districts []district

func (d districts) root(v int32) int32 {
	for ; d[v].parent != v; v = d[v].parent {
		d[v].parent = d[d[v].parent].parent
	}
	return v
}

// partition gives each node of the study a zone, or none if no demand is near. Zones are the parts that lean little
// on each other, so that a failure in one need not count against the headroom of the rest. Any choice is sound.
func partition(net *scaled.Network, peak *scaled.State) (zoneOf []int32, zones int) {
	d := make(districts, len(net.Study.Nodes))
	for v := range d {
		d[v].parent = int32(v)
	}
	for a, arc := range net.Arcs {
		switch arc.Role {
		case nodesplit.Supply:
			d[arc.Owner].supply = float64(net.Capacity(int32(a), peak))
		case nodesplit.Demand:
			d[arc.Owner].demand = 1 + net.Wanted(int32(a), peak.Factors)
		}
	}
	for merged := true; merged; {
		d.findLinks(net, peak)
		merged = d.merge()
	}
	zoneOf = slices.Repeat([]int32{none}, len(d))
	for v := range d {
		if d[v].parent == int32(v) && d[v].demand > 0 {
			zoneOf[v], zones = int32(zones), zones+1
		}
	}
	if zones > mostZones {
		return make([]int32, len(d)), 1
	}
	for v := range d {
		zoneOf[v] = zoneOf[d.root(int32(v))]
	}
	return zoneOf, zones
}

func (d districts) findLinks(net *scaled.Network, peak *scaled.State) {
	for v := range d {
		d[v].link = 0
	}
	links := map[[2]int32]float64{}
	for a, arc := range net.Arcs {
		if arc.Role != nodesplit.Forward {
			continue
		}
		e := net.Graph.Edges[a]
		from, to := d.root(net.NodeOf[e.From]), d.root(net.NodeOf[e.To])
		if from == to {
			continue
		}
		pair := [2]int32{min(from, to), max(from, to)}
		links[pair] += float64(net.Capacity(int32(a), peak))
		for end, v := range pair {
			if links[pair] > d[v].link {
				d[v].link, d[v].neighbour = links[pair], pair[1-end]
			}
		}
	}
}

// merge joins each district that cannot stand alone to its neighbour, which at least halves their number.
func (d districts) merge() (merged bool) {
	var joining []int32
	for v, at := range d {
		if at.link > 0 && (at.supply < supplyPerDemand*at.demand || at.supply < supplyPerLink*at.link || at.demand == 0) {
			joining = append(joining, int32(v))
		}
	}
	for _, v := range joining {
		if from, to := d.root(v), d.root(d[v].neighbour); from != to {
			d[from].parent, d[to].supply, d[to].demand = to, d[to].supply+d[from].supply, d[to].demand+d[from].demand
		}
	}
	return len(joining) > 0
}
