package plant

import "github.com/availsim/availsim/internal/input/model"

// Happening is an entry of a trace.
type Happening struct{ Event, Kind, ID, Mode string }

// SetLog gives a function the modes that are failed now, and then all that happens until the next Start.
func (p *Plant) SetLog(sink func(Happening)) {
	p.log.sink = sink
	for m := range p.modes.clocks {
		if p.modes.clocks[m].failed {
			p.log.mode("failed_at_start", m)
		}
	}
}

// logger's first three methods are small enough to be inlined, so a replication that is not traced pays one test for each.
type logger struct {
	study *model.Study
	sink  func(Happening)
}

func (l *logger) add(h Happening) {
	if l.sink != nil {
		l.sink(h)
	}
}

func (l *logger) owner(event string, o model.Owner) {
	if l.sink != nil {
		l.write(event, o, model.None)
	}
}

func (l *logger) mode(event string, m int) {
	if l.sink != nil {
		l.write(event, model.None, m)
	}
}

// write takes an owner or a mode.
func (l *logger) write(event string, o model.Owner, m int) {
	h := Happening{Event: event}
	if m != model.None {
		o, h.Mode = l.study.Modes[m].Owner, l.study.Modes[m].ID
	}
	h.Kind, h.ID = l.study.Identify(o)
	l.sink(h)
}
