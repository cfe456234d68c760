package engine

import (
	"context"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/sim/events"
)

// episodes lets a rerun replay only the stretches in which sparing its culprit can make a difference.
//
// It serves where nothing but stores ties one clock to another. Outside its episodes a history has full stores and is met
// by supply alone, as it then is with any culprit spared. So an episode in which the culprit was never down comes
// out the same, unless an earlier one has left the stores otherwise.
type episodes struct {
	recording bool
	all       []episode
	// bits marks the culprits to be rerun. Past 64, some share a bit, which only costs time.
	bits []uint64
	// lost is the history's loss up to the end of the last episode.
	lost stats.Sum
}

type episode struct {
	from, to events.Time
	// before is the history's loss up to its start.
	before stats.Sum
	down   uint64
	// endsFull is set if every store is full at its end.
	endsFull bool
}

// hasEpisodes leaves out maintenance from the couplings, since it takes no notice of failures.
func (sim *Simulation) hasEpisodes() bool {
	s := sim.Study
	return sim.provable && len(s.Stores()) > 0 && len(s.Couplings()) == 1+min(len(s.Maintenance), 1)
}

func (e *episodes) prepare(sim *Simulation, plan *rerunPlan) {
	if e.bits == nil && len(plan.culprits) > 0 && sim.hasEpisodes() {
		e.bits = make([]uint64, sim.Study.Owners())
		for place, i := range plan.culprits {
			e.bits[sim.culprits[i]] = 1 << (place % 64)
		}
	}
}

func (e *episodes) start(s *model.Study) {
	if e.recording = e.bits != nil; e.recording {
		full := !slices.ContainsFunc(s.Nodes, func(n model.Node) bool { return n.Storage != nil && n.Storage.Initial < 1 })
		e.all, e.lost = append(e.all[:0], episode{from: -s.Warmup, to: -s.Warmup, endsFull: full}), stats.Sum{}
	}
}

// note adds a span that has just passed. Episodes are an hour apart, by when the order of stores is that of full ones.
func (e *episodes) note(r *Runner, from, to events.Time) {
	if previous := last(e.all); previous.endsFull && from-previous.to >= events.Hour {
		e.all = append(e.all, episode{from: from, before: e.lost})
	}
	current := &e.all[len(e.all)-1]
	current.to, current.endsFull, e.lost = to, r.stores.allFull(), r.tally.below
	for _, owner := range r.plant.Ledger.Down {
		current.down |= e.bits[owner]
	}
}

func (e *episodes) lostIn(i int) stats.Sum {
	if i+1 < len(e.all) {
		return e.all[i+1].before.Minus(e.all[i].before)
	}
	return e.lost.Minus(e.all[i].before)
}

// replayEpisodes returns what the last history regains if an owner is spared: exactly what a whole rerun would find.
func (r *Runner) replayEpisodes(ctx context.Context, spared model.Owner) (regained stats.Sum, err error) {
	e := &r.episodes
	r.begin(r.replication, spared, noBlame)
	now, astray := -r.sim.Study.Warmup, false
	for i, each := range e.all {
		// Until the stores have been full for an hour, the rerun may differ from the history.
		if astray = astray && (!r.stores.allFull() || each.from-now < events.Hour); !astray {
			if each.down&e.bits[spared] == 0 {
				continue
			}
			for ; r.plant.Next() < each.from; r.passOnShares() {
				r.plant.Advance()
			}
			if now, astray = each.from, true; i > 0 {
				r.stores.fill()
			}
		}
		if now, err = r.play(ctx, now, each.to); err != nil {
			return regained, err
		}
		regained = regained.Plus(e.lostIn(i))
	}
	return regained.Minus(r.tally.below), nil
}
