package reopt

// mendArc restores rule 1 for an arc and its mate, by filling the one that leaves the source side.
func (k *keeper) mendArc(a int32) {
	tail, head := k.arcs[a].tail, k.arcs[a].head
	if k.nodes[tail].side == k.nodes[head].side {
		return
	}
	if k.nodes[head].side == sourceSide {
		a, tail, head = k.arcs[a].mate, head, tail
	}
	if room := k.arcs[a].room[outward]; room > 0 {
		k.push(a, outward, room)
		k.disturb(tail, -room)
		k.disturb(head, room)
	}
}

// mendNode draws on the nearest spare nodes until root is in balance, or else cuts off all that it can reach.
func (k *keeper) mendNode(root int32) {
	for k.begin(root); k.advance(); {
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
