package reopt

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
//
// The tree is not mended as its arcs fill; spare goes round them. It is grown afresh only when that fails, or to be sure that it is dry.
func (k *keeper) mendNode(root int32) {
	k.side = k.nodes[root].side
	leads, open := k.leads[k.side&1], k.open[k.side&1]
	for k.spare[root] < 0 {
		k.main.plant(root, open)
		k.worn, k.ranked = false, 0
		for k.main.grow(leads, open, k.spare, 0, len(k.nodes)) && k.deliver(root) && k.spare[root] < 0 {
			continue
		}
		if k.main.next == k.main.size && !k.worn {
			k.flipTree()
		}
		k.main.fell(open)
	}
}

// deliver brings the root all that it needs of the spare that the tree has just found, or returns false if some is stuck on the way.
func (k *keeper) deliver(root int32) bool {
	k.stuck = k.stuck[:0]
	donor := k.main.tip()
	k.convey(donor, root, min(-k.spare[root], k.spare[donor]))
	for len(k.stuck) > 0 && k.spare[root] < 0 {
		v := k.stuck[len(k.stuck)-1]
		if k.spare[v] <= 0 {
			k.stuck = k.stuck[:len(k.stuck)-1]
			continue
		}
		nearer, amount := k.goRound(v, min(-k.spare[root], k.spare[v]))
		if amount == 0 {
			return false
		}
		k.convey(nearer, root, amount)
	}
	return true
}

// convey carries some of a node's spare up the tree. What does not fit through an arc is left stuck just behind it.
func (k *keeper) convey(v, root int32, amount int64) {
	arcs, ups := k.arcs, k.main.up
	for k.spare[v] -= amount; v != root; {
		up := ups[v]
		down := arcs[up].mate
		used, freed := k.along(up, down)
		if room := arcs[used].room; room <= amount {
			k.worn = true
			if room < amount {
				k.spare[v], k.stuck = k.spare[v]+amount-room, append(k.stuck, v)
				if room == 0 {
					return
				}
			}
			amount = room
			k.setLeads(used, freed, false)
		}
		arcs[used].room -= amount
		arcs[freed].room += amount
		if arcs[freed].room == amount {
			k.setLeads(freed, used, true)
		}
		v = tailOf(down)
	}
	k.spare[root] += amount
}

// along orders an arc that spare is to take, and its mate, by the way of the flow. On the sink side spare is a deficit, and moves against it.
func (k *keeper) along(a, mate int32) (used, freed int32) {
	if k.side == sinkSide {
		return mate, a
	}
	return a, mate
}
