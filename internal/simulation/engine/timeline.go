package engine

import (
	"cmp"
	"math/big"
	"slices"
	"sort"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/dispatch"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/nodesplit"
	"github.com/availsim/availsim/sim/events"
)

const (
	maxStepsPerCycle   = 10_000_000
	maxStepsPerHorizon = 1_000_000_000
)

// timeline is the required flow in one weather year, over one cycle of all the profiles together, or over the horizon if that is shorter.
type timeline struct {
	net     *scaled.Network
	weather int
	// first is the number of its first step among those of all weathers.
	first int
	// used lists the profiles that some arc follows.
	used []int
	// even is the length of every step but the last, or 0 if they differ.
	even events.Time
	// steps ends with one that only marks the end of the cycle.
	steps []step
	// byClass holds, step by step, what each priority class requires. It is nil with one class.
	byClass []float64
	classes int
}

// step is a span over which no profile changes. Its amounts are in units.
type step struct {
	start    events.Time
	required float64
	// target is required, cut to what can be counted exactly. Losses are counted from it.
	target int64
	// met is the throughput at which nothing is lost, or -1 if there is none.
	met int64
}

func newTimeline(net *scaled.Network, weather, first int) (*timeline, error) {
	s := net.Study
	t := &timeline{net: net, weather: weather, first: first, classes: len(s.Priorities())}
	var paces []*model.Profile // one for each length of step
	for i := range s.Profiles {
		if p := &s.Profiles[i]; len(net.OfFactor(2*i))+len(net.OfFactor(2*i+1)) > 0 {
			if t.used = append(t.used, i); !slices.ContainsFunc(paces, func(other *model.Profile) bool { return other.Step == p.Step }) {
				paces = append(paces, p)
			}
		}
	}
	cycle := t.commonCycle()
	for now := events.Time(0); now < cycle; {
		t.steps = append(t.steps, step{start: now})
		next := cycle
		for _, p := range paces {
			next = min(next, now-now%p.Step+p.Step)
			if s.Horizon/p.Step > maxStepsPerHorizon || first+len(t.steps) > maxStepsPerCycle {
				return nil, diag.Errorf(p.Pos, "profile %q: its steps are past the limit of 1e9 to the horizon, "+
					"or of 1e7 before all profiles repeat together; lengthen step, or shorten the horizon", p.ID)
			}
		}
		now = next
	}
	if t.steps = append(t.steps, step{start: cycle}); len(paces) == 1 {
		t.even = paces[0].Step
	}
	if t.classes > 1 {
		t.byClass = make([]float64, t.classes*t.length())
	}
	if s.FiniteDemand() {
		t.requireDemand()
	}
	return t, nil
}

func (t *timeline) commonCycle() events.Time {
	s := t.net.Study
	cycle, horizon := big.NewInt(1), big.NewInt(int64(s.Horizon))
	for _, i := range t.used {
		length := new(big.Int).Mul(big.NewInt(int64(s.Profiles[i].Step)), big.NewInt(int64(len(s.Profiles[i].In(t.weather)))))
		cycle.Mul(cycle, length.Div(length, new(big.Int).GCD(nil, nil, cycle, length)))
	}
	if t.used == nil || cycle.Cmp(horizon) > 0 {
		return s.Horizon
	}
	return events.Time(cycle.Int64())
}

func (t *timeline) length() int        { return len(t.steps) - 1 }
func (t *timeline) cycle() events.Time { return last(t.steps).start }

func (t *timeline) stepsToHorizon() float64 {
	return float64(t.length()) * float64(t.net.Study.Horizon) / float64(t.cycle())
}

func (t *timeline) newFactors() []float64 {
	return slices.Repeat([]float64{1}, 2*len(t.net.Study.Profiles)+1)
}

// indexAt returns the step that holds at some time into the cycle.
func (t *timeline) indexAt(offset events.Time) int {
	if t.even > 0 {
		return int(offset / t.even)
	}
	return sort.Search(t.length(), func(i int) bool { return t.steps[i+1].start > offset })
}

func (t *timeline) valueAt(p *model.Profile, i int) float64 {
	values := p.In(t.weather)
	if t.even == 0 {
		i = int(t.steps[i].start / p.Step)
	}
	if i >= len(values) {
		i %= len(values)
	}
	return values[i]
}

// fillFactors sets the factors of step i.
func (t *timeline) fillFactors(i int, factors []float64) {
	for _, used := range t.used {
		factors[2*used] = t.valueAt(&t.net.Study.Profiles[used], i)
		factors[2*used+1] = factors[2*used]
	}
}

// apply gives the dispatcher step i, in the caller's factors.
func (t *timeline) apply(i int, net *dispatch.Dispatcher, factors []float64) {
	t.fillFactors(i, factors)
	net.SetFactors(factors, dispatch.Unnamed+dispatch.Setting(1+t.first+i))
}

func (t *timeline) require(i int, required float64) {
	s := &t.steps[i]
	s.required, s.target, s.met = required, int64(min(required, float64(t.net.Limit))), -1
	if float64(s.target) == required {
		s.met = s.target
	}
}

func (t *timeline) requireDemand() {
	s := t.net.Study
	priorities, factors := s.Priorities(), t.newFactors()
	constant, varying := make([]float64, t.classes), make([][]float64, t.classes)
	for class := range varying {
		varying[class] = make([]float64, t.length())
	}
	for _, a := range t.net.OfRole(nodesplit.Demand) {
		node := &s.Nodes[t.net.Arcs[a].Owner]
		if class, _ := slices.BinarySearch(priorities, node.Priority); node.Profile == model.None {
			constant[class] += t.net.Wanted(a, factors)
		} else {
			t.net.AddWanted(a, t.column(node.Profile), varying[class])
		}
	}
	for i := range t.length() {
		total := 0.0
		for class := range varying {
			wanted := constant[class] + varying[class][i]
			if total += wanted; t.byClass != nil {
				t.byClass[i*t.classes+class] = wanted
			}
		}
		t.require(i, total)
	}
}

// column returns a profile's value at every step. It may be the profile's own list.
func (t *timeline) column(profile int) []float64 {
	p := &t.net.Study.Profiles[profile]
	if values := p.In(t.weather); t.even > 0 && len(values) >= t.length() {
		return values[:t.length()]
	}
	values := make([]float64, t.length())
	for i := range values {
		values[i] = t.valueAt(p, i)
	}
	return values
}

// requireWhatIsDelivered is for unlimited demand. Net must be intact.
func (t *timeline) requireWhatIsDelivered(net *dispatch.Dispatcher) {
	factors := t.newFactors()
	for i := range t.length() {
		t.apply(i, net, factors)
		outcome := net.Outcome()
		t.require(i, float64(outcome.Throughput()))
		for class := 0; class < t.classes && t.byClass != nil; class++ {
			t.byClass[i*t.classes+class] = float64(outcome[net.Served+class])
		}
	}
}

// highestThroughput tries the steps from the greatest target down, until none could do better.
func (t *timeline) highestThroughput(net *dispatch.Dispatcher) int64 {
	order := make([]int, t.length())
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(t.steps[b].target, t.steps[a].target) })
	highest, factors := int64(0), t.newFactors()
	for _, i := range order {
		if t.steps[i].target <= highest {
			break
		}
		t.apply(i, net, factors)
		highest = max(highest, net.Outcome().Throughput())
	}
	return highest
}

// volumes returns the target's volume, and the required volume beyond it, to the end of each period.
func (t *timeline) volumes(periodEnds []events.Time) (target []stats.Sum, unreachable []float64) {
	var total stats.Sum
	var beyond float64
	now, base, i := events.Time(0), events.Time(0), 0
	for _, periodEnd := range periodEnds {
		for now < periodEnd {
			s, end := &t.steps[i], base+t.steps[i+1].start
			until := min(end, periodEnd)
			total.Add(s.target, int64(until-now))
			beyond += (s.required - float64(s.target)) * float64(until-now)
			if now = until; now == end {
				if i++; i == t.length() {
					base, i = end, 0
				}
			}
		}
		target, unreachable = append(target, total), append(unreachable, beyond)
	}
	return target, unreachable
}

// targetLevels returns the time that a replication would spend at each level if it always met its target.
func (t *timeline) targetLevels(intact int64) (bins []stats.Bin[int64], width int64) {
	var levels stats.Histogram[int64]
	levels.Reset()
	for i, s := range t.steps[:t.length()] {
		levels.Add(intact-s.target, int64(t.ticksIn(i)))
	}
	return levels.Bins(), levels.Width
}

// ticksIn returns the time that the horizon spends in step i.
func (t *timeline) ticksIn(i int) events.Time {
	horizon, start, end := t.net.Study.Horizon, t.steps[i].start, t.steps[i+1].start
	return horizon/t.cycle()*(end-start) + max(min(end, horizon%t.cycle())-start, 0)
}
