package engine

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/sim/events"
)

// mostStates keeps the table of throughputs to half a megabyte.
const mostStates = 1 << 15

// scripted plays a plain study from a plant.Script. While it meets states that it knows, it leaves the plant
// and the dispatcher where they are.
type scripted struct {
	*plant.Script
	// known holds throughputs by state. A new one replaces the one in its slot.
	known []knownState
	shift uint8
	// playing is set while the plant may be behind.
	playing, verify bool
}

type knownState struct {
	state      plant.State
	throughput int64
}

func newScripted(r *Runner, lookups float64, verify bool) scripted {
	s := scripted{verify: verify}
	if s.Script = r.plant.NewScript(); s.Script == nil || len(r.sim.weathers) > 1 {
		return scripted{}
	}
	slotBits := bits.Len(uint(min(lookups/8+64, mostStates))) - 1
	s.known, s.shift = make([]knownState, 1<<slotBits), uint8(64-slotBits)
	s.known[0].state = 1 // State 0 belongs in this slot alone, and state 1 elsewhere, so no empty slot matches.
	return s
}

// playScript plays from a moment after the warm-up to the horizon.
func (r *Runner) playScript(ctx context.Context, now events.Time) (events.Time, error) {
	s, horizon := &r.script, r.sim.Study.Horizon
	s.Open(now)
	s.playing = true
	defer func() { s.playing = false }()
	var ended plant.Outage
	for flips, more := s.Window(); more; flips, more = s.Window() {
		for _, f := range flips {
			if at := s.When(f); at != now {
				r.accountForState(ended, now, at)
				now, ended = at, s.Apply(f, at)
			} else if also := s.Apply(f, at); also.Length > 0 {
				ended = also
			}
		}
		if err := r.check(ctx, now); err != nil {
			return now, err
		}
	}
	r.accountForState(ended, now, horizon)
	r.catchUp()
	return horizon, nil
}

// accountForState is account, for the script's present state.
func (r *Runner) accountForState(ended plant.Outage, from, to events.Time) {
	s, b, met := &r.script, &r.blame, r.cursor.step.met
	known := s.slot(s.State)
	if known.state != s.State || s.verify {
		r.learn(s.State)
	}
	throughput := known.throughput
	if throughput != met {
		if r.curious {
			r.catchUp()
		}
		r.accountForMiss(throughput, from, to)
	}
	if b.method == byJump {
		b.jump(&ended, throughput)
	} else if b.wantsProbe(throughput == met) {
		if chance := b.chanceIfChosen(bits.OnesCount64(uint64(s.State))); chance > 0 {
			r.probeState(throughput, to-from, chance)
		}
	}
}

func (r *Runner) probeState(throughput int64, length events.Time, chance float64) {
	s := &r.script
	for failed := uint64(s.State); failed != 0; failed &= failed - 1 {
		mode := bits.TrailingZeros64(failed)
		whole := s.State &^ (1 << mode)
		known := s.slot(whole)
		if known.state != whole || s.verify {
			r.learn(whole)
		}
		r.blame.avoidable[s.Owners[mode]] += float64(known.throughput-throughput) * float64(length) / chance
	}
}

func (s *scripted) slot(state plant.State) *knownState {
	return &s.known[(state^state>>32)*0x9e3779b97f4a7c15>>(s.shift&63)]
}

// learn solves a state, and checks what was known of it.
func (r *Runner) learn(state plant.State) {
	r.script.Show(state)
	r.passOnShares()
	known, solved := r.script.slot(state), knownState{state, r.net.Outcome().Throughput()}
	if known.state == state && *known != solved {
		r.fault = fmt.Errorf("a state is remembered to deliver %d, and delivers %d", known.throughput, solved.throughput)
	}
	*known = solved
}

// catchUp brings the plant and the dispatcher to the present, if a script has left them behind.
func (r *Runner) catchUp() {
	if r.script.playing {
		r.script.Show(r.script.State)
		r.passOnShares()
	}
}
