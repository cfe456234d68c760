package engine

import (
	"cmp"
	"context"
	"fmt"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/sim/events"
)

// turnsPerCheck is how often a replication looks for an interruption.
const turnsPerCheck = 1 << 10

// Options are the choices that leave the metrics as they are.
type Options struct {
	// Trace is how many leading replications record their events.
	Trace int
	// Verify checks every solve against one from scratch.
	Verify bool
	// Shortfalls is how many are wanted for a table, in whole leading replications. Blocks may list more.
	Shortfalls int
}

// Block is what some consecutive replications found. Its fields are stored in the parts of a result folder.
type Block struct {
	Span
	Events int64
	// Lossy counts the replications that did not deliver just what the flawless one does.
	Lossy int
	// Values holds each replication's metrics in turn.
	Values []float64
	// Periods holds availabilities. The other two are in units times ticks, and ticks; a block of format 1 lacks them.
	Periods, PeriodUnserved, PeriodShort []stats.Moments
	// Levels holds the ticks spent at each distance below the intact throughput, in bins of LevelWidth units.
	Levels     []stats.Bin[int64]
	LevelWidth int64
	// These three have one entry per culprit.
	Failures, DownHours []float64
	Avoidable           []stats.Moments
	// Regained is the result of paired reruns for the culprits listed in Rerun.
	Rerun    []int
	Regained []stats.Moments
	Trace    []Event
	// Shortfalls lists those of the first Listed replications.
	Shortfalls []Shortfall
	Listed     int
	// Figures holds those of each feature, by its name.
	Figures map[string][]Figure
}

// Runner simulates blocks, reusing its memory. It is not safe for concurrent use.
type Runner struct {
	sim      *Simulation
	options  Options
	plant    *plant.Plant
	net      *dispatch.Dispatcher
	cursor   cursor
	stores   stores
	tally    tally
	blame    blame
	levels   stats.Histogram[int64]
	episodes episodes
	script   scripted
	// recorders belong to the simulation's features. They and the lister are the listeners, while it is measuring.
	recorders, listeners []recorder
	lister               lister
	// curious is set if some listener counts on the plant and the dispatcher being up to date.
	curious bool
	sheets  []*sheet
	// replication is the one being played, in its weather.
	replication int
	weather     *weather
	// fault is the first wrong shortcut that verification has found.
	fault error
	// wereDown is scratch for addReruns.
	wereDown []bool
	// trace is nil unless this replication is traced.
	trace *tracer
	// feedback is set if the flow acts back on the state.
	feedback bool
	// plain is set if it has neither that, steps nor a trace, and measuring unless only the volume lost is wanted.
	plain, measuring bool
	span             shortSpan
	checkMask        int
}

// NewRunner returns a runner with its own copy of the solvers.
func (sim *Simulation) NewRunner(o Options) *Runner {
	r := sim.newRunner(float64(sim.Study.Replications)*sim.workPerReplication(), o.Verify)
	r.options = o
	r.addRecorders()
	return r
}

func (sim *Simulation) newRunner(lookups float64, verify bool) *Runner {
	s := sim.Study
	r := &Runner{sim: sim, plant: plant.New(s), net: sim.pattern.Fork(lookups, verify), checkMask: turnsPerCheck - 1}
	r.stores = newStores(r)
	r.feedback = !s.AgeWhenStopped || len(r.stores.all) > 0
	r.cursor = cursor{dispatcher: r.net, factors: sim.weathers[0].newFactors()}
	if sim.screen != nil {
		r.cursor.prover = sim.screen.NewProver(r.net.Shares())
	}
	r.tally = newTally(r)
	r.blame, r.script = newBlame(r), newScripted(r, lookups, verify)
	if verify || (sim.varies() || s.Sharing != model.NoSharing) && len(sim.Net.Arcs) > turnsPerCheck {
		r.checkMask = 0 // a single turn may be slow
	}
	return r
}

// Simulation returns what the runner runs.
func (r *Runner) Simulation() *Simulation { return r.sim }

func (r *Runner) check(ctx context.Context, now events.Time) error {
	if fault := cmp.Or(r.net.Fault(), r.fault); fault != nil {
		return fmt.Errorf("verification failed in replication %d, by hour %g: %w", r.replication, now.Hours(), fault)
	}
	return ctx.Err()
}

// Run simulates a block. If it is interrupted, it returns the replications that it finished, with the error.
func (r *Runner) Run(ctx context.Context, span Span) (*Block, error) {
	sim := r.sim
	plan, err := sim.planReruns(ctx, r)
	if err != nil {
		return nil, err
	}
	b := sim.newBlock(span, plan.culprits)
	var finished stats.Histogram[int64]
	finished.Reset()
	r.episodes.prepare(sim, plan)
	r.lister.wanted = sim.listing.wanted(span.First, r.options.Shortfalls)
	for b.Count < span.Count && err == nil {
		if err = r.addReplication(ctx, b, &finished); err == nil {
			err = r.addReruns(ctx, b, plan)
		}
	}
	for i := range min(b.Count, len(sim.weathers)) {
		flawless := &sim.weathers[sim.Study.WeatherOf(b.First+i)].flawless
		finished.Widen(flawless.levelWidth)
		for _, bin := range flawless.levels {
			finished.Add(bin.Top, bin.Weight*int64((b.Count-i-1)/len(sim.weathers)+1))
		}
	}
	b.Figures = r.takeFigures()
	sim.listing.count(b, r.options.Shortfalls)
	b.Levels, b.LevelWidth = finished.Bins(), finished.Width
	return b, err
}

func (sim *Simulation) newBlock(span Span, candidates []int) *Block {
	culprits := len(sim.culprits)
	return &Block{
		Span: Span{First: span.First}, Values: make([]float64, 0, span.Count*len(sim.Metrics)),
		Periods: make([]stats.Moments, len(sim.periodEnds)), PeriodUnserved: make([]stats.Moments, len(sim.periodEnds)),
		PeriodShort: make([]stats.Moments, len(sim.periodEnds)),
		Failures:    make([]float64, culprits), DownHours: make([]float64, culprits), Avoidable: make([]stats.Moments, culprits),
		Rerun: candidates, Regained: make([]stats.Moments, len(candidates)),
	}
}

// addReplication changes the block only once the replication is done.
func (r *Runner) addReplication(ctx context.Context, b *Block, levels *stats.Histogram[int64]) error {
	sim, replication := r.sim, b.First+b.Count
	if replication < r.options.Trace {
		r.trace = &tracer{replication: replication, scale: sim.Net.Scale, varies: sim.varies()}
	}
	r.levels.Reset()
	r.episodes.start(sim.Study)
	r.replication, r.measuring = replication, true
	r.listen()
	err := r.replicate(ctx, replication, plant.Nothing, sim.method)
	r.measuring, r.episodes.recording = false, false
	trace := r.trace
	if r.trace, r.plant.Log = nil, nil; err != nil {
		return err
	}
	if trace != nil {
		b.Trace = append(b.Trace, trace.events...)
	}
	levels.Absorb(&r.levels)
	b.Count++
	b.Events += r.plant.Events
	if r.tally.lossy() {
		b.Lossy++
	}
	b.Values = r.appendMetrics(b.Values)
	r.finishRecorders(b)
	r.tally.addPeriods(b)
	for i, owner := range sim.culprits {
		account := &r.plant.Ledger.Accounts[owner]
		b.Failures[i] += float64(account.Failures)
		b.DownHours[i] += account.Down.Hours()
		b.Avoidable[i].Add(r.blame.avoidable[owner])
	}
	return nil
}
