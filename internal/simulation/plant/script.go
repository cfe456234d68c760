package plant

import (
	"math"
	"math/bits"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

const (
	modeBits = 6
	// A window of the script has so many buckets, each about as long as the time between two events.
	buckets, widestBucket = 1024, 46
)

// State has a bit for each mode that is failed.
type State uint64

// Flip is a failure or a repair: its time since the start of the window, and then its mode.
type Flip uint64

// Script stands in for Advance where at most 64 modes fail and are repaired, and nothing else happens. It writes
// their events out for a window of time, and sorts them: a mode on its own with no queue, and those with a crew by a roster.
// The plant falls behind, until Show brings it up to date.
type Script struct {
	// State is that after the last flip applied.
	State State
	// Owners is per mode.
	Owners [1 << modeBits]model.Owner

	plant *Plant
	// since is when each mode last flipped. shown is the state that the plant is in.
	since [1 << modeBits]events.Time
	shown State
	// The window runs from start to end, when ahead is the state. A bucket is 2^width ticks.
	start, end      events.Time
	ahead           State
	failedAt        [1 << modeBits]events.Time
	width           uint8
	written, sorted []Flip
	roster
}

// NewScript returns nil unless the plant can be played from one.
func (p *Plant) NewScript() *Script {
	if len(p.clocks) > 1<<modeBits || len(p.mechanisms) > len(p.crews) || !p.study.AgeWhenStopped {
		return nil
	}
	s, perTick := &Script{plant: p}, 0.0
	for m := range p.clocks {
		// Half of all cycles are at least as long as a median, so this bounds the events of a window under any law.
		mode := &p.study.Modes[m]
		median := events.FromHours(max(mode.Failure.Quantile(0.5), mode.Repair.Quantile(0.5)))
		traits := p.clocks[m].traits &^ taped
		if p.fitsRoster(mode) {
			traits, s.crewed = traits&^staged, s.crewed|1<<m
		}
		if traits != alone || median < 1<<modeBits {
			return nil
		}
		s.Owners[m], perTick = mode.Owner, perTick+2/float64(median)
	}
	s.roster = p.newRoster(s.crewed)
	s.width = uint8(min(max(1-math.Log2(perTick), 0), widestBucket))
	return s
}

// Open takes over from the plant at a moment after the warm-up, before which everything due has been applied.
func (s *Script) Open(now events.Time) {
	p := s.plant
	s.State = 0
	for m := range p.clocks {
		if c := &p.clocks[m]; c.failed {
			s.State, s.since[m] = s.State|1<<m, p.Ledger.Accounts[c.owner].since
		}
	}
	s.shown, s.ahead, s.failedAt, s.end = s.State, s.State, s.since, now
	if s.crewed != 0 {
		s.openRoster()
	}
}

// Window returns the flips of the next window in order, or false at the horizon. It enters them in the ledger.
func (s *Script) Window() (flips []Flip, more bool) {
	horizon := s.plant.study.Horizon
	if s.end >= horizon {
		return nil, false
	}
	s.start, s.end, s.written = s.end, min(s.end+buckets<<s.width, horizon), s.written[:0]
	for m := range s.plant.clocks {
		if s.plant.queue.Due(m) < s.end {
			s.write(m)
		}
	}
	if s.crewed != 0 {
		s.writeRoster()
	}
	s.sort()
	return s.sorted, true
}

func (s *Script) write(m int) {
	p, flips, start, end := s.plant, s.written, s.start, s.end
	c, at, failed := &p.clocks[m], p.queue.Due(m), s.ahead>>m&1 != 0
	account := &p.Ledger.Accounts[c.owner]
	for ; at < end; failed = !failed {
		if !failed && c.traits&taped != 0 {
			// Whole cycles that lie on the tape and in the window need none of the tests below.
			t := &p.tapes[m]
			for _, cycle := range t.cycles[t.next:] {
				if at+cycle.Down+cycle.Life >= end {
					break
				}
				flip := Flip(at-start)<<modeBits | Flip(m)
				flips = append(flips, flip, flip+Flip(cycle.Down)<<modeBits)
				account.Failures, account.Down, t.next = account.Failures+1, account.Down+cycle.Down, t.next+1
				at += cycle.Down + cycle.Life
			}
		}
		flips = append(flips, Flip(at-start)<<modeBits|Flip(m))
		if failed {
			account.Down += measured(s.failedAt[m], at)
			at += p.drawLife(m, c)
		} else {
			_, work := p.drawRepair(m, c)
			account.Failures++
			s.failedAt[m], at = at, at+work
		}
	}
	p.queue.Load(m, at)
	s.ahead ^= State(len(flips)-len(s.written)) & 1 << m
	s.written = flips
}

// sort deals the flips into buckets, which leaves little for an insertion sort to do.
func (s *Script) sort() {
	var places [buckets]int32
	shift := (s.width + modeBits) & 63
	for _, f := range s.written {
		places[f>>shift%buckets]++
	}
	var before int32
	for i, count := range places[:(s.end-1-s.start)>>s.width+1] {
		places[i], before = before, before+count
	}
	sorted := slices.Grow(s.sorted[:0], len(s.written))[:len(s.written)]
	for _, f := range s.written {
		place := &places[f>>shift%buckets]
		sorted[*place] = f
		*place++
	}
	for i, f := range sorted {
		for ; i > 0 && sorted[i-1] > f; i-- {
			sorted[i], sorted[i-1] = sorted[i-1], f
		}
	}
	s.sorted = sorted
}

// When returns the time of a flip of the present window.
func (s *Script) When(f Flip) events.Time { return s.start + events.Time(f>>modeBits) }

// Apply makes a flip at its time, and returns the outage that it ends, which has no length if it is a failure.
func (s *Script) Apply(f Flip, now events.Time) Outage {
	m := f % (1 << modeBits)
	length := (now - max(s.since[m], 0)) * events.Time(s.State>>m&1)
	s.State, s.since[m] = s.State^1<<m, now
	s.plant.Events++
	return Outage{s.Owners[m], length}
}

// Show puts the plant in the present state, or in one with fewer modes failed. The shares that this changes are in Changed.
func (s *Script) Show(state State) {
	p := s.plant
	p.Changed, p.Ledger.Down = p.Changed[:0], p.Ledger.Down[:0]
	for differing := uint64(state ^ s.shown); differing != 0; differing &= differing - 1 {
		m := bits.TrailingZeros64(differing)
		p.setFailed(m, state>>m&1 != 0)
	}
	for failed := uint64(state); failed != 0; failed &= failed - 1 {
		m := bits.TrailingZeros64(failed)
		p.Ledger.Accounts[s.Owners[m]].since, p.Ledger.Down = s.since[m], append(p.Ledger.Down, s.Owners[m])
	}
	if s.shown = state; state&s.crewed != 0 {
		s.showJobs(state)
	}
}
