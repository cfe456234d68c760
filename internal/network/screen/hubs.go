package screen

import (
	"cmp"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
)

const (
	mostHubs = 3
	// candidates is how many nodes are tried for each hub.
	candidates = 16
	// A subnetwork of more edges than this has one hub, since each set of hubs costs solves.
	mostEdgesForHubs = 1 << 14
	// A part of a subnetwork deserves a hub if its supplies and demands come to so many times what joins it to the other hubs.
	leastRemoteness = 3
)

// addHubs takes the node through which most could pass, and then the like in each large part that only a thin cut joins
// to the hubs so far. Such a part's own cut can be the least, and needs a family in which its profiles are lifted.
func (n *subnetwork) addHubs(g *flow.Graph) {
	bounds, nodes := newFlowBounds(g), []int(nil)
	for v := g.Sink + 1; v < g.Nodes; v++ {
		nodes = append(nodes, v)
	}
	slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(bounds.through(b), bounds.through(a)) })
	links, sizes := &flow.Graph{Nodes: g.Nodes, Source: g.Source, Sink: g.Sink}, make([]float64, g.Nodes)
	for _, e := range g.Edges {
		if e.From == g.Source || e.To == g.Sink {
			sizes[max(e.From, e.To)] += float64(e.Capacity)
		} else {
			links.Edges = append(links.Edges, flow.Edge{From: e.From, To: e.To, Capacity: e.Capacity, Undirected: true})
		}
	}
	for hub := nodes[0]; hub != none; {
		g.Edges = append(g.Edges, flow.Edge{From: g.Source, To: hub}, flow.Edge{From: hub, To: g.Sink})
		n.hubs++
		if n.hubs == mostHubs || len(g.Edges) > mostEdgesForHubs {
			break
		}
		links.Edges = append(links.Edges, flow.Edge{From: g.Source, To: hub, Capacity: n.unlimited()})
		hub = remotest(links, nodes[:min(len(nodes), candidates)], sizes)
	}
}

// remotest returns the first of the nodes that are most cut off from the source, or none if none is remote enough.
// Remoteness is the size of the smaller side of the minimum cut, over its capacity.
func remotest(links *flow.Graph, nodes []int, sizes []float64) int {
	g, found, most := *links, none, float64(leastRemoteness)
	for _, g.Sink = range nodes {
		cut, err := maxflow.Max(&g, "edmonds-karp") // a few paths fill a thin cut
		if err != nil {
			continue // too large to count is not thin
		}
		var near, far float64
		for v, size := range sizes {
			if cut.SourceSide[v] {
				near += size
			} else {
				far += size
			}
		}
		if remoteness := min(near, far) / float64(cut.Value); remoteness > most {
			found, most = g.Sink, remoteness
		}
	}
	return found
}

// tieHubs ties the hubs whose bits are set to the sink, and the rest to the source.
func (n *subnetwork) tieHubs(atSink int, set func(edge int32, capacity int64)) {
	for hub := range n.hubs {
		into, tied := int32(len(n.arcs)+2*hub), int64(atSink>>hub&1)
		set(into, (1-tied)*n.unlimited())
		set(into+1, tied*n.unlimited())
	}
}
