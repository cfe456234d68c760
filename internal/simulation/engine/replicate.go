package engine

import (
	"context"

	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/sim/events"
)

// replicate plays one history from the start of the warm-up to the horizon.
func (r *Runner) replicate(ctx context.Context, replication int, spared plant.Spared, method blameMethod) error {
	r.begin(replication, spared, method)
	now, err := r.play(ctx, -r.sim.Study.Warmup, r.sim.Study.Horizon)
	if err != nil {
		return err
	}
	r.tally.close()
	r.blame.atHorizon()
	return r.check(ctx, now)
}

func (r *Runner) begin(replication int, spared plant.Spared, method blameMethod) {
	r.replication, r.weather = replication, &r.sim.weathers[r.sim.Study.WeatherOf(replication)]
	r.plant.Start(replication, spared)
	r.passOnShares()
	r.stores.start()
	r.cursor.start(r.weather.timeline, r.sim.provable && r.trace == nil)
	r.tally.start(&r.weather.flawless)
	r.blame.start(replication, method)
	r.plain = !r.cursor.varies && !r.feedback && r.net.IsPlain() && r.trace == nil
}

// play takes turns until it has reached or passed a moment, and returns where it is. Each turn applies all
// that is due at one instant, then accounts for the span over which the network stays as it is.
func (r *Runner) play(ctx context.Context, now, end events.Time) (events.Time, error) {
	p, horizon := r.plant, r.sim.Study.Horizon
	for turn := 0; now < end; turn++ {
		if turn&r.checkMask == 0 {
			if err := r.check(ctx, now); err != nil {
				return now, err
			}
		}
		if r.plain && now > 0 {
			if r.script.Script != nil && p.Began == nil {
				return r.playScript(ctx, now)
			}
			now, turn = r.sprint(now, end), r.checkMask
			continue
		}
		if now == 0 && r.trace != nil {
			r.trace.open(p)
		}
		if p.Next() == now {
			p.Advance()
			r.passOnShares()
		}
		until := min(p.Next(), horizon)
		if now < 0 {
			until = min(until, 0)
		}
		if r.cursor.varies {
			if r.cursor.skipping {
				if now = r.skip(now, until); now == until {
					continue
				}
			}
			until = min(until, r.cursor.enter(now))
		}
		if r.stores.ranking != nil {
			r.stores.rank(now)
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
			if r.episodes.recording {
				r.episodes.note(r, now, until)
			}
		}
		now = until
	}
	return now, nil
}

// sprint takes the turns between two checks, where every turn is an event and every outcome a throughput alone.
func (r *Runner) sprint(now, end events.Time) events.Time {
	p, horizon, met := r.plant, r.sim.Study.Horizon, r.cursor.step.met
	for turns := r.checkMask; turns >= 0 && now < end; turns-- {
		p.Advance()
		r.passOnShares()
		throughput, until := r.net.Outcome().Throughput(), min(p.Next(), horizon)
		if throughput != met {
			r.accountForMiss(throughput, now, until)
		}
		if b := &r.blame; b.method == byJump {
			b.jump(&p.Ledger.Ended, throughput)
		} else if b.wantsProbe(throughput == met) {
			b.probe(throughput, until-now)
		}
		now = until
	}
	return now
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
	if len(outcome) > 1 || r.trace != nil {
		r.accountInDetail(outcome, from, to)
	}
	if throughput != step.met {
		r.accountForMiss(throughput, from, to)
	}
	if b := &r.blame; b.method == byJump {
		b.jump(&r.plant.Ledger.Ended, throughput)
	} else if b.wantsProbe(throughput == step.met) {
		b.probe(throughput, to-from)
	}
}

func (r *Runner) accountInDetail(outcome dispatch.Outcome, from, to events.Time) {
	if r.tally.addDetail(r.cursor.classes(), outcome, to-from); r.trace != nil {
		r.trace.flush(r.cursor.step, outcome.Throughput(), from)
	}
}

func (r *Runner) accountForMiss(throughput int64, from, to events.Time) {
	step := r.cursor.step
	if !r.measuring {
		r.tally.addGap(step.target-throughput, from, to)
		return
	}
	r.span = shortSpan{from, to, step, throughput, step.required - float64(throughput)}
	if r.tally.add(&r.span); r.span.depth > 0 {
		for _, each := range r.listeners {
			each.hear(&r.span)
		}
	}
}
