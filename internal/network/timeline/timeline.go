package timeline

import (
	"iter"
	"slices"
	"sort"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/nodesplit"
	"github.com/availsim/availsim/sim/events"
)

const (
	maxStepsPerCycle   = 10_000_000
	maxStepsPerHorizon = 1_000_000_000
)

// Timeline is the steps of one weather year, over one cycle of all the profiles together, or over the horizon if that is shorter.
// That of a warm-up is likewise the last cycle before time 0.
type Timeline struct {
	*Profiles
	Weather int
	// First is the number of its first step among those of all the Years.
	First int
	Steps []Step

	net *scaled.Network
	// origin is when its first step starts: 0, or for a warm-up minus its length.
	origin events.Time
	// even is the length of every step but the last, or 0 if they differ.
	even events.Time
	// byClass holds, step by step, what each priority class requires. It is nil with one class.
	byClass []float64
	classes int
}

// Step is a span of a cycle over which no profile changes. Its flows are in the graph's units.
type Step struct {
	Start, End events.Time
	Required   float64
	// Target is Required, cut to what can be counted exactly. Losses are counted from it.
	Target int64
	// Met is the throughput at which nothing is lost, or -1 if there is none.
	Met int64
}

// Years has a timeline for each weather year, and perhaps some for warm-ups. It numbers all their steps in one sequence.
type Years []*Timeline

// NewYears refuses profiles with too many steps. If some demand is unlimited, each step awaits its call of Require.
func NewYears(net *scaled.Network) (years Years, err error) {
	profiles, horizon := InUse(net), net.Study.Horizon
	for weather := range net.Study.Weathers {
		t := &Timeline{Profiles: profiles, Weather: weather, First: years.Len(), net: net}
		length := min(profiles.Cycle(weather), horizon)
		if profiles.Used == nil {
			length = horizon
		}
		if err := t.build(length, horizon); err != nil {
			return nil, err
		}
		years = append(years, t)
	}
	return years, nil
}

// WithWarmups returns the timeline of each year's warm-up, which is the year's own where that repeats both ways, and all the distinct timelines.
func (years Years) WithWarmups() (warmups []*Timeline, all Years, err error) {
	all = slices.Clone(years)
	for _, t := range years {
		isWhole := func(i int) bool { return t.all[i].WarmupCycle(t.Weather) == t.all[i].Cycle(t.Weather) }
		if t.Used == nil || t.Length() == t.Cycle(t.Weather) && !slices.ContainsFunc(t.Used, func(i int) bool { return !isWhole(i) }) {
			warmups = append(warmups, t)
			continue
		}
		warmup := t.net.Study.Warmup
		length := min(t.commonMultiple(func(p *model.Profile) events.Time { return p.WarmupCycle(t.Weather) }), warmup)
		w := &Timeline{Profiles: t.Profiles, Weather: t.Weather, First: all.Len(), net: t.net, origin: -length}
		if err := w.build(length, warmup); err != nil {
			return nil, nil, err
		}
		warmups, all = append(warmups, w), append(all, w)
	}
	return warmups, all, nil
}

// Len returns the number of steps in all.
func (years Years) Len() int {
	if len(years) == 0 {
		return 0
	}
	last := years[len(years)-1]
	return last.First + len(last.Steps)
}

// Column yields a profile's value at every step, year by year, each with the number of its first step.
func (years Years) Column(profile int) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		for _, t := range years {
			if !yield(t.First, t.Column(profile)) {
				return
			}
		}
	}
}

// build cuts a cycle of some length into steps. It is played over and over for a span.
func (t *Timeline) build(length, span events.Time) error {
	for now := events.Time(0); now < length; now = t.Length() {
		t.Steps = append(t.Steps, Step{Start: now, End: min(t.StepEnd(t.Weather, t.origin+now), t.origin+length) - t.origin})
		for _, p := range t.byStep {
			if span/p.Step > maxStepsPerHorizon || t.First+len(t.Steps) > maxStepsPerCycle {
				return diag.Errorf(p.Pos, "profile %q: its steps are past the limit of 1e9 to the horizon, "+
					"or of 1e7 before all profiles repeat together; lengthen step, or shorten the horizon and the warm-up", p.ID)
			}
		}
	}
	t.even = t.Steps[0].End
	if slices.ContainsFunc(t.Steps[:len(t.Steps)-1], func(s Step) bool { return s.End-s.Start != t.even }) || t.Length() > events.Time(len(t.Steps))*t.even {
		t.even = 0
	}
	t.classes = len(t.net.Study.Priorities())
	if t.classes > 1 {
		t.byClass = make([]float64, t.classes*len(t.Steps))
	}
	if t.net.Study.FiniteDemand() {
		t.requireDemand()
	}
	return nil
}

// Length returns the time after which it repeats.
func (t *Timeline) Length() events.Time { return t.Steps[len(t.Steps)-1].End }

// StepsToHorizon returns about how many steps a replication goes through.
func (t *Timeline) StepsToHorizon() float64 {
	return float64(len(t.Steps)) * float64(t.net.Study.Horizon) / float64(t.Length())
}

// IndexAt returns the step that holds at some time into the cycle.
func (t *Timeline) IndexAt(offset events.Time) int {
	if t.even > 0 {
		return int(offset / t.even)
	}
	return sort.Search(len(t.Steps), func(i int) bool { return t.Steps[i].End > offset })
}

// TicksIn returns the time that the horizon spends in step i.
func (t *Timeline) TicksIn(i int) events.Time {
	horizon, s := t.net.Study.Horizon, &t.Steps[i]
	return horizon/t.Length()*(s.End-s.Start) + max(min(s.End, horizon%t.Length())-s.Start, 0)
}

// FillStep sets the factors of step i.
func (t *Timeline) FillStep(i int, factors []float64) {
	t.Fill(t.Weather, t.origin+t.Steps[i].Start, factors)
}

// Column returns a profile's value at every step. It may be the profile's own list.
func (t *Timeline) Column(profile int) []float64 {
	p := &t.all[profile]
	values := p.In(t.Weather)
	if t.even == p.Step && t.origin == 0 && len(values) >= len(t.Steps) {
		return values[:len(t.Steps)]
	}
	column := make([]float64, len(t.Steps))
	for i := range column {
		if at := t.origin + t.Steps[i].Start; at < 0 {
			column[i], _ = p.InWarmup(t.Weather, at)
		} else {
			column[i] = cyclic(values, int(at/p.Step))
		}
	}
	return column
}

// ByClass returns what each priority class requires in step i, or nil if there is only one.
func (t *Timeline) ByClass(i int) []float64 {
	if t.byClass == nil {
		return nil
	}
	return t.byClass[i*t.classes:][:t.classes]
}

// Require sets the required flow of step i. The caller fills in ByClass.
func (t *Timeline) Require(i int, required float64) {
	s := &t.Steps[i]
	s.Required, s.Target, s.Met = required, int64(min(required, float64(t.net.Limit))), -1
	if float64(s.Target) == required {
		s.Met = s.Target
	}
}

func (t *Timeline) requireDemand() {
	s := t.net.Study
	priorities, factors := s.Priorities(), t.NewFactors()
	constant, varying := make([]float64, t.classes), make([][]float64, t.classes)
	for class := range varying {
		varying[class] = make([]float64, len(t.Steps))
	}
	for _, a := range t.net.OfRole(nodesplit.Demand) {
		node := &s.Nodes[t.net.Arcs[a].Owner]
		class, _ := slices.BinarySearch(priorities, node.Priority)
		if node.Profile == model.None {
			constant[class] += t.net.Wanted(a, factors)
		} else {
			t.net.AddWanted(a, t.Column(node.Profile), varying[class])
		}
	}
	for i := range t.Steps {
		total := 0.0
		for class := range varying {
			wanted := constant[class] + varying[class][i]
			total += wanted
			if t.byClass != nil {
				t.ByClass(i)[class] = wanted
			}
		}
		t.Require(i, total)
	}
}
