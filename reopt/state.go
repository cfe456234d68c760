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

// Every node has four slots for arcs, so that a search can take them with no loop. Arc a leaves node a/slots.
const slots = 4

func tailOf(a int32) int32 { return int32(uint32(a) / slots) }

type node struct {
	side     side
	terminal bool
	// listed is set while it is in the keeper's sunk.
	listed bool
}

type arc struct {
	// room is how much more can go from its tail to its head, which is the tail of its mate.
	room int64
	mate int32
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
	// nodes are the graph's, then those that spread adds, whose hosts say which they are part of.
	nodes []node
	hosts []int32
	// spare is each node's excess on the source side, or its deficit on the sink side. Rule 2 is spare >= 0.
	spare []int64
	arcs  []arc
	edges []edge
	// leads[d][v][slot] is the mate of that arc if there is room in direction d, and else nowhere, an arc of one node past the last.
	// It says nothing new, but is all that a search need read of an arc, at a quarter of the size.
	leads   [2][][slots]int32
	nowhere int32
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
	inner := make([]residual.Link, 0, len(links))
	for i, l := range links {
		p.edges[i] = edge{low: l.Low, high: l.High, arc: residual.None, tail: l.From, head: l.To}
		if l.From == l.To || p.nodes[l.From].terminal || p.nodes[l.To].terminal {
			p.edges[i].pin = p.pinOf(l)
		} else {
			p.edges[i].arc, inner = int32(len(inner)), append(inner, l)
		}
	}
	inner, p.hosts = spread(nodes, inner)
	p.nodes = append(p.nodes, slices.Repeat([]node{{side: sourceSide}}, len(p.hosts))...)
	excess := residual.Excess(len(p.nodes), inner)
	for i := range p.edges {
		if e := &p.edges[i]; e.arc == residual.None {
			excess[e.tail] -= p.flow(e)
			excess[e.head] += p.flow(e)
		}
	}
	net := residual.New(len(p.nodes), inner)
	net.BalanceInBulk(excess)
	p.adopt(net, excess)
	return p
}

func (p *pseudoflow) adopt(net *residual.Network, excess []int64) {
	slotOf := func(a int32) int32 { return slots*net.Tail(a) + a - net.First[net.Tail(a)] }
	for i := range p.edges {
		if e := &p.edges[i]; e.arc != residual.None {
			a := net.Forward[e.arc]
			e.arc, e.tail, e.head = slotOf(a), net.Tail(a), net.Head[a]
		}
	}
	p.nowhere = slots * int32(len(p.nodes))
	p.arcs, p.spare = make([]arc, slots*len(p.nodes)), make([]int64, len(p.nodes)+1)
	for d := range p.leads {
		p.leads[d] = slices.Repeat([][slots]int32{{p.nowhere, p.nowhere, p.nowhere, p.nowhere}}, len(p.nodes)+1)
	}
	for _, forward := range net.Forward {
		a, mate := slotOf(forward), slotOf(net.Mate[forward])
		p.arcs[a].mate, p.arcs[mate].mate = mate, a
		p.setRoom(a, mate, net.Room[forward], net.Room[net.Mate[forward]])
	}
	for v := range p.nodes {
		p.addExcess(int32(v), excess[v])
	}
}

func (p *pseudoflow) clone() pseudoflow {
	c := *p
	c.nodes, c.spare, c.arcs, c.edges = slices.Clone(p.nodes), slices.Clone(p.spare), slices.Clone(p.arcs), slices.Clone(p.edges)
	c.leads = [2][][slots]int32{slices.Clone(p.leads[0]), slices.Clone(p.leads[1])}
	return c
}

// graphNodes is how many of the nodes are the graph's own.
func (p *pseudoflow) graphNodes() int { return len(p.nodes) - len(p.hosts) }

func (p *pseudoflow) hostOf(v int32) int32 {
	if added := int(v) - p.graphNodes(); added >= 0 {
		return p.hosts[added]
	}
	return v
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
		return e.high - p.arcs[e.arc].room
	case e.pin == atHigh:
		return e.high
	case e.pin == atLow:
		return e.low
	}
	return max(e.low, 0)
}

func (p *pseudoflow) addExcess(v int32, amount int64) {
	if p.nodes[v].side == sourceSide {
		p.spare[v] += amount
	} else {
		p.spare[v] -= amount
		p.value += amount
	}
}

// setRoom gives an arc and its mate their room.
func (p *pseudoflow) setRoom(a, mate int32, room, back int64) {
	p.arcs[a].room, p.arcs[mate].room = room, back
	p.setLeads(a, mate, room > 0)
	p.setLeads(mate, a, back > 0)
}

// setLeads must follow whenever an arc fills, or gains room after being full.
func (p *pseudoflow) setLeads(a, mate int32, hasRoom bool) {
	out, in := mate, a
	if !hasRoom {
		out, in = p.nowhere, p.nowhere
	}
	p.leads[outward][tailOf(a)][uint32(a)%slots], p.leads[inward][tailOf(mate)][uint32(mate)%slots] = out, in
}

// solution drains a copy of the pseudoflow into a flow.
func (p *pseudoflow) solution(source, sink int32) flow.Solution {
	links := make([]residual.Link, len(p.edges))
	for i := range p.edges {
		e := &p.edges[i]
		links[i] = residual.Link{From: p.hostOf(e.tail), To: p.hostOf(e.head), Low: e.low, High: e.high, Flow: p.flow(e)}
	}
	net := residual.New(p.graphNodes(), links)
	net.Drain(residual.Excess(p.graphNodes(), links), source, sink)
	return flow.Solution{Value: p.value, Flows: net.Flows(links), SourceSide: p.marked(sourceSide)}
}

func (p *pseudoflow) marked(s side) []bool {
	marked := make([]bool, p.graphNodes())
	for v := range marked {
		marked[v] = p.nodes[v].side == s
	}
	return marked
}
