package residual

import (
	"slices"

	"github.com/availsim/availsim/flow"
)

// PushRelabel sends all that fits from s to t. It fills the arcs out of s and those into t, balances the excess and
// deficit that this leaves, and gives the rest back. The rooms must sum to less than 2^62. O(n²m).
func (n *Network) PushRelabel(s, t int32) {
	p := preflow{Network: n, excess: make([]int64, n.Nodes()), current: slices.Clone(n.First), tree: NewTree(n)}
	p.label, p.firstActive, p.nextActive = make([]int32, n.Nodes()), make([]int32, n.Nodes()), make([]int32, n.Nodes())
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

// preflow is a flow in which nodes may hold an excess or a deficit.
type preflow struct {
	*Network
	excess []int64
	tree   *Tree
	// A label never exceeds the node's distance to a deficit. One of Nodes() means that there is no path.
	label, current []int32
	// The nodes with excess and a path are in one list for each label, and none is above top.
	firstActive, nextActive []int32
	top                     int32
}

func (p *preflow) push(a int32, amount int64) {
	p.excess[p.Tail(a)] -= amount
	p.excess[p.Head[a]] += amount
	p.Push(a, amount)
}

// settle moves excess until none can reach a deficit, in stages of linear work. Each uses two methods whose strengths
// differ. A round of Balance spreads one excess over many deficits. The highest-label method of Goldberg and Tarjan
// gathers many excesses on their way to one deficit. Its bound holds since the rounds, which may shorten distances, are few.
func (p *preflow) settle() {
	const mostRounds = 100
	for stage := 0; ; stage++ {
		if stage < mostRounds {
			p.balance(p.excess, func(_, _ int) bool { return true })
		}
		if p.labelExactly(); p.top == None {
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

func (p *preflow) labelExactly() {
	var deficits []int32
	for v, e := range p.excess {
		if p.label[v], p.firstActive[v] = int32(p.Nodes()), None; e < 0 {
			deficits = append(deficits, int32(v))
		}
	}
	copy(p.current, p.First)
	p.top = None
	p.tree.GrowBack(1, deficits...)
	for _, v := range p.tree.Order {
		if p.label[v] = p.tree.Depth[v]; p.excess[v] > 0 {
			p.activate(v)
		}
	}
}

func (p *preflow) activate(v int32) {
	p.nextActive[v], p.firstActive[p.label[v]] = p.firstActive[p.label[v]], v
	p.top = max(p.top, p.label[v])
}

// discharge passes on the excess of v or shows that it has no path, and returns how many arcs it looked at.
func (p *preflow) discharge(v int32) (work int) {
	for beyond := int32(p.Nodes()); p.excess[v] > 0 && p.label[v] < beyond; work++ {
		switch a := p.current[v]; {
		case a == p.First[v+1]:
			p.label[v], p.current[v] = beyond, p.First[v]
			for b := p.First[v]; b < a; b++ {
				if p.Room[b] > 0 && p.Head[b] != v {
					p.label[v] = min(p.label[v], p.label[p.Head[b]]+1)
				}
			}
		case p.Room[a] > 0 && p.label[v] == p.label[p.Head[a]]+1:
			w, held := p.Head[a], p.excess[p.Head[a]]
			if p.push(a, min(p.excess[v], p.Room[a])); held <= 0 && p.excess[w] > 0 {
				p.activate(w)
			}
		default:
			p.current[v]++
		}
	}
	return work
}
