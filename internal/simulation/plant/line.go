package plant

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/sim/events"
)

// line is a queue of failed modes, by repair priority and then first come, first served. Its figures cover the
// requests made after the warm-up; one still waiting at the horizon counts its wait so far.
type line struct {
	waiting           []waiter
	requests, delayed int
	hoursWaited       float64
}

type waiter struct {
	mode, priority int
	since          events.Time
	logged         bool
}

func (l *line) clear() { *l = line{waiting: l.waiting[:0]} }

func (l *line) join(p *Plant, mode int) {
	w, place := waiter{mode, p.study.Modes[mode].Behaviour().Priority, p.now, false}, len(l.waiting)
	for place > 0 && l.waiting[place-1].priority > w.priority {
		place--
	}
	l.waiting = slices.Insert(l.waiting, place, w)
}

// logWaiting logs the modes that have just joined, and must wait.
func (l *line) logWaiting(p *Plant, event string) {
	for i := 0; i < len(l.waiting) && p.Log != nil; i++ {
		if w := &l.waiting[i]; !w.logged && w.since == p.now {
			w.logged = true
			p.logMode(event, w.mode)
		}
	}
}

// mixedQueues marks the crews and the spares for which some request has a priority. Those are served only once all of one instant are in.
func mixedQueues(s *model.Study) (crews, spares map[int]bool) {
	crews, spares = map[int]bool{}, map[int]bool{}
	for i := range s.Modes {
		if m := &s.Modes[i]; m.Behaviour().Priority != 1 {
			crews[m.Crew], spares[m.Spare] = true, true
		}
	}
	return crews, spares
}

// serve returns the mode at the head.
func (l *line) serve(now events.Time) int {
	first := l.waiting[0]
	l.waiting = l.waiting[:copy(l.waiting, l.waiting[1:])]
	l.count(first, now)
	return first.mode
}

func (l *line) count(w waiter, now events.Time) {
	if w.since < 0 {
		return
	}
	if l.requests++; now > w.since {
		l.delayed++
		l.hoursWaited += (now - w.since).Hours()
	}
}

// close returns the mean wait in hours, which is NaN if there was no request.
func (l *line) close(horizon events.Time) float64 {
	for _, w := range l.waiting {
		l.count(w, horizon)
	}
	return l.hoursWaited / float64(l.requests)
}
