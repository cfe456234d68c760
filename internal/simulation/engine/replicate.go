package engine

import (
	"context"

	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/sim/events"
)

// replicate plays one history from the start of the warm-up to the horizon. Each turn applies all
// that is due at one instant, then accounts for the span over which the network stays as it is.
func (r *Runner) replicate(ctx context.Context, replication int, spared plant.Spared, method blameMethod) error {
	p, horizon := r.plant, r.sim.Study.Horizon
	r.begin(replication, spared, method)
	for now, turn := -r.sim.Study.Warmup, 0; now < horizon; turn++ {
		if turn&r.checkMask == 0 {
			if err := r.check(ctx, replication, now); err != nil {
				return err
			}
		}
		if now == 0 && r.trace != nil {
			r.trace.open(p)
		}
		if p.Next() == now {
			p.Advance()
			r.passOnShares()
			r.cursor.disturb()
		}
		until := min(p.Next(), horizon)
		if now < 0 {
			until = min(until, 0)
		}
		if r.cursor.varies {
			if covered := r.cursor.skipCovered(now, until); covered > now {
				now = covered
				continue
			}
			until = min(until, r.cursor.enter(now))
		}
		outcome := r.net.Outcome()
		if r.feedback {
			until = r.react(outcome, now, until)
		}
		if now >= 0 && until > now {
			r.account(outcome, now, until)
		}
		if r.feedback {
			r.stores.pass(now, until)
		}
		now = until
	}
	r.tally.close()
	r.blame.atHorizon()
	return r.check(ctx, replication, horizon)
}

func (r *Runner) begin(replication int, spared plant.Spared, method blameMethod) {
	r.plant.Start(replication, spared)
	r.passOnShares()
	r.stores.start()
	r.cursor.start(r.trace == nil)
	r.tally.start()
	r.blame.start(replication, method)
}

func (r *Runner) passOnShares() {
	for _, c := range r.plant.Changed {
		r.net.SetShare(c, r.plant.Shares[c])
	}
}

// react lets the flow act back on the clocks and the stores, which may end the span early.
func (r *Runner) react(outcome dispatch.Outcome, now, until events.Time) events.Time {
	if !r.sim.Study.AgeWhenStopped {
		r.plant.Pause(outcome.Throughput() == 0, now)
	}
	return min(until, r.plant.Next(), r.stores.plan(outcome, now))
}

// account must be the last to read outcome, since a probe overwrites it.
func (r *Runner) account(outcome dispatch.Outcome, from, to events.Time) {
	step, throughput := r.cursor.step, outcome.Throughput()
	if throughput != step.met {
		r.tally.add(step, throughput, from, to)
	}
	if len(outcome) > 1 {
		r.tally.addDetail(r.cursor.classes(), outcome, to-from)
	}
	if r.trace != nil {
		r.trace.flush(step, throughput, from)
	}
	r.blame.observe(throughput, step, to-from)
}
