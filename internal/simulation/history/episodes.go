package history

import (
	"context"
	"fmt"

	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/sim/events"
)

// episodeFeatures are those under which nothing but stores ties one clock to another. Maintenance takes no notice of failures.
const episodeFeatures = model.IndependentClocks | model.UsesStorage | model.UsesMaintenance

// episodes lets a rerun replay only the stretches in which suppressing its owner can make a difference.
//
// Outside its episodes a history has full stores and is met by supply alone, as it then is with any owner that fails suppressed.
// So an episode in which that owner was never down comes out the same, unless an earlier one has left the stores otherwise.
type episodes struct {
	// bits marks the owners that may be rerun, and is nil if episodes are not in use. Past 64, some share a bit, which only costs time.
	bits      []uint64
	recording bool
	// all, lost and gap are of the last pass that had metrics: lost up to the end of its last episode, and gap over its horizon.
	all       []episode
	lost, gap stats.Sum
	// replayed counts the reruns that were played in part.
	replayed int
}

type episode struct {
	from, to events.Time
	// before is the history's loss up to its start. down has the bits of the owners that were down in it.
	before stats.Sum
	down   uint64
	// endsFull is set if every store is full at its end.
	endsFull bool
}

// HasCheapReruns reports whether reruns replay only a few episodes.
func (s *Setup) HasCheapReruns() bool {
	return s.screen != nil && s.Features.Has(model.UsesStorage) && s.Features.Within(episodeFeatures)
}

// ExpectReruns must name every owner that Rerun will be given, before the first pass is measured.
func (h *History) ExpectReruns(owners []model.Owner) {
	if len(owners) > 0 && h.setup.HasCheapReruns() {
		h.episodes.bits = make([]uint64, h.setup.Study.Owners())
		for place, o := range owners {
			h.episodes.bits[o] = 1 << (place % 64)
		}
	}
}

// Rerun returns the volume, in units times ticks, that the last pass with metrics regains if an owner never fails or begins.
// It overwrites that pass, so read its metrics first. It may be called for one owner after another.
func (h *History) Rerun(ctx context.Context, suppressed model.Owner) (regained stats.Sum, err error) {
	pass := Pass{Purpose: rerun, Replication: h.pass.Replication, suppressed: suppressed}
	inPart := h.episodes.bits != nil && suppressed < h.setup.Study.MaintenanceOwner(0) // without a task, others age differently
	if inPart {
		regained, err = h.replayEpisodes(ctx, pass)
		if err != nil || !h.verify {
			return regained, err
		}
	}
	if err := h.Play(ctx, pass); err != nil {
		return regained, err
	}
	whole := h.episodes.gap.Minus(h.tally.gap())
	if inPart && whole != regained {
		h.fault = fmt.Errorf("a rerun of its episodes regains %g, and a whole one %g", regained.Float(), whole.Float())
	}
	return whole, h.check(ctx)
}

func (h *History) replayEpisodes(ctx context.Context, pass Pass) (regained stats.Sum, err error) {
	e := &h.episodes
	e.replayed++
	h.Begin(pass)
	diverged := false
	for i, each := range e.all {
		// Until the stores have been full for an hour, the rerun may differ from the history.
		diverged = diverged && (!h.stores.allFull() || each.from-h.now < events.Hour)
		if !diverged {
			if each.down&e.bits[pass.suppressed] == 0 {
				continue
			}
			if err := h.jumpTo(ctx, each.from); err != nil {
				return regained, err
			}
			if i > 0 {
				h.stores.fill()
			}
			diverged = true
		}
		if err := h.PlayUntil(ctx, each.to); err != nil {
			return regained, err
		}
		regained = regained.Plus(e.lostIn(i))
	}
	return regained.Minus(h.tally.below), nil
}

func (e *episodes) start(h *History) {
	e.recording = e.bits != nil && h.pass.Purpose >= Measured
	if e.recording {
		e.all, e.lost = append(e.all[:0], episode{from: h.now, to: h.now, endsFull: h.stores.allFull()}), stats.Sum{}
	}
}

func (e *episodes) close(h *History) {
	if h.pass.Purpose >= Measured {
		e.gap = h.tally.gap()
	}
}

func (e *episodes) save(s *snapshot.Snapshot) {
	snapshot.Value(s, e)
	snapshot.Slice(s, &e.all)
}

// note adds the span that has just passed. Episodes are an hour apart, by when the order of stores is that of full ones.
func (e *episodes) note(h *History, until events.Time) {
	if !e.recording {
		return
	}
	if previous := last(e.all); previous.endsFull && h.now-previous.to >= events.Hour {
		e.all = append(e.all, episode{from: h.now, before: e.lost})
	}
	current := &e.all[len(e.all)-1]
	current.to, current.endsFull, e.lost = until, h.stores.allFull(), h.tally.below
	for _, owner := range h.plant.Down() {
		current.down |= e.bits[owner]
	}
}

func (e *episodes) lostIn(i int) stats.Sum {
	if i+1 < len(e.all) {
		return e.all[i+1].before.Minus(e.all[i].before)
	}
	return e.lost.Minus(e.all[i].before)
}
