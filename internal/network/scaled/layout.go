package scaled

import (
	"math"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/input/model"
)

const (
	source = iota
	sink

	unrated = math.MaxFloat64
)

// place is where a study's node went. Gate is the share that shuts the arcs which lead into it.
type place struct {
	entry, exit int
	gate        int32
}

func (n *Network) layOut(paired []model.Owner) {
	s := n.Study
	constant := int32(s.Components())
	canStop := make([]bool, s.Components())
	s.EachShare(func(c model.Owner, share float64) { canStop[c] = canStop[c] || share == 0 })
	entering := make([]int, len(s.Nodes))
	for i := range s.Edges {
		if entering[s.Edges[i].To]++; !s.Edges[i].Directed {
			entering[s.Edges[i].From]++
		}
	}
	n.NodeOf = []int32{source: model.None, sink: model.None}
	n.Graph = flow.Graph{Source: source, Sink: sink, Edges: make([]flow.Edge, 0, s.Components())}
	n.Arcs = make([]Arc, 0, s.Components())
	places := make([]place, len(s.Nodes))
	for v := range s.Nodes {
		p := place{entry: len(n.NodeOf), exit: len(n.NodeOf), gate: constant}
		n.NodeOf = append(n.NodeOf, int32(v))
		if !math.IsInf(s.Nodes[v].Capacity, 1) || canStop[v] && entering[v] > mostGated || slices.Contains(paired, model.Owner(v)) {
			p.exit, n.NodeOf = len(n.NodeOf), append(n.NodeOf, int32(v))
		} else if canStop[v] {
			p.gate = int32(v)
		}
		places[v] = p
		n.addNode(v, p)
	}
	for i := range s.Edges {
		n.addEdge(i, places[s.Edges[i].From], places[s.Edges[i].To])
	}
	n.Graph.Nodes = len(n.NodeOf)
}

// add appends an arc that follows its owner's share, with no gate.
func (n *Network) add(role Role, owner model.Owner, from, to int, rating float64, profile int) *Arc {
	constant := int32(n.Study.Components())
	arc := Arc{
		rating: min(rating, unrated), Owner: owner, Role: role,
		share: int32(owner), gates: [2]int32{constant, constant}, factor: int32(2 * len(n.Study.Profiles)),
	}
	if profile != model.None {
		if arc.factor = int32(2 * profile); role == Demand {
			arc.factor++
		}
	}
	n.Arcs, n.Graph.Edges = append(n.Arcs, arc), append(n.Graph.Edges, flow.Edge{From: from, To: to})
	return &n.Arcs[len(n.Arcs)-1]
}

func (n *Network) addNode(v int, p place) {
	node, owner := &n.Study.Nodes[v], model.Owner(v)
	if p.entry != p.exit {
		n.add(Joint, owner, p.entry, p.exit, node.Capacity, model.None)
	}
	if node.Supply > 0 {
		n.add(Supply, owner, source, p.entry, node.Supply, node.Profile)
	}
	if node.Demand > 0 {
		n.add(Demand, owner, p.exit, sink, node.Demand, node.Profile)
	}
	if node.Storage != nil {
		// A store stops with its node, but a partial share leaves its rates alone.
		draw := n.add(Draw, owner, source, p.entry, node.Storage.DrawRate, model.None)
		draw.share, draw.gates[0] = draw.gates[0], draw.share
		fill := n.add(Fill, owner, p.exit, sink, node.Storage.FillRate, model.None)
		fill.share, fill.gates[0] = fill.gates[0], fill.share
	}
}

func (n *Network) addEdge(i int, from, to place) {
	e, owner := &n.Study.Edges[i], n.Study.EdgeOwner(i)
	forward := n.add(Forward, owner, from.exit, to.entry, e.Capacity, e.Profile)
	forward.gates[0] = to.gate
	switch {
	case e.Directed:
	case from.entry == from.exit && to.entry == to.exit:
		forward.gates[1] = from.gate
		n.Graph.Edges[len(n.Arcs)-1].Undirected = true
	default:
		// Flow both ways at once could be cancelled, so two arcs allow no more than a shared capacity does.
		n.add(Backward, owner, to.exit, from.entry, e.Capacity, e.Profile).gates[0] = from.gate
	}
}
