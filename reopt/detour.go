package reopt

// A detour may search so many nodes, and one more for each so many of the main tree.
const leastDetour, nodesPerDetour = 8, 8

// goRound moves up to some spare from a node of the main tree to one that was reached earlier, and so does not hang from it.
// It gives up, with an amount of 0, if there is none near. By rule 1 it stays on one side.
func (k *keeper) goRound(from int32, amount int64) (earlier int32, moved int64) {
	k.rank()
	t := &k.detour
	t.plant(from, k.detourOpen)
	if t.grow(k.leads[k.side&1^1], k.detourOpen, k.ranks, k.ranks[from], leastDetour+k.main.next/nodesPerDetour) {
		earlier, moved = t.tip(), k.takeDetour(from, t.tip(), amount)
	}
	t.fell(k.detourOpen)
	return earlier, moved
}

func (k *keeper) rank() {
	if k.ranked == 0 {
		k.top += int64(len(k.nodes))
	}
	ranks, top, entries := k.ranks, k.top, k.main.entries[:k.main.next+1]
	for place := k.ranked; place < len(entries); place++ {
		ranks[tailOf(entries[place])] = top - int64(place)
	}
	k.ranked = len(entries)
}

// takeDetour moves as much spare as fits along the detour just found, up to some amount, and returns that.
func (k *keeper) takeDetour(from, to int32, amount int64) int64 {
	arcs, ups := k.arcs, k.detour.up
	for v := to; v != from; v = tailOf(arcs[ups[v]].mate) {
		used, _ := k.along(arcs[ups[v]].mate, ups[v])
		amount = min(amount, arcs[used].room)
	}
	for v := to; v != from; v = tailOf(arcs[ups[v]].mate) {
		used, freed := k.along(arcs[ups[v]].mate, ups[v])
		k.setRoom(used, freed, arcs[used].room-amount, arcs[freed].room+amount)
	}
	k.spare[from] -= amount
	k.spare[to] += amount
	return amount
}
