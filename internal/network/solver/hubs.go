package solver

import "github.com/availsim/availsim/flow"

// splitHubs gives each edge of a hub a node and a supply of its own. A hub is a node with many neighbours whose supply never binds,
// as a substation's need not. No flow need pass from one of its edges to another, so a search on one feeder then stays on it.
// The edges keep their numbers, and the new ones follow.
func splitHubs(g *flow.Graph, boundless []int32, limit int64) *flow.Graph {
	const fewestNeighbours = 16
	neighbours := map[int]map[int]bool{}
	for _, supply := range boundless {
		neighbours[g.Edges[supply].To] = map[int]bool{}
	}
	for _, e := range g.Edges {
		for _, ends := range [2][2]int{{e.From, e.To}, {e.To, e.From}} {
			if set := neighbours[ends[0]]; set != nil && len(set) < fewestNeighbours {
				set[ends[1]] = true
			}
		}
	}
	split := g
	for i, e := range g.Edges {
		for end, node := range [2]int{e.From, e.To} {
			if len(neighbours[node]) < fewestNeighbours || e.From == g.Source || e.To == g.Sink {
				continue
			}
			if split == g {
				split = CopyGraph(g)
			}
			*[2]*int{&split.Edges[i].From, &split.Edges[i].To}[end] = split.Nodes
			split.Edges = append(split.Edges, flow.Edge{From: g.Source, To: split.Nodes, Capacity: limit})
			split.Nodes++
		}
	}
	return split
}
