package plant

import (
	"math"
	"sort"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// pace is a profile as the speed of a clock: of a life that is used up, or of a crew's work.
// Before time 0 it holds its first value. A nil pace is that of real time.
type pace struct {
	profile *model.Profile
	// done holds, for each weather that has been met, the ticks of work from the start of a cycle to each step and to its end.
	done    [][]float64
	weather *int
}

// paces makes each profile's pace when it is first asked for.
type paces struct {
	weather   int
	profiles  []model.Profile
	byProfile []*pace
}

func newPaces(s *model.Study) paces {
	return paces{profiles: s.Profiles, byProfile: make([]*pace, len(s.Profiles))}
}

func (ps *paces) of(profile int) *pace {
	if profile == model.None {
		return nil
	}
	if ps.byProfile[profile] == nil {
		spec := &ps.profiles[profile]
		ps.byProfile[profile] = &pace{profile: spec, done: make([][]float64, len(spec.Values)), weather: &ps.weather}
	}
	return ps.byProfile[profile]
}

func (c *pace) speed(step int) float64 { return c.profile.In(*c.weather)[step] * c.profile.Gain }

func (c *pace) sums() []float64 {
	done := &c.done[*c.weather%len(c.done)]
	if *done == nil {
		*done = []float64{0}
		for step := range c.profile.In(*c.weather) {
			*done = append(*done, (*done)[step]+c.speed(step)*float64(c.profile.Step))
		}
	}
	return *done
}

// place returns the start of a moment's cycle, and the work done in that cycle up to the moment.
func (c *pace) place(t events.Time) (base events.Time, done float64) {
	if t < 0 {
		return 0, float64(t) * c.speed(0)
	}
	sums, length := c.sums(), c.profile.Step
	step := int(t/length) % (len(sums) - 1)
	return t - t%length - events.Time(step)*length, sums[step] + float64(t%length)*c.speed(step)
}

// between returns the work done from one moment to a later one.
func (c *pace) between(from, to events.Time) events.Time {
	if c == nil || to-from > events.Longest/2 { // what would never be done stays so
		return to - from
	}
	sums := c.sums()
	firstBase, first := c.place(from)
	lastBase, last := c.place(to)
	cycles := (lastBase - firstBase) / c.profile.Step / events.Time(len(sums)-1)
	return events.FromTicks(float64(cycles)*sums[len(sums)-1] + last - first)
}

// after returns the first moment at which some work, begun at another, is done. It is at most Longest later.
func (c *pace) after(from, work events.Time) events.Time {
	if c == nil || work == 0 {
		return from + work
	}
	const slack = 0.5 // work that ends with a step, but for rounding, must not wait out a pause after it
	sums, length := c.sums(), float64(c.profile.Step)
	perCycle := sums[len(sums)-1]
	base, goal := c.place(from)
	goal += float64(work)
	switch {
	case goal <= 0:
		return from + events.FromTicks(float64(work)/c.speed(0))
	case perCycle == 0:
		return from + events.Longest
	}
	cycles := max(math.Ceil((goal-slack)/perCycle)-1, 0)
	goal -= cycles * perCycle
	step := sort.SearchFloat64s(sums[1:len(sums)-1], max(goal-slack, math.SmallestNonzeroFloat64))
	within := min((goal-sums[step])/c.speed(step), length)
	return from + max(events.FromTicks(float64(base-from)+(cycles*float64(len(sums)-1)+float64(step))*length+within), 1)
}
