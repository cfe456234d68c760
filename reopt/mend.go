package reopt

import "github.com/availsim/availsim/internal/base/residual"

// mendArc restores rule 1 for an arc and its mate, by filling the one that leaves the source side.
func (k *keeper) mendArc(a int32) {
	mate := k.arcs[a].mate
	if k.nodes[tailOf(a)].side == k.nodes[tailOf(mate)].side {
		return
	}
	if k.nodes[tailOf(mate)].side == sourceSide {
		a, mate = mate, a
	}
	if room := k.arcs[a].room; room > 0 {
		k.setRoom(a, mate, 0, k.arcs[mate].room+room)
		k.disturb(tailOf(a), -room)
		k.disturb(tailOf(mate), room)
	}
}

// mendNode draws on the nearest spare nodes until root is in balance, or else cuts off all that it can reach.
func (k *keeper) mendNode(root int32) {
	for k.begin(root); k.advance(); {
		donor := k.queue[k.next]
		taken := min(-k.spare[root], k.spare[donor])
		k.spare[donor] -= taken
		arrived, cutOff := k.convey(donor, root, taken)
		if k.spare[root] += arrived; k.spare[root] == 0 {
			return
		}
		if cutOff != residual.None {
			k.prune(cutOff)
		}
	}
	k.flipTree()
}

// convey carries spare up the tree to its root. It returns the node behind the last arc that filled, or None. What does not
// fit through an arc is left just behind it, where the next search finds it far sooner than at the donor.
func (k *keeper) convey(v, root int32, amount int64) (arrived int64, cutOff int32) {
	arcs, marks, outwardSearch := k.arcs, k.marks[k.side&1], k.side == outward
	for cutOff = residual.None; v != root; {
		up := slots*v + int32(marks[v]%slots)
		down := arcs[up].mate
		// Spare on the sink side is a deficit, which moves up as flow moves down.
		used, freed := up, down
		if outwardSearch {
			used, freed = down, up
		}
		if room := arcs[used].room; room <= amount {
			k.spare[v] += amount - room
			amount, cutOff = room, v
			k.setLeads(used, freed, false)
		}
		arcs[used].room -= amount
		arcs[freed].room += amount
		k.setLeads(freed, used, true)
		v = tailOf(down)
	}
	return amount, cutOff
}
