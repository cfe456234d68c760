package chain

import (
	"math"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/reliability"
)

type kind uint8

// The subject of a task is a mode up to repair, then a spare, then a unit.
const (
	waitForSpare kind = iota
	waitForCrew
	delay
	repair
	order
	start
	kinds
)

// task is something under way.
type task struct {
	age     float64
	subject int32
	kind    kind
	// due is set if it ends at this instant.
	due   bool
	stage uint8
}

// instant is the time within which two ends are a tie.
const instant = 1e-9

// State is all that the future depends on.
type State struct {
	// tasks that wait are in the order in which they came.
	tasks []task
	roles []model.Role
}

// Copy makes s the same as another state.
func (s *State) Copy(from *State) {
	s.tasks, s.roles = append(s.tasks[:0], from.tasks...), append(s.roles[:0], from.roles...)
}

// Runs reports whether a unit is running.
func (s *State) Runs(unit int) bool { return s.roles[unit] == model.Running }

// Outline is a state without its details.
type Outline struct {
	Failed []int
	// Orders counts, for each spare, those that have yet to be delivered.
	Orders []int
	// Stage is the greatest stage of age of any delay or repair, or of an order or a start that has outlasted its mean.
	Stage int
	// Starting counts the starts, and Timed the tasks under way whose length is not exponential.
	Starting, Timed int
}

// Outline fills o.
func (p *Plant) Outline(s *State, o *Outline) {
	if o.Orders == nil {
		o.Orders = make([]int, len(p.Study.Spares))
	}
	clear(o.Orders)
	o.Failed, o.Stage, o.Starting, o.Timed = o.Failed[:0], 0, 0, 0
	for _, t := range s.tasks {
		switch t.kind {
		case order:
			o.Orders[t.subject]++
		case start:
			o.Starting++
		default:
			o.Failed = append(o.Failed, int(t.subject))
		}
		if p.isTimed(t) {
			o.Timed++
		}
		if t.kind <= repair || t.stage >= YoungStages {
			o.Stage = max(o.Stage, int(t.stage))
		}
	}
}

func (p *Plant) isTimed(t task) bool { return t.kind >= delay && p.laws[t.kind][t.subject].rate == 0 }

// Prospect is one draw of what would come next if nothing failed.
type Prospect struct {
	// Rate is that at which tasks of exponential length end.
	Rate float64
	// Deadline is the time until another task ends or grows a stage older. It may be infinite.
	Deadline float64
	// Ends is set if a task ends then.
	Ends bool
	// lefts holds the time that each task has left.
	lefts []float64
}

// Foresee draws a prospect, given the ages. The task that is at the greatest stage takes the given quantile of what it has left.
func (p *Plant) Foresee(s *State, quantile float64, random *reliability.Stream, next *Prospect) {
	next.Rate, next.Deadline, next.lefts = 0, math.Inf(1), next.lefts[:0]
	oldest, soonest := model.None, math.Inf(1)
	for i, t := range s.tasks {
		if p.isTimed(t) && (oldest == model.None || t.stage > s.tasks[oldest].stage) {
			oldest = i
		}
	}
	for i, t := range s.tasks {
		left := math.Inf(1)
		if t.kind >= delay {
			l := &p.laws[t.kind][t.subject]
			next.Rate += l.rate
			if l.rate == 0 {
				u := min(quantile, 1-0x1p-53)
				if i != oldest {
					u = random.Uniform()
				}
				left = l.Remaining(t.age+instant, u) + instant
				if mark := max(int(t.stage), YoungStages-1); mark < len(l.marks) {
					next.Deadline = min(next.Deadline, l.marks[mark]-t.age)
				}
			}
		}
		soonest, next.lefts = min(soonest, left), append(next.lefts, left)
	}
	next.Deadline, next.Ends = min(next.Deadline, soonest), soonest <= next.Deadline+2*instant
}

// Pass lets some time go by, which must not be past the deadline.
func (p *Plant) Pass(s *State, hours float64) {
	for i := range s.tasks {
		if t := &s.tasks[i]; t.kind >= delay {
			t.age += hours
			for marks := p.laws[t.kind][t.subject].marks; int(t.stage) < len(marks) && marks[t.stage] <= t.age+instant; {
				t.stage++
			}
		}
	}
}

func (s *State) isDue() bool {
	for i := range s.tasks {
		if s.tasks[i].due {
			return true
		}
	}
	return false
}
