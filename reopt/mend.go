package reopt

import "math"

// mendArc restores rule 1 for an arc and its mate.
func (k *keeper) mendArc(a int32) {
	tail, head := k.tail(a), k.arcs[a].head
	if k.nodes[tail].side == k.nodes[head].side {
		return
	}
	if k.nodes[head].side == sourceSide {
		a, tail, head = k.arcs[a].mate, head, tail
	}
	cross := func(amount int64) {
		if amount = min(amount, k.arcs[a].room[outward]); amount > 0 {
			k.push(a, outward, amount)
			k.disturb(tail, -amount)
			k.disturb(head, amount)
		}
	}
	cross(min(k.nodes[tail].spare, k.nodes[head].spare)) // as a rule, just what the edge's failure left there
	if k.arcs[a].room[outward] > 0 && !k.flipEitherEnd([2]int32{sinkSide: head, sourceSide: tail}) {
		cross(math.MaxInt64)
	}
}

// flipEitherEnd tries to close the cut round an arc without moving flow, which works if one end can
// reach nothing spare. The ends take turns at growing limits, so that the smaller region pays.
func (k *keeper) flipEitherEnd(ends [2]int32) bool {
	const firstLimit, growth = 32, 4
	var served [2]bool
	for limit := firstLimit; !served[0] || !served[1]; limit *= growth {
		for _, s := range [2]side{k.lastFlipped, k.lastFlipped ^ 1} {
			if served[s] {
				continue
			}
			k.begin(ends[s])
			found := k.advance(limit)
			if found == ranDry {
				k.flipTree()
				k.lastFlipped = s
				return true
			}
			served[s] = found == foundSpare
		}
	}
	return false
}

// mendNode draws on the nearest spare nodes until root is in balance, or else cuts off all that it can reach.
func (k *keeper) mendNode(root int32) {
	for k.begin(root); k.advance(math.MaxInt) == foundSpare; {
		needy, donor := &k.nodes[root], &k.nodes[k.trace()]
		taken := min(-needy.spare, donor.spare)
		donor.spare -= taken
		arrived, filled := k.convey(taken)
		if needy.spare += arrived; needy.spare == 0 {
			return
		}
		if filled {
			k.prune()
		}
	}
	k.flipTree()
}

// convey carries spare along the path to the root, and reports whether some arc filled. What does not
// fit through an arc is left just behind it, where the next search finds it far sooner than at the donor.
func (k *keeper) convey(amount int64) (arrived int64, filled bool) {
	for _, a := range k.path {
		if arc := &k.arcs[a]; arc.room[k.side&1] <= amount {
			k.nodes[arc.head].spare += amount - arc.room[k.side&1]
			amount, filled = arc.room[k.side&1], true
		}
		k.push(a, k.side, amount)
	}
	return amount, filled
}
