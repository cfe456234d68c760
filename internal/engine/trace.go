package engine

import (
	"github.com/availsim/availsim/internal/diag"
	"github.com/availsim/availsim/internal/events"
	"github.com/availsim/availsim/internal/nodesplit"
	"github.com/availsim/availsim/internal/reliability"
)

// maxTracedEvents bounds the events that one block holds in memory.
const maxTracedEvents = 5_000_000

// Event is a row of a trace. Throughput and Required are those once all events of its instant have happened.
type Event struct {
	reliability.Happening
	Replication                 int
	Hours, Throughput, Required float64
}

// tracer records one replication from time 0.
type tracer struct {
	replication int
	scale       nodesplit.Scale
	varies      bool
	events      []Event
	pending     []reliability.Happening
	shortfall   float64
}

// CheckTrace refuses to trace replications too long to hold.
func (sim *Simulation) CheckTrace(o Options) error {
	if expected := sim.Study.ExpectedEvents(); o.Trace > 0 && expected > maxTracedEvents {
		return diag.Usage("--trace: a replication has about %.2g events, past the limit of 5e6 for tracing; shorten it with --set horizon=...", expected)
	}
	return nil
}

func (t *tracer) open(plant *reliability.Plant) {
	if plant.Log == nil {
		plant.Log = func(h reliability.Happening) { t.pending = append(t.pending, h) }
		plant.LogFailed()
	}
}

// flush dates what has happened since the last span. A profile's step is recorded only if it changes the shortfall.
func (t *tracer) flush(s *step, throughput int64, now events.Time) {
	shortfall := s.required - float64(throughput)
	if t.varies && len(t.pending) == 0 && shortfall != t.shortfall {
		t.pending = append(t.pending, reliability.Happening{Event: "profile_step", Kind: "profile"})
	}
	for _, h := range t.pending {
		t.events = append(t.events, Event{h, t.replication, now.Hours(), t.scale.Flow(throughput), t.scale.Down(s.required)})
	}
	t.pending, t.shortfall = t.pending[:0], shortfall
}
