package plant

import (
	"math/bits"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

const (
	// With fewestInCalendar timers, a queue no longer stays in the processor's cache.
	fewestInCalendar = 2048
	// calendarFeatures are those that seldom move a timer once it is set.
	calendarFeatures = model.IndependentClocks | model.UsesCrews | model.UsesSpares | model.UsesStorage
	// A page holds about one timer in timersPerEntry. lookahead of them are announced at once.
	timersPerEntry, lookahead = 8, 32
)

// calendar stands in for the agenda's queue in a large plant. It lists and sorts the timers that are due in the next page of time,
// and ignores the rest, so setting one costs nothing as a rule. It also knows what will happen soon, so that memory can be fetched ahead.
//
// An entry counts only while its timer is still due at its time. Others are dropped when they come to the head.
type calendar struct {
	due []events.Time
	// The page is from one moment to another, which is at most longest later. Its next is length long.
	from, to, length, longest events.Time
	// sorted[next:] are those that were due in the page when it was turned, and added is a heap of those set since.
	// Up to announced, onUpcoming has heard of them.
	sorted, added   []entry
	next, announced int
	onUpcoming      func(timers []int32)

	timerBits uint8
	// These are scratch.
	sorter   bucketSorter
	unsorted []entry
	upcoming []int32
}

// entry is a time since the start of a page or a window, and then a timer. So entries sort in the order in which they fire.
type entry uint64

func newCalendar(due []events.Time, meanGap events.Time, onUpcoming func(timers []int32)) *calendar {
	c := &calendar{due: due, timerBits: uint8(bits.Len(uint(len(due)))), onUpcoming: onUpcoming}
	c.longest = 1 << (62 - c.timerBits)
	c.length = max(min(meanGap, c.longest/events.Time(len(due)))*events.Time(len(due)/timersPerEntry), 1)
	return c
}

// reset must follow any change to due that set has not heard of.
func (c *calendar) reset() {
	c.from, c.to, c.sorted, c.added, c.next, c.announced = -events.Longest, -events.Longest, c.sorted[:0], c.added[:0], 0, 0
}

func (c *calendar) entryOf(timer int, at events.Time) entry {
	return entry(at-c.from)<<(c.timerBits&63) | entry(timer)
}

func (c *calendar) read(e entry) (timer int, at events.Time) {
	return int(e & (1<<(c.timerBits&63) - 1)), c.from + events.Time(e>>(c.timerBits&63))
}

// set hears that a timer has become due before the end of the page.
func (c *calendar) set(timer int, at events.Time) {
	if at < c.from { // the page was turned past a time in which nothing was due
		c.reset()
		return
	}
	c.added = append(c.added, c.entryOf(timer, at))
	for i := len(c.added) - 1; i > 0 && c.added[i] < c.added[(i-1)/2]; i = (i - 1) / 2 {
		c.added[i], c.added[(i-1)/2] = c.added[(i-1)/2], c.added[i]
	}
}

func (c *calendar) dropFirstAdded() {
	last := len(c.added) - 1
	heap, moved, i := c.added[:last], c.added[last], 0
	for child := 1; child < last; i, child = child, 2*child+1 {
		if c.added[child+1] < heap[child] { // if that is the moved one, the loop ends
			child++
		}
		if moved <= c.added[child] {
			break
		}
		heap[i] = heap[child]
	}
	c.added[i], c.added = moved, heap
}

func (c *calendar) head() (timer int, at events.Time) {
	for {
		switch hasSorted := c.next < len(c.sorted); {
		case len(c.added) > 0 && (!hasSorted || c.added[0] < c.sorted[c.next]):
			timer, at = c.read(c.added[0])
			if c.due[timer] == at {
				return timer, at
			}
			c.dropFirstAdded()
		case hasSorted:
			if c.next == c.announced {
				c.announce()
			}
			timer, at = c.read(c.sorted[c.next])
			if c.due[timer] == at {
				return timer, at
			}
			c.next++
		case !c.turnPage():
			return 0, events.Never
		}
	}
}

func (c *calendar) announce() {
	c.upcoming = c.upcoming[:0]
	for _, e := range c.sorted[c.next:min(c.next+lookahead, len(c.sorted))] {
		timer, _ := c.read(e)
		c.upcoming = append(c.upcoming, int32(timer))
	}
	c.announced += len(c.upcoming)
	c.onUpcoming(c.upcoming)
}

// turnPage costs O(timers). It returns false if nothing will ever be due.
func (c *calendar) turnPage() bool {
	c.from = c.to
	c.list()
	if len(c.unsorted) == 0 {
		c.from = slices.Min(c.due)
		if c.from == events.Never {
			c.to = c.from
			return false
		}
		c.list()
	}
	c.sorted, c.next, c.announced = c.sorter.sort(c.sorted, c.unsorted, c.entryOf(0, c.to)), 0, 0
	if wanted := len(c.due) / timersPerEntry; len(c.sorted) < wanted/2 {
		c.length = min(2*c.length, c.longest)
	} else if len(c.sorted) > 2*wanted {
		c.length = max(c.length/2, 1)
	}
	return true
}

func (c *calendar) list() {
	c.to = c.from + c.length
	listed, count := slices.Grow(c.unsorted[:0], len(c.due))[:len(c.due)], 0
	for timer, at := range c.due {
		listed[count] = c.entryOf(timer, at)
		if at < c.to { // compiled with no branch
			count++
		}
	}
	c.unsorted = listed[:count]
}
