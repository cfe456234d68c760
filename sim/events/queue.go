package events

import (
	"math"
	"math/bits"
	"slices"
)

// Queue holds a fixed set of timers, each due at one moment or Never.
// Timers due together come out in the order of their numbers.
//
// It is a tournament tree: setting a timer replays its matches up to the root, with O(log n) loads whose
// addresses are known beforehand and no branch to mispredict. An entry is one word, the time since a base and then
// the timer's number, so a match is one comparison. Times too late for that all tie, until the base moves up to them.
type Queue struct {
	due []Time
	// Timer i is the leaf at len(tree)/2+i. Every other entry is the lesser of its two children.
	tree []uint64
	base Time
	// An entry has so many bits for the timer, which leaves room for times up to far after the base.
	shift uint8
	far   uint64
	// first is the timer at the root, and at when it is due.
	first int
	at    Time
}

// NewQueue returns a queue of timers, none of them due.
func NewQueue(timers int) Queue {
	shift := bits.Len(uint(max(timers, 2) - 1))
	q := Queue{due: slices.Repeat([]Time{Never}, 1<<shift), tree: make([]uint64, 2<<shift), shift: uint8(shift), far: math.MaxUint64 >> shift}
	q.Rebuild()
	return q
}

// Next returns the earliest timer and when it is due.
func (q *Queue) Next() (timer int, at Time) { return q.first, q.at }

// Due returns when a timer is due.
func (q *Queue) Due(timer int) Time { return q.due[timer] }

func (q *Queue) entry(timer int, at Time) uint64 {
	return min(uint64(at-q.base), q.far)<<(q.shift&63) | uint64(timer)
}

// Set makes a timer due at the given moment.
func (q *Queue) Set(timer int, at Time) {
	q.due[timer] = at
	tree, least := q.tree, q.entry(timer, at)
	for i := uint(len(q.due) + timer); i > 1; i /= 2 {
		tree[i] = least
		least = min(least, tree[i^1])
	}
	if since := least >> (q.shift & 63); since == q.far || at < q.base {
		q.Rebuild()
	} else {
		q.first, q.at = int(least)&(len(q.due)-1), q.base+Time(since)
	}
}

// Load is Set in O(1). The queue must be rebuilt before its next use.
func (q *Queue) Load(timer int, at Time) { q.due[timer] = at }

// Rebuild replays every match, in O(n).
func (q *Queue) Rebuild() {
	q.at = slices.Min(q.due)
	// A quarter of the range lies before the first timer, for those that are yet to be set.
	q.base = q.at - Time(q.far/4)
	if q.base > q.at {
		q.base = math.MinInt64
	}
	leaves := q.tree[len(q.due):]
	for timer, at := range q.due {
		leaves[timer] = q.entry(timer, at)
	}
	for i := len(q.due) - 1; i > 0; i-- {
		q.tree[i] = min(q.tree[2*i], q.tree[2*i+1])
	}
	q.first = int(q.tree[1]) & (len(q.due) - 1)
}
