package engine

import (
	"sync"

	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/sim/events"
)

// Shortfall is an unbroken span below the required flow, as a block stores it.
type Shortfall struct {
	Replication int
	From, To    events.Time
	// Volume is in units times ticks, and Peak in units.
	Volume, Peak float64
}

// Row returns a shortfall as the table has it.
func (sim *Simulation) Row(scenario string, s Shortfall) output.Shortfall {
	return output.Shortfall{
		Scenario: scenario, Replication: s.Replication, StartHours: s.From.Hours(), DurationHours: (s.To - s.From).Hours(),
		Unserved: sim.volume(s.Volume), Peak: sim.Net.Scale.Down(s.Peak), CutOff: s.From == 0 || s.To == sim.Study.Horizon,
	}
}

// listing finds the replications whose shortfalls are sure to be past the end of the table, from the blocks that this process has run.
type listing struct {
	sync.Mutex
	// The replications before end have at least so many.
	seen, end int
}

func (l *listing) wanted(first, most int) int {
	l.Lock()
	defer l.Unlock()
	if first < l.end {
		return most
	}
	return most - l.seen + min(most, 1) // a replication with none fits a table that is just full
}

func (l *listing) count(b *Block, most int) {
	l.Lock()
	defer l.Unlock()
	if l.seen <= most {
		if l.seen, l.end = l.seen+len(b.Shortfalls), max(l.end, b.First+b.Count); b.Listed < b.Count {
			l.seen = most + 1
		}
	}
}

// lister lists the shortfalls of whole replications, until it has more than are wanted.
type lister struct {
	runner *Runner
	wanted int
	spans  []Shortfall
}

func (l *lister) start() { l.spans = l.spans[:0] }

func (l *lister) hear(s *shortSpan) {
	if len(l.spans) > l.wanted {
		return
	}
	if len(l.spans) == 0 || last(l.spans).To != s.from {
		l.spans = append(l.spans, Shortfall{Replication: l.runner.replication, From: s.from})
	}
	open := &l.spans[len(l.spans)-1]
	open.To, open.Volume, open.Peak = s.to, open.Volume+s.depth*s.length(), max(open.Peak, s.depth)
}

func (l *lister) finish(b *Block) {
	if len(b.Shortfalls)+len(l.spans) > l.wanted {
		l.wanted = 0
		return
	}
	b.Shortfalls, b.Listed = append(b.Shortfalls, l.spans...), b.Listed+1
}
