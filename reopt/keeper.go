package reopt

import (
	"slices"

	"github.com/availsim/availsim/internal/base/residual"
)

// keeper restores the invariant after changes. Its lists keep their memory between events.
type keeper struct {
	pseudoflow
	search
	// suspects are the arcs that may break rule 1, and offenders the nodes that may break rule 2.
	suspects, offenders []int32
	// sunk lists every node on the sink side but the sink, and some that have left it.
	sunk []int32
}

func newKeeper(nodes int, links []residual.Link, source, sink int32) *keeper {
	k := &keeper{pseudoflow: newPseudoflow(nodes, links, source, sink)}
	k.search = newSearch(k.nodes)
	for v := range k.nodes {
		k.disturb(int32(v), 0)
	}
	k.settle()
	return k
}

// fork returns a keeper in the same state, with its own memory. No change may be pending.
func (k *keeper) fork() *keeper {
	return &keeper{pseudoflow: k.clone(), search: newSearch(k.nodes), sunk: slices.Clone(k.sunk)}
}

// setBounds gives an edge a new range and moves its flow into it. The rest waits for settle.
func (k *keeper) setBounds(e *edge, low, high int64) {
	if len(k.suspects)+len(k.offenders) > len(k.edges) {
		k.settle() // keeps the lists bounded when nobody asks for the value
	}
	before := k.flow(e)
	e.low, e.high = low, high
	after := min(max(before, low), high)
	if e.arc == residual.None {
		after = k.flow(e)
	} else {
		k.setRoom(e.arc, k.arcs[e.arc].mate, high-after, after-low)
		if k.nodes[e.tail].side != k.nodes[e.head].side {
			k.suspects = append(k.suspects, e.arc)
		}
	}
	if after != before {
		k.disturb(e.tail, before-after)
		k.disturb(e.head, after-before)
	}
}

func (k *keeper) disturb(v int32, excess int64) {
	k.addExcess(v, excess)
	if k.spare[v] < 0 && !k.nodes[v].terminal {
		k.offenders = append(k.offenders, v)
	}
}

// settle restores rule 1 and then rule 2. No step of either breaks the other elsewhere.
// With nothing pending it writes nothing, so that a settled keeper can be forked concurrently.
func (k *keeper) settle() {
	if len(k.suspects)+len(k.offenders) == 0 {
		return
	}
	for _, a := range k.suspects {
		k.mendArc(a)
	}
	for _, v := range k.offenders {
		if k.spare[v] < 0 {
			k.mendNode(v)
		}
	}
	k.suspects, k.offenders = k.suspects[:0], k.offenders[:0]
}
