package engine

import (
	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/sim/events"
)

// maxTracedEvents bounds the events that one block holds in memory.
const maxTracedEvents = 5_000_000

// Event is a row of a trace. Throughput and Required are those once all events of its instant have happened.
type Event struct {
	plant.Happening
	Replication                 int
	Hours, Throughput, Required float64
}

// tracer records one replication from time 0.
type tracer struct {
	replication int
	scale       scaled.Scale
	varies      bool
	events      []Event
	pending     []plant.Happening
	shortfall   float64
}

// CheckTrace refuses to trace replications too long to hold.
func (sim *Simulation) CheckTrace(o Options) error {
	if expected := sim.Study.ExpectedEvents(); o.Trace > 0 && expected > maxTracedEvents {
		return diag.Usage("--trace: a replication has about %.2g events, past the limit of 5e6 for tracing; shorten it with --set horizon=...", expected)
	}
	return nil
}

func (t *tracer) open(p *plant.Plant) {
	if p.Log == nil {
		p.Log = func(h plant.Happening) { t.pending = append(t.pending, h) }
		p.LogFailed()
	}
}

// flush dates what has happened since the last span. A profile's step is recorded only if it changes the shortfall.
func (t *tracer) flush(s *step, throughput int64, now events.Time) {
	shortfall := s.required - float64(throughput)
	if t.varies && len(t.pending) == 0 && shortfall != t.shortfall {
		t.pending = append(t.pending, plant.Happening{Event: "profile_step", Kind: "profile"})
	}
	for _, h := range t.pending {
		t.events = append(t.events, Event{h, t.replication, now.Hours(), t.scale.Flow(throughput), t.scale.Down(s.required)})
	}
	t.pending, t.shortfall = t.pending[:0], shortfall
}
