package events

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQueueGivesTheEarliestAndBreaksTiesByNumber(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{1, 2, 3, 8, 37} {
		q, due := NewQueue(size), slices.Repeat([]Time{Never}, size)
		for step := range 2000 {
			timer := r.IntN(size)
			if due[timer] = []Time{-3, 0, 1, 2, Never}[r.IntN(5)]; step%7 == 0 {
				q.Load(timer, due[timer])
				q.Rebuild()
			} else {
				q.Set(timer, due[timer])
			}
			if got, at := q.Next(); at != slices.Min(due) || got != slices.Index(due, at) || q.Due(timer) != due[timer] {
				t.Fatalf("timer %d at %d, of %v", got, at, due)
			}
		}
	}
}

func TestDecimalHoursAddExactly(t *testing.T) {
	if FromHours(0.1)+FromHours(0.2) != FromHours(0.3) || 6*FromHours(1.0/6) != Hour || FromHours(1e300) != Longest {
		t.Error("ticks are not exact")
	}
}

func TestTimesOfAnySizeKeepTheirOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, timers := range []int{1, 3, 300} {
		q, due := NewQueue(timers), slices.Repeat([]Time{Never}, timers)
		for range 20_000 {
			timer, _ := q.Next()
			if r.IntN(2) == 0 {
				timer = r.IntN(timers)
			}
			due[timer] = []Time{Never, Time(r.Int64() >> r.IntN(63)), -Time(r.Int64() >> r.IntN(63)), due[r.IntN(timers)]}[r.IntN(4)]
			q.Set(timer, due[timer])
			if first, at := q.Next(); at != slices.Min(due) || first != slices.Index(due, at) {
				t.Fatalf("timer %d at %d, want one at %d", first, at, slices.Min(due))
			}
		}
	}
}
