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
	"github.com/availsim/availsim/internal/network/screen"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/sim/events"
)

// Simulation is a study made ready to run. It is safe for concurrent use.
type Simulation struct {
	Study   *model.Study
	Net     *scaled.Network
	Metrics []Metric

	pattern    *dispatch.Dispatcher
	screen     *screen.Screen
	weathers   weathers
	periodEnds []events.Time
	// provable is set if the dispatcher can show that steps are met, and meeting them leaves nothing to record.
	provable bool
	features []feature
	listing  listing
	// intact is the highest throughput with nothing failed, in units.
	intact int64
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

// Prepare lays out and solves the intact network, and refuses a study that cannot be simulated.
func Prepare(ctx context.Context, s *model.Study) (*Simulation, error) {
	net, err := scaled.New(s, scaled.Question{})
	if err != nil {
		return nil, err
	}
	if err := net.RequireBounded(); err != nil {
		return nil, err
	}
	sim := &Simulation{Study: s, Net: net, Metrics: metricsOf(s), culprits: s.Culprits(), method: methodFor(s), periodEnds: s.PeriodEnds()}
	_, sim.hoursPerVolume = quantity.VolumeUnit(s.FlowUnit)
	if sim.pattern, err = dispatch.New(net); err != nil {
		return nil, err
	}
	if sim.weathers, err = newWeathers(net); err != nil {
		return nil, err
	}
	if sim.provable = sim.varies() && s.FiniteDemand() && s.AgeWhenStopped && !s.HasMinimums(); sim.provable {
		if sim.screen, err = screen.New(net, sim.weathers); err != nil {
			return nil, err
		}
	}
	if err := sim.runFlawless(ctx); err != nil {
		return nil, err
	}
	sim.addFeatures()
	sim.blockSize = sim.chooseBlockSize()
	return sim, net.RequireResolution(sim.intact)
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
func (sim *Simulation) IntactDemandMet() float64 {
	return 1 - sim.weathers.mean(func(f *reference) float64 { return 1 - f.volume/f.required })
}

// varies reports whether some weather has more than one step.
func (sim *Simulation) varies() bool { return sim.weathers.Len() > len(sim.weathers) }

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
	return s.ExpectedEvents() + sim.weathers[0].stepsToHorizon()/stepsPerEvent + float64(len(s.Modes)+len(sim.periodEnds)) + overhead
}

// chooseBlockSize aims at about ten milliseconds of work. A long run of a large network
// gets larger blocks, since each one stores a few numbers per component.
func (sim *Simulation) chooseBlockSize() int {
	const workPerBlock, workPerCulprit, fewestBlocks, largest = 1 << 17, 2000, 64, 1024
	work := sim.workPerReplication()
	size := max(workPerBlock/work, min(workPerCulprit*float64(len(sim.culprits))/work, float64(sim.Study.Replications/fewestBlocks)))
	// A block's histogram counts ticks in 64 bits.
	count := max(1, int(min(size, largest, math.MaxInt64/2/float64(sim.Study.Horizon))))
	if count > len(sim.weathers) { // so that a precision can be checked after each block
		count -= count % len(sim.weathers)
	}
	return count
}
