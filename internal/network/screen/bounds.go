package screen

import "github.com/availsim/availsim/flow"

// flowBounds bounds what each edge of a graph can carry in any flow: no more than can come to its tail by other edges, or leave its head.
type flowBounds struct {
	// edges has two bounds for each: along it and against it. in and out are their sums at each node.
	edges   [][2]int64
	in, out []int64
}

// newFlowBounds takes a few linear passes, which is enough to see through the ties and joints of a unit.
func newFlowBounds(g *flow.Graph) *flowBounds {
	const passes = 6
	b := &flowBounds{edges: make([][2]int64, len(g.Edges)), in: make([]int64, g.Nodes), out: make([]int64, g.Nodes)}
	for i, e := range g.Edges {
		b.edges[i][0] = e.Capacity
		if e.Undirected {
			b.edges[i][1] = e.Capacity
		}
	}
	for range passes {
		b.sum(g)
		for i, e := range g.Edges {
			along, against := b.edges[i][0], b.edges[i][1]
			b.edges[i] = [2]int64{min(along, b.in[e.From]-against, b.out[e.To]-against), min(against, b.in[e.To]-along, b.out[e.From]-along)}
		}
	}
	b.sum(g)
	return b
}

func (b *flowBounds) sum(g *flow.Graph) {
	clear(b.in)
	clear(b.out)
	for i, e := range g.Edges {
		b.out[e.From], b.in[e.To] = b.out[e.From]+b.edges[i][0], b.in[e.To]+b.edges[i][0]
		b.out[e.To], b.in[e.From] = b.out[e.To]+b.edges[i][1], b.in[e.From]+b.edges[i][1]
	}
	b.in[g.Source], b.out[g.Sink] = flow.Unlimited, flow.Unlimited
}

func (b *flowBounds) most(edge int) int64 { return max(b.edges[edge][0], b.edges[edge][1]) }
func (b *flowBounds) through(v int) int64 { return min(b.in[v], b.out[v]) }
