package plant

import "github.com/availsim/availsim/sim/events"

// line is a first-come-first-served queue of failed modes. Its figures cover the
// requests made after the warm-up; one still waiting at the horizon counts its wait so far.
type line struct {
	waiting           []waiter
	requests, delayed int
	hoursWaited       float64
}

type waiter struct {
	mode  int
	since events.Time
}

func (l *line) clear() { *l = line{waiting: l.waiting[:0]} }

func (l *line) join(mode int, now events.Time) { l.waiting = append(l.waiting, waiter{mode, now}) }

// serve returns the mode that has waited longest.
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
