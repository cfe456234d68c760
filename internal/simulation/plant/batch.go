package plant

import (
	"iter"
	"math"
	"math/bits"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

const (
	modeBits = 6
	// A window has so many buckets, each about as long as the time between two events, and at most 2^widestBucket ticks.
	buckets, widestBucket = 1024, 46
	// batchFeatures are those that leave a mode's times known in advance, and nothing else to follow.
	batchFeatures = model.UsesCrews | model.UsesMinFlow
)

// batch is a source of events that needs no queue. Where at most 64 modes fail and are repaired, and nothing else happens,
// it writes out those transitions for a window of time, mode by mode, and sorts them. It books each outage in the ledger as it writes it.
//
// Applying a transition only flips a bit. The clocks and the shares fall behind until catchUp, which few events need.
type batch struct {
	// failed has a bit for each mode that is failed now, and shown for each that is so in the clocks.
	failed, shown uint64
	// changedAt says when each was last repaired, and when it last failed. last is the latest transition's mode.
	changedAt [1 << modeBits][2]events.Time
	last      entry
	// The window is the span from one moment to another. sorted[next:] has yet to be applied.
	from, to events.Time
	sorted   []entry
	next     int
	// due is the first transition of each mode that is not yet written, and a bit of repairDue is set if that is a repair.
	// A mode with a crew is Never due here.
	due       []events.Time
	repairDue uint64
	// crews is nil if no mode has one.
	crews *firstComeSchedule

	modes  *modes
	owners [1 << modeBits]model.Owner
	// costly has a bit for each mode whose failures are paid for.
	costly uint64
	// A bucket is 2^width ticks.
	width   uint8
	written []entry
	sorter  bucketSorter
}

// newBatch returns nil unless the plant suits one.
func newBatch(ms *modes) *batch {
	s := ms.study
	if len(s.Modes) > 1<<modeBits || !s.Features().Within(batchFeatures) {
		return nil
	}
	b, perTick := &batch{modes: ms, due: make([]events.Time, len(s.Modes))}, 0.0
	for m := range s.Modes {
		mode, own := &s.Modes[m], ms.clocks[m].traits&^(buffered|costs)
		// Half of all cycles are at least as long as a median, so this bounds the events of a window under any law.
		median := events.FromHours(max(mode.Failure.Quantile(0.5), mode.Repair.Quantile(0.5)))
		if own != alone && (own != alone|staged || !isFirstCome(mode)) || median < 1<<modeBits || mode.Remaining == 1 {
			return nil
		}
		if mode.Crew != model.None && b.crews == nil {
			b.crews = newFirstComeSchedule(ms)
		}
		if mode.RepairCost > 0 {
			b.costly |= 1 << m
		}
		b.owners[m] = mode.Owner
		perTick += 2 / float64(median)
	}
	b.width = uint8(min(max(1-math.Log2(perTick), 0), widestBucket))
	return b
}

// start takes over the timers of the modes, just after they have started, and returns when the first is due.
func (b *batch) start() events.Time {
	ms := b.modes
	b.to, b.failed = ms.agenda.now, 0
	ms.ledger.clear()
	for m := range b.due {
		b.due[m], b.changedAt[m] = ms.agenda.due[m], [2]events.Time{b.to, b.to}
		if ms.clocks[m].failed {
			b.failed |= 1 << m
			ms.ledger.book(ms.clocks[m].owner, b.to, b.due[m], 0)
		}
	}
	b.shown, b.repairDue = b.failed, b.failed
	if b.crews != nil {
		b.crews.takeOver(b.due)
	}
	return b.nextWindow()
}

func (b *batch) save(s *snapshot.Snapshot) {
	snapshot.Value(s, b)
	snapshot.Slice(s, &b.sorted)
	snapshot.Slice(s, &b.due)
	if b.crews != nil {
		b.crews.save(s)
	}
}

// applyDue applies the transitions that are due at a moment, and returns when the next is.
func (b *batch) applyDue(now events.Time) events.Time {
	a := b.modes.agenda
	for a.now = now; ; {
		m := b.sorted[b.next] % (1 << modeBits)
		a.fired, b.next, b.last = a.fired+1, b.next+1, m
		b.failed ^= 1 << m
		b.changedAt[m][b.failed>>m&1] = now
		if b.failed&b.costly>>m&1 != 0 {
			b.modes.causes.pay(int(m))
		}
		if b.next >= len(b.sorted) {
			return b.nextWindow()
		}
		if at := b.timeOf(b.sorted[b.next]); at != now {
			return at
		}
	}
}

// since returns when a mode last failed.
func (b *batch) since(m int) events.Time { return b.changedAt[m][1] }

// ended returns the outage that the last transition ended, with no branch. It has no length if that was a failure.
func (b *batch) ended() Outage {
	m := b.last % (1 << modeBits)
	return Outage{b.owners[m], max(afterWarmup(b.changedAt[m][1], b.changedAt[m][0]), 0)}
}

// catchUp brings the clocks and the shares to the present.
func (b *batch) catchUp() {
	for m := range bitsOf(b.failed ^ b.shown) {
		b.modes.setFailed(m, &b.modes.clocks[m], b.failed>>m&1 != 0)
	}
	b.shown = b.failed
}

func bitsOf(set uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for set != 0 && yield(bits.TrailingZeros64(set)) {
			set &= set - 1
		}
	}
}

func (b *batch) appendDown(down []model.Owner) []model.Owner {
	for m := range bitsOf(b.failed) {
		down = append(down, b.owners[m])
	}
	return down
}

func (b *batch) appendActive(active []ActiveCause) []ActiveCause {
	for m := range bitsOf(b.failed) {
		active = append(active, ActiveCause{Number: m, Members: b.modes.causes.members(m), Share: b.modes.clocks[m].remaining, stage: model.Repair, began: b.since(m)})
	}
	sortByBeginning(active)
	if b.crews != nil {
		b.crews.markWaiting(active)
	}
	return active
}

func (b *batch) timeOf(t entry) events.Time { return b.from + events.Time(t>>modeBits) }

func (b *batch) transitionAt(at events.Time, m int) entry {
	return entry(at-b.from)<<modeBits | entry(m)
}

// nextWindow moves to the next window in which something happens, and returns when that is, or Never at the horizon.
func (b *batch) nextWindow() events.Time {
	horizon := b.modes.study.Horizon
	for b.written = b.written[:0]; len(b.written) == 0; {
		if b.to >= horizon {
			return events.Never
		}
		b.from, b.to = b.to, min(b.to+buckets<<b.width, horizon)
		for m, due := range b.due {
			if due < b.to {
				b.write(m)
			}
		}
		if b.crews != nil {
			b.crews.write(b)
		}
	}
	b.sorted, b.next = b.sorter.sort(b.sorted, b.written, b.transitionAt(b.to, 0)), 0
	return b.timeOf(b.sorted[0])
}

func (b *batch) write(m int) {
	ms, written, to := b.modes, b.written, b.to
	c, at, isRepair := &ms.clocks[m], b.due[m], b.repairDue>>m&1 != 0
	for ; at < to; isRepair = !isRepair {
		if !isRepair && c.traits&buffered != 0 {
			// Whole cycles that lie in the buffer and in the window need none of the tests below.
			buffer := &ms.buffers[m]
			for _, cycle := range buffer.cycles[buffer.next:] {
				if at+cycle.Down+cycle.Life >= to {
					break
				}
				ms.ledger.book(c.owner, at, at+cycle.Down, 1)
				written = append(written, b.transitionAt(at, m), b.transitionAt(at+cycle.Down, m))
				at, buffer.next = at+cycle.Down+cycle.Life, buffer.next+1
			}
		}
		written = append(written, b.transitionAt(at, m))
		if isRepair {
			at += ms.drawLife(m, c)
		} else {
			_, work := ms.drawRepair(m, c)
			ms.ledger.book(c.owner, at, at+work, 1)
			at += work
		}
	}
	b.repairDue ^= uint64(len(written)-len(b.written)) & 1 << m
	b.due[m], b.written = at, written
}
