package plant

import (
	"math"
	"sort"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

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
		ps.byProfile[profile] = &pace{profile: spec, cycles: make([][2]*paceCycle, len(spec.Values)), weather: &ps.weather}
	}
	return ps.byProfile[profile]
}

// pace is a profile as the speed of a clock: of a life that is used up, or of a crew's work. A nil pace is that of real time.
type pace struct {
	profile *model.Profile
	// cycles holds, for each weather that has been met, what repeats before time 0 and what repeats from then.
	cycles  [][2]*paceCycle
	weather *int
}

// paceCycle repeats for ever, both ways from time 0. Its last step may be cut short.
type paceCycle struct {
	speeds       []float64
	step, length events.Time
	// These run from the start of a cycle to each step and to its end: the ticks of work done, and those at a standstill.
	done  []float64
	still []events.Time
}

func (p *pace) cycleAt(t events.Time) *paceCycle {
	values := p.profile.In(*p.weather)
	side, length := 1, p.profile.Cycle(*p.weather)
	if t < 0 {
		side, length = 0, p.profile.WarmupCycle(*p.weather)
	}
	slot := &p.cycles[*p.weather%len(p.cycles)][side]
	if *slot == nil {
		c := &paceCycle{step: p.profile.Step, length: length, done: []float64{0}, still: []events.Time{0}}
		for i, start := 0, events.Time(0); start < length; i, start = i+1, start+c.step {
			speed, ticks, still := values[i]*p.profile.Gain, min(c.step, length-start), c.still[i]
			if speed == 0 {
				still += ticks
			}
			c.speeds, c.done, c.still = append(c.speeds, speed), append(c.done, c.done[i]+speed*float64(ticks)), append(c.still, still)
		}
		*slot = c
	}
	return *slot
}

// between returns the work done from one moment to a later one.
func (p *pace) between(from, to events.Time) events.Time {
	switch {
	case p == nil || to-from > events.Longest/2: // what would never be done stays so
		return to - from
	case from < 0 && to > 0:
		return min(p.between(from, 0)+p.between(0, to), events.Longest)
	}
	return p.cycleAt(from).between(from, to)
}

// after returns the first moment at which some work, begun at another, is done. It is at most about Longest later.
func (p *pace) after(from, work events.Time) events.Time {
	if p == nil || work == 0 {
		return from + work
	}
	if from >= 0 {
		return p.cycleAt(from).after(from, work)
	}
	if byZero := p.between(from, 0); work > byZero {
		return p.after(0, work-byZero)
	}
	return min(p.cycleAt(from).after(from, work), 0)
}

// resumes returns the first moment, from one on, at which the speed is above 0.
func (p *pace) resumes(from events.Time) events.Time {
	if p == nil {
		return from
	}
	at := p.cycleAt(from).resumes(from)
	if from < 0 && at >= 0 {
		return p.resumes(0)
	}
	return at
}

// stillBetween returns for how long the speed is 0, from one moment after the warm-up to a later one.
func (p *pace) stillBetween(from, to events.Time) events.Time {
	if p == nil || from == to {
		return 0
	}
	c := p.cycleAt(from)
	return c.stillUntil(to) - c.stillUntil(from)
}

// place returns the number of a moment's cycle, its step, and how far into that it lies.
func (c *paceCycle) place(t events.Time) (cycle events.Time, step int, into events.Time) {
	offset := model.Modulo(t, c.length)
	return (t - offset) / c.length, int(offset / c.step), offset % c.step
}

func (c *paceCycle) doneAt(step int, into events.Time) float64 {
	return c.done[step] + float64(into)*c.speeds[step]
}

func (c *paceCycle) between(from, to events.Time) events.Time {
	firstCycle, firstStep, firstInto := c.place(from)
	lastCycle, lastStep, lastInto := c.place(to)
	return events.FromTicks(float64(lastCycle-firstCycle)*c.done[len(c.speeds)] + c.doneAt(lastStep, lastInto) - c.doneAt(firstStep, firstInto))
}

func (c *paceCycle) after(from, work events.Time) events.Time {
	const slack = 0.5 // work that ends with a step, but for rounding, must not wait out a pause after it
	perCycle := c.done[len(c.speeds)]
	if perCycle == 0 {
		return from + events.Longest
	}
	cycle, step, into := c.place(from)
	goal := c.doneAt(step, into) + float64(work)
	cycles := max(math.Ceil((goal-slack)/perCycle)-1, 0)
	goal -= cycles * perCycle
	step = sort.SearchFloat64s(c.done[1:len(c.speeds)], max(goal-slack, math.SmallestNonzeroFloat64))
	within := min((goal-c.done[step])/c.speeds[step], float64(c.step))
	return from + max(events.FromTicks(float64(cycle*c.length-from)+cycles*float64(c.length)+float64(step)*float64(c.step)+within), 1)
}

func (c *paceCycle) resumes(from events.Time) events.Time {
	cycle, step, _ := c.place(from)
	if c.speeds[step] > 0 {
		return from
	}
	for base := cycle * c.length; base <= from+c.length; base, step = base+c.length, 0 {
		// The first step with any speed is the first whose end has less standstill behind it than all its time from here.
		next := step + sort.Search(len(c.speeds)-step, func(i int) bool {
			return c.still[step+i+1]-c.still[step] < min(events.Time(step+i+1)*c.step, c.length)-events.Time(step)*c.step
		})
		if next < len(c.speeds) {
			return base + events.Time(next)*c.step
		}
	}
	return from + events.Longest
}

func (c *paceCycle) stillUntil(t events.Time) events.Time {
	cycle, step, into := c.place(t)
	still := cycle*c.still[len(c.speeds)] + c.still[step]
	if c.speeds[step] == 0 {
		still += into
	}
	return still
}
