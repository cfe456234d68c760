package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

const (
	// Tapes pay while all of them stay in the processor's cache, and few of their draws go unused.
	mostTapes, fewestCycles = 256, 12
	longestTape             = 1024
	leastRefill, mostRefill = 3, 32
)

// tape holds a mode's times, drawn ahead in batches. It serves a mode that only ever fails and is repaired in
// turn. A rerun meets the same times, so it rewinds the tape and draws nothing.
type tape struct {
	cycles []reliability.Cycle
	next   int
	// life follows the last repair read, or is negative before the first.
	life events.Time
	// source is the mode's process, at the end of the cycles.
	source      reliability.Process
	replication uint64
	expected    int
	// cut is set once the first cycles have been dropped.
	cut bool
}

// addTapes must follow linkCauses, which finds the modes that are alone.
func (p *Plant) addTapes() {
	s := p.study
	if len(s.Modes) > mostTapes {
		return
	}
	p.tapes = make([]tape, len(s.Modes))
	for m := range s.Modes {
		mode, c := &s.Modes[m], &p.clocks[m]
		if cycles := expectedCycles(s, mode); c.traits&(alone|wears) == alone && mode.Delay == nil && cycles >= fewestCycles {
			c.traits |= taped
			p.tapes[m].expected = int(min(cycles, longestTape))
		}
	}
}

func expectedCycles(s *model.Study, m *model.Mode) float64 {
	return (s.Warmup + s.Horizon).Hours() / (m.Failure.Mean() + m.MeanDown())
}

func (t *tape) start(replication uint64) {
	if t.next, t.life = 0, -1; t.cut || t.replication != replication {
		t.cycles, t.replication, t.cut = t.cycles[:0], replication, false
	}
}

// refill takes over from the mode's own process at the first repair.
func (t *tape) refill(process *reliability.Process) {
	if t.next == 0 {
		t.source = *process
	} else if t.next >= longestTape {
		t.next, t.cut = 0, true
	}
	more := min(max(t.expected-t.next, leastRefill), mostRefill)
	t.cycles = slices.Grow(t.cycles[:t.next], more)[:t.next+more]
	t.source.Cycles(t.cycles[t.next:])
}

func (t *tape) read(process *reliability.Process) (work events.Time) {
	if t.next == len(t.cycles) {
		t.refill(process)
	}
	cycle := t.cycles[t.next]
	t.next, t.life = t.next+1, cycle.Life
	return cycle.Down
}

func (p *Plant) drawRepair(m int, c *clock) (delay, work events.Time) {
	if c.traits&taped != 0 {
		return 0, p.tapes[m].read(&c.Process)
	}
	return c.Repair()
}

// drawLife is for a life from new that follows a repair.
func (p *Plant) drawLife(m int, c *clock) events.Time {
	if c.traits&taped != 0 && p.tapes[m].life >= 0 {
		return p.tapes[m].life
	}
	return c.Life()
}
