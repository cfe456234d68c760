package dispatch

import "github.com/availsim/availsim/flow"

// reach bounds what each edge of a graph can carry in any flow: no more than can come to its tail by other edges, or leave its head.
type reach struct {
	// bounds has two entries per edge, for along it and against it.
	bounds  [][2]int64
	in, out []int64
}

// newReach takes a few linear passes, which is enough to see through the ties and joints of a unit.
func newReach(g *flow.Graph) *reach {
	const passes = 6
	r := &reach{bounds: make([][2]int64, len(g.Edges)), in: make([]int64, g.Nodes), out: make([]int64, g.Nodes)}
	for i, e := range g.Edges {
		if r.bounds[i][0] = e.Capacity; e.Undirected {
			r.bounds[i][1] = e.Capacity
		}
	}
	for range passes {
		r.sum(g)
		for i, e := range g.Edges {
			along, against := r.bounds[i][0], r.bounds[i][1]
			r.bounds[i] = [2]int64{min(along, r.in[e.From]-against, r.out[e.To]-against), min(against, r.in[e.To]-along, r.out[e.From]-along)}
		}
	}
	r.sum(g)
	return r
}

func (r *reach) sum(g *flow.Graph) {
	clear(r.in)
	clear(r.out)
	for i, e := range g.Edges {
		r.out[e.From], r.in[e.To] = r.out[e.From]+r.bounds[i][0], r.in[e.To]+r.bounds[i][0]
		r.out[e.To], r.in[e.From] = r.out[e.To]+r.bounds[i][1], r.in[e.From]+r.bounds[i][1]
	}
	r.in[g.Source], r.out[g.Sink] = flow.Unlimited, flow.Unlimited
}

func (r *reach) most(edge int) int64 { return max(r.bounds[edge][0], r.bounds[edge][1]) }
func (r *reach) through(v int) int64 { return min(r.in[v], r.out[v]) }
