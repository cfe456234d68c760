package residual

import (
	"slices"

	"github.com/availsim/availsim/flow"
)

// PushRelabel sends all that fits from s to t. It fills the arcs out of s and those into t, balances the excess and
// deficit that this leaves, and gives the rest back. The rooms must sum to less than 2^62. O(n²m).
func (n *Network) PushRelabel(s, t int32) {
	p := newPreflow(n)
	for a := n.First[s]; a < n.First[s+1]; a++ {
		p.push(a, n.Room[a])
	}
	for a := n.First[t]; a < n.First[t+1]; a++ {
		p.push(n.Mate[a], n.Room[n.Mate[a]])
	}
	p.excess[s], p.excess[t] = 0, 0
	p.settle()
	for _, terminal := range []int32{s, t} { // in the mirror, deficits go back to t as excess does to s
		p.excess[s], p.excess[t] = 0, 0
		p.excess[terminal] = -flow.Unlimited / 2
		p.settle()
		n.mirror(p.excess)
	}
}

// balanceByPushes is Balance by way of a preflow. Excess that finds no deficit goes back to the nodes that had it.
func (n *Network) balanceByPushes(excess []int64) (sent int64) {
	p := newPreflow(n)
	copy(p.excess, excess)
	p.settle()
	for v, before := range excess {
		if before < 0 {
			excess[v] = min(p.excess[v], 0)
			sent += excess[v] - before
		}
		p.excess[v] -= excess[v]
	}
	p.settle()
	for v := range excess {
		excess[v] += p.excess[v]
	}
	return sent
}

// preflow is a flow in which nodes may hold an excess or a deficit.
type preflow struct {
	*Network
	excess []int64
	// Excess moves to lower labels, which estimate the distance to a deficit. A label of Nodes() means that there is no path.
	label, current []int32
	// The nodes with excess and a path are in one list for each label, and none is above top.
	firstActive, nextActive []int32
	top                     int32
	open, order             []int32 // scratch
}

func newPreflow(n *Network) *preflow {
	perNode := func() []int32 { return make([]int32, n.Nodes()) }
	return &preflow{
		Network: n, excess: make([]int64, n.Nodes()),
		label: perNode(), current: perNode(), firstActive: perNode(), nextActive: perNode(),
	}
}

func (p *preflow) push(a int32, amount int64) {
	p.excess[p.Tail(a)] -= amount
	p.excess[p.Head[a]] += amount
	p.Push(a, amount)
}

// settle moves excess until none can reach a deficit, in stages of linear work. Each uses two methods whose strengths
// differ. A round of Balance spreads one excess over many deficits. The highest-label method of Goldberg and Tarjan
// gathers many excesses on their way to one deficit. Its bound holds since the stages with shortcuts, which may lower labels, are few.
func (p *preflow) settle() {
	const mostRounds = 100
	for stage := 0; ; stage++ {
		if stage < mostRounds {
			p.balance(p.excess, func(_, _ int) bool { return true })
		}
		p.labelAll(stage < mostRounds && stage%2 == 1)
		if p.top == None {
			return
		}
		for work := 0; p.top != None && work < 2*len(p.Head); {
			if v := p.firstActive[p.top]; v == None {
				p.top--
			} else {
				p.firstActive[p.top] = p.nextActive[v]
				work += p.discharge(v)
			}
		}
	}
}

// labelAll finds each node's distance to a deficit. With hubsLast, a node of many arcs is put above all that can
// be reached without it, so that it spreads its excess over those at once, and not one label at a time.
func (p *preflow) labelAll(hubsLast bool) {
	const hubArcs = 64
	beyond := int32(p.Nodes())
	var hubs []int32
	p.order, p.top = p.order[:0], None
	for v, e := range p.excess {
		p.label[v], p.firstActive[v] = beyond, None
		if e < 0 {
			p.label[v], p.order = 0, append(p.order, int32(v))
		}
	}
	copy(p.current, p.First)
	for i := 0; i < len(p.order); i++ {
		v := p.order[i]
		if p.excess[v] > 0 {
			p.activate(v)
		}
		for a := p.First[v]; a < p.First[v+1]; a++ {
			switch w := p.Head[a]; {
			case p.label[w] != beyond || p.Room[p.Mate[a]] == 0:
			case hubsLast && p.First[w+1]-p.First[w] > hubArcs:
				p.label[w], hubs = None, append(hubs, w)
			default:
				p.label[w], p.order = p.label[v]+1, append(p.order, w)
			}
		}
		if i == len(p.order)-1 {
			for _, w := range hubs {
				p.label[w], p.order = p.label[v]+1, append(p.order, w)
			}
			hubs = hubs[:0]
		}
	}
}

func (p *preflow) activate(v int32) {
	p.nextActive[v], p.firstActive[p.label[v]] = p.firstActive[p.label[v]], v
	p.top = max(p.top, p.label[v])
}

// discharge passes on the excess of v or shows that it has no path, and returns how many arcs it looked at.
func (p *preflow) discharge(v int32) (work int) {
	for ; p.current[v] < p.First[v+1]; p.current[v]++ {
		work++
		if a := p.current[v]; p.Room[a] > 0 && p.label[v] == p.label[p.Head[a]]+1 && p.passOn(v, a) {
			return work
		}
	}
	// The neighbours' labels stand still meanwhile, so one sort does for all the relabelling. A hub would otherwise be scanned once for each arc.
	beyond := int32(p.Nodes())
	p.open, p.current[v] = p.open[:0], p.First[v]
	for a := p.First[v]; a < p.First[v+1]; a++ {
		if p.Room[a] > 0 && p.Head[a] != v && p.label[p.Head[a]]+1 < beyond {
			p.open = append(p.open, a)
		}
	}
	slices.SortFunc(p.open, func(a, b int32) int { return int(p.label[p.Head[a]] - p.label[p.Head[b]]) })
	work += int(p.First[v+1] - p.First[v])
	for _, a := range p.open {
		p.label[v] = p.label[p.Head[a]] + 1
		if p.passOn(v, a) {
			return work
		}
	}
	p.label[v] = beyond
	return work
}

// passOn pushes what fits along an arc from v, and reports whether that was all its excess.
func (p *preflow) passOn(v, a int32) bool {
	w, held := p.Head[a], p.excess[p.Head[a]]
	p.push(a, min(p.excess[v], p.Room[a]))
	if held <= 0 && p.excess[w] > 0 {
		p.activate(w)
	}
	return p.excess[v] == 0
}
