package plant

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// timed is a mechanism with timers.
type timed interface {
	// fire handles one of its timers, numbered from 0. It must set that timer again, if only to Never.
	fire(timer int)
}

// settler acts on the state that is left once every timer due at an instant has fired.
type settler interface{ settle() }

// Settlers go in the order of their ranks. A timer that one sets for the same instant fires before any settler
// of a later rank, so that none of them sees a state that lasts no time.
const (
	spareRank = iota
	crewRank
	// Needs and standby sets take every other rank from firstLinkRank up, which leaves room for a ramp just after the needs on its component.
	firstLinkRank = crewRank + 2
	lastRank      = math.MaxInt32
)

func rankOf(l model.Link) int { return firstLinkRank + 2*l.Depth }

// agenda holds the present moment, and says what happens next: the timers in order of time, and at each instant the settlers that have been woken.
type agenda struct {
	now   events.Time
	fired int64
	// Timer i belongs to mode i, so at one instant modes go first. The rest belong to mechanisms.
	queue      events.Queue
	modeTimers int
	timers     []mechanismTimer

	settlers []rankedSettler
	// awake lists the settlers that are to run, by rank and then number, the next one last. It is empty between calls of the plant.
	awake []settlerID
}

type mechanismTimer struct {
	owner  timed
	number int
}

type settlerID int32

type rankedSettler struct {
	settler
	rank    int
	isAwake bool
}

// addTimers returns the queue's number for the first of them.
func (a *agenda) addTimers(m timed, count int) int {
	first := a.timerCount()
	for number := range count {
		a.timers = append(a.timers, mechanismTimer{m, number})
	}
	return first
}

func (a *agenda) addSettler(s settler, rank int) settlerID {
	a.settlers = append(a.settlers, rankedSettler{settler: s, rank: rank})
	return settlerID(len(a.settlers) - 1)
}

func (a *agenda) timerCount() int { return a.modeTimers + len(a.timers) }
func (a *agenda) makeQueue()      { a.queue = events.NewQueue(a.timerCount()) }

// start leaves the queue to be rebuilt, which the modes do once they have loaded their timers.
func (a *agenda) start(now events.Time) {
	a.now, a.fired = now, 0
	for timer := a.modeTimers; timer < a.timerCount(); timer++ {
		a.queue.Load(timer, events.Never)
	}
}

func (a *agenda) save(s *snapshot.Snapshot) {
	snapshot.Value(s, &a.now)
	snapshot.Value(s, &a.fired)
	saveQueue(s, &a.queue, a.timerCount())
}

func saveQueue(s *snapshot.Snapshot, q *events.Queue, timers int) {
	due := make([]events.Time, timers)
	for timer := range due {
		due[timer] = q.Due(timer)
	}
	s.OnRestore(func() {
		for timer, at := range due {
			q.Load(timer, at)
		}
		q.Rebuild()
	})
}

func (a *agenda) next() events.Time {
	_, at := a.queue.Next()
	return at
}

func (a *agenda) set(timer int, at events.Time) { a.queue.Set(timer, at) }
func (a *agenda) cancel(timer int)              { a.queue.Set(timer, events.Never) }

// fireDue applies all that is due now, and returns when the next thing is.
func (a *agenda) fireDue(ms *modes) events.Time {
	for {
		timer, at := a.queue.Next()
		switch {
		case at == a.now && timer < a.modeTimers:
			a.fired++
			ms.fire(timer)
		case at == a.now:
			a.fired++
			t := a.timers[timer-a.modeTimers]
			t.owner.fire(t.number)
		case len(a.awake) > 0:
			a.settleRank()
		default:
			return at
		}
	}
}

func (a *agenda) wake(id settlerID) {
	s := &a.settlers[id]
	if s.isAwake {
		return
	}
	place, _ := slices.BinarySearchFunc(a.awake, id, func(other, _ settlerID) int {
		return cmp.Or(cmp.Compare(s.rank, a.settlers[other].rank), cmp.Compare(id, other))
	})
	s.isAwake, a.awake = true, slices.Insert(a.awake, place, id)
}

// settleRank runs settlers for as long as the next is of the same rank.
func (a *agenda) settleRank() {
	next := func() *rankedSettler { return &a.settlers[a.awake[len(a.awake)-1]] }
	for rank := next().rank; len(a.awake) > 0 && next().rank == rank; {
		s := next()
		s.isAwake, a.awake = false, a.awake[:len(a.awake)-1]
		s.settle()
	}
}

// settleAll makes the first state of a replication, before any timer fires.
func (a *agenda) settleAll() {
	for len(a.awake) > 0 {
		a.settleRank()
	}
}
