// Package engine simulates a study: it is the one place where chance and time meet flow.
//
// Replications are run in blocks whose bounds depend on the study alone, and Totals takes
// the blocks in order. So results are the same to the last bit however the work is shared out.
package engine

import (
	"context"
	"iter"
	"math"
	"sync"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/sim/events"
)

// Simulation is a study made ready to run. It is safe for concurrent use.
type Simulation struct {
	Study   *model.Study
	Net     *scaled.Network
	Metrics []Metric

	pattern  *dispatch.Dispatcher
	timeline *timeline
	// intact is the highest throughput with nothing failed, in units.
	intact int64
	// flawless is the replication with no failure and no maintenance, against which the others are judged.
	flawless reference
	// hoursPerVolume is how long one unit of flow takes to move one unit of volume.
	hoursPerVolume float64
	culprits       []model.Owner
	method         blameMethod
	blockSize      int

	pilot struct {
		sync.Mutex
		plan *rerunPlan
	}
}

type reference struct {
	// These are units times ticks to the end of each period, the last being the horizon.
	target, delivered []stats.Sum
	// These are over the horizon, in the study's unit. unreachable is the part of required above the target.
	volume, required, unreachable float64
	// levels are those of the target. A replication records only how it departs from them.
	levels     []stats.Bin[int64]
	levelWidth int64
}

// Prepare lays out and solves the intact network, and refuses a study that cannot be simulated.
func Prepare(ctx context.Context, s *model.Study) (*Simulation, error) {
	net, err := scaled.New(s, scaled.Question{})
	if err != nil {
		return nil, err
	}
	if err := net.RequireBounded(); err != nil {
		return nil, err
	}
	sim := &Simulation{Study: s, Net: net, Metrics: metricsOf(s), culprits: s.Culprits(), method: methodFor(s)}
	_, sim.hoursPerVolume = quantity.VolumeUnit(s.FlowUnit)
	if sim.pattern, err = dispatch.New(net); err != nil {
		return nil, err
	}
	if sim.timeline, err = newTimeline(net); err != nil {
		return nil, err
	}
	if err := sim.runFlawless(ctx); err != nil {
		return nil, err
	}
	if sim.flawless.volume == 0 {
		return nil, net.NothingDelivered()
	}
	sim.blockSize = sim.chooseBlockSize()
	return sim, net.RequireResolution(sim.intact)
}

func (sim *Simulation) runFlawless(ctx context.Context) error {
	r := sim.newRunner(0, false)
	if !sim.Study.FiniteDemand() {
		sim.timeline.requireWhatIsDelivered(r.net)
	}
	r.stores.start()
	sim.intact = sim.timeline.highestThroughput(r.net)
	r.levels.Reset()
	if err := r.replicate(ctx, 0, plant.Everything, noBlame); err != nil {
		return err
	}
	sim.flawless.levels, sim.flawless.levelWidth = sim.timeline.targetLevels(sim.intact)
	var unreachable float64
	sim.flawless.target, unreachable = sim.timeline.volumes(sim.Study.Period)
	sim.flawless.unreachable = sim.volume(unreachable)
	for i, target := range sim.flawless.target {
		sim.flawless.delivered = append(sim.flawless.delivered, target.Minus(r.tally.gaps[i]))
	}
	sim.flawless.volume = sim.exactVolume(last(sim.flawless.delivered))
	sim.flawless.required = sim.exactVolume(last(sim.flawless.target)) + sim.flawless.unreachable
	return nil
}

// volume converts units times ticks to the study's volume unit.
func (sim *Simulation) volume(unitTicks float64) float64 {
	return sim.Net.Scale.Down(unitTicks/float64(events.Hour)) / sim.hoursPerVolume
}

// exactVolume is volume with no rounding error where the answer is a short decimal.
func (sim *Simulation) exactVolume(unitTicks stats.Sum) float64 {
	return sim.Net.Scale.Down(unitTicks.Over(int64(events.FromHours(sim.hoursPerVolume))))
}

func last[T any](s []T) T { return s[len(s)-1] }

// IntactThroughput returns the highest throughput of the network with nothing failed.
func (sim *Simulation) IntactThroughput() float64 { return sim.Net.Scale.Flow(sim.intact) }

// IntactDemandMet returns the share of the required volume that is delivered with nothing failed.
func (sim *Simulation) IntactDemandMet() float64 { return sim.flawless.volume / sim.flawless.required }

// Span is a run of replications.
type Span struct{ First, Count int }

// Blocks yields the blocks in order.
func (sim *Simulation) Blocks() iter.Seq[Span] { return Blocks(sim.Study.Replications, sim.blockSize) }

// BlockSize returns the number of replications in every block but the last.
func (sim *Simulation) BlockSize() int { return sim.blockSize }

// Blocks cuts replications into spans of one size.
func Blocks(replications, size int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for first := 0; first < replications && yield(Span{first, min(size, replications-first)}); {
			first += size
		}
	}
}

// workPerReplication estimates the cost of a replication, counted in events.
func (sim *Simulation) workPerReplication() float64 {
	const overhead, stepsPerEvent = 8, 16
	s := sim.Study
	return s.ExpectedEvents() + sim.timeline.stepsToHorizon()/stepsPerEvent + float64(len(s.Modes)+len(sim.flawless.target)) + overhead
}

// chooseBlockSize aims at about ten milliseconds of work. A long run of a large network
// gets larger blocks, since each one stores a few numbers per component.
func (sim *Simulation) chooseBlockSize() int {
	const workPerBlock, workPerCulprit, fewestBlocks, largest = 1 << 17, 2000, 64, 1024
	work := sim.workPerReplication()
	size := max(workPerBlock/work, min(workPerCulprit*float64(len(sim.culprits))/work, float64(sim.Study.Replications/fewestBlocks)))
	// A block's histogram counts ticks in 64 bits.
	return max(1, int(min(size, largest, math.MaxInt64/2/float64(sim.Study.Horizon))))
}
