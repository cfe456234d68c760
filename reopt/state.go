package reopt

import (
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// side is a side of the cut. It is also the direction in which that side searches:
// the sink side outward for a deficit, the source side inward for an excess.
type side uint8

const (
	sinkSide side = iota
	sourceSide

	outward = sinkSide
	inward  = sourceSide
)

type node struct {
	// spare is the excess on the source side and the deficit on the sink side. Rule 2 is spare >= 0.
	spare      int64
	first, end int32 // its arcs
	side       side
	terminal   bool
	// listed is set while it is in the keeper's sunk.
	listed bool
}

type arc struct {
	// room[outward] is how much more can go from the arc's tail to its head. The mate mirrors both.
	room             [2]int64
	tail, head, mate int32
}

type edge struct {
	low, high int64
	// arc runs from tail to head. An edge at a terminal, or a loop, has none: it is pinned to a bound.
	arc        int32
	tail, head int32
	pin        pin
	// These two are the Solver's, and cost no room here.
	undirected, unlimited bool
}

// pin says where the flow of an edge with no arc is held.
type pin uint8

const (
	atHigh pin = iota
	atLow
	atRest
)

// pseudoflow is the state that the invariant speaks of.
type pseudoflow struct {
	nodes []node
	arcs  []arc
	edges []edge
	// leads[d][a] is the head of a if it has room in direction d, and else nowhere, which is one past the last node.
	// It says nothing new, but is all that a search need read of an arc, at an eighth of the size.
	leads [2][]int32
	// value is the sum of the excesses on the sink side, the sink's own included.
	value int64
}

// newPseudoflow lays out links, whose flows must be within their bounds, with all but the sink
// on the source side. Rule 1 holds. Either terminal may be None.
func newPseudoflow(nodes int, links []residual.Link, source, sink int32) pseudoflow {
	p := pseudoflow{nodes: make([]node, nodes), edges: make([]edge, len(links))}
	for v := range p.nodes {
		p.nodes[v] = node{side: sourceSide, terminal: int32(v) == source || int32(v) == sink}
	}
	if sink != residual.None {
		p.nodes[sink].side = sinkSide
	}
	inner, excess := make([]residual.Link, 0, len(links)), make([]int64, nodes)
	for i, l := range links {
		p.edges[i] = edge{low: l.Low, high: l.High, arc: residual.None, tail: l.From, head: l.To}
		if l.From == l.To || p.nodes[l.From].terminal || p.nodes[l.To].terminal {
			p.edges[i].pin = p.pinOf(l)
			l.Flow = p.flow(&p.edges[i])
		} else {
			p.edges[i].arc, inner = int32(len(inner)), append(inner, l)
		}
		excess[l.From] -= l.Flow
		excess[l.To] += l.Flow
	}
	net := residual.New(nodes, inner)
	net.BalanceInBulk(excess)
	p.adopt(net, excess)
	return p
}

func (p *pseudoflow) adopt(net *residual.Network, excess []int64) {
	for i := range p.edges {
		if e := &p.edges[i]; e.arc != residual.None {
			e.arc = net.Forward[e.arc]
		}
	}
	p.arcs, p.leads = make([]arc, len(net.Head)), [2][]int32{make([]int32, len(net.Head)), make([]int32, len(net.Head))}
	for a, mate := range net.Mate {
		p.arcs[a] = arc{tail: net.Head[mate], head: net.Head[a], mate: mate}
	}
	for _, a := range net.Forward {
		p.setRoom(a, net.Room[a], net.Room[net.Mate[a]])
	}
	for v := range p.nodes {
		p.nodes[v].first, p.nodes[v].end = net.First[v], net.First[v+1]
		p.addExcess(&p.nodes[v], excess[v])
	}
}

func (p *pseudoflow) clone() pseudoflow {
	leads := [2][]int32{slices.Clone(p.leads[0]), slices.Clone(p.leads[1])}
	return pseudoflow{slices.Clone(p.nodes), slices.Clone(p.arcs), slices.Clone(p.edges), leads, p.value}
}

func (p *pseudoflow) pinOf(l residual.Link) pin {
	switch tail, head := &p.nodes[l.From], &p.nodes[l.To]; {
	case l.From == l.To:
		return atRest
	case tail.terminal && tail.side == sourceSide, head.terminal && head.side == sinkSide:
		return atHigh
	}
	return atLow
}

func (p *pseudoflow) flow(e *edge) int64 {
	switch {
	case e.arc != residual.None:
		return e.high - p.arcs[e.arc].room[outward]
	case e.pin == atHigh:
		return e.high
	case e.pin == atLow:
		return e.low
	}
	return max(e.low, 0)
}

func (p *pseudoflow) addExcess(n *node, amount int64) {
	if n.side == sourceSide {
		n.spare += amount
	} else {
		n.spare -= amount
		p.value += amount
	}
}

// setRoom is the only writer of room and leads.
func (p *pseudoflow) setRoom(a int32, out, in int64) {
	this := &p.arcs[a]
	mate := &p.arcs[this.mate]
	this.room, mate.room = [2]int64{out, in}, [2]int64{in, out}
	nowhere := int32(len(p.nodes))
	headOut, tailIn, headIn, tailOut := this.head, this.tail, this.head, this.tail
	if out == 0 {
		headOut, tailIn = nowhere, nowhere
	}
	if in == 0 {
		headIn, tailOut = nowhere, nowhere
	}
	p.leads[outward][a], p.leads[inward][this.mate] = headOut, tailIn
	p.leads[inward][a], p.leads[outward][this.mate] = headIn, tailOut
}

// push uses up some of an arc's room in one direction. It leaves the nodes to the caller.
func (p *pseudoflow) push(a int32, direction side, amount int64) {
	if direction == inward {
		amount = -amount
	}
	room := &p.arcs[a].room
	p.setRoom(a, room[outward]-amount, room[inward]+amount)
}

// solution drains a copy of the pseudoflow into a flow.
func (p *pseudoflow) solution(source, sink int32) flow.Solution {
	links := make([]residual.Link, len(p.edges))
	for i := range p.edges {
		e := &p.edges[i]
		links[i] = residual.Link{From: e.tail, To: e.head, Low: e.low, High: e.high, Flow: p.flow(e)}
	}
	net := residual.New(len(p.nodes), links)
	net.Drain(residual.Excess(len(p.nodes), links), source, sink)
	return flow.Solution{Value: p.value, Flows: net.Flows(links), SourceSide: p.marked(sourceSide)}
}

func (p *pseudoflow) marked(s side) []bool {
	marked := make([]bool, len(p.nodes))
	for v := range p.nodes {
		marked[v] = p.nodes[v].side == s
	}
	return marked
}
