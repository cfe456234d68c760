package events

import "math/bits"

// Queue holds a fixed set of timers, each due at one moment or Never.
// Timers due together come out in the order of their numbers.
//
// It is a tournament tree: setting a timer replays its matches up to the root, with
// O(log n) loads whose addresses are known beforehand and no branch to mispredict.
type Queue struct {
	// Timer i is the leaf at len(tree)/2+i. Every other entry is the earlier of its two children.
	tree []entry
}

type entry struct {
	at    Time
	timer int64
}

// NewQueue returns a queue of timers, none of them due.
func NewQueue(timers int) Queue {
	leaves := 1 << bits.Len(uint(max(timers, 2)-1))
	q := Queue{tree: make([]entry, 2*leaves)}
	for i := range leaves {
		q.tree[leaves+i] = entry{Never, int64(i)}
	}
	q.Rebuild()
	return q
}

// Next returns the earliest timer and when it is due.
func (q *Queue) Next() (timer int, at Time) {
	return int(q.tree[1].timer), q.tree[1].at
}

// Due returns when a timer is due.
func (q *Queue) Due(timer int) Time {
	return q.tree[len(q.tree)/2+timer].at
}

// Set makes a timer due at the given moment.
func (q *Queue) Set(timer int, at Time) {
	tree, winner := q.tree, int64(timer)
	i := uint(len(tree)/2 + timer)
	tree[i].at = at
	for i > 1 {
		rival := tree[i^1]
		if rival.at-Time(i&1) < at { // a rival on the left also wins a tie
			winner = rival.timer
		}
		at = min(at, rival.at)
		i /= 2
		tree[i] = entry{at, winner}
	}
}

// Load is Set in O(1). The queue must be rebuilt before its next use.
func (q *Queue) Load(timer int, at Time) {
	q.tree[len(q.tree)/2+timer].at = at
}

// Rebuild replays every match, in O(n).
func (q *Queue) Rebuild() {
	for i := len(q.tree)/2 - 1; i > 0; i-- {
		left, right := q.tree[2*i], q.tree[2*i+1]
		if right.at < left.at {
			left.timer = right.timer
		}
		q.tree[i] = entry{min(left.at, right.at), left.timer}
	}
}
