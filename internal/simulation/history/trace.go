package history

import (
	"github.com/availsim/availsim/internal/base/snapshot"
	"github.com/availsim/availsim/internal/simulation/plant"
	"github.com/availsim/availsim/sim/events"
)

// Event is a row of a trace. Throughput and Required are those once all events of its instant have happened.
type Event struct {
	plant.Happening
	Replication                 int
	Hours, Throughput, Required float64
}

// Trace returns the events of the last pass, if that was traced.
func (h *History) Trace() []Event { return h.trace.events }

// tracer records a traced pass from time 0.
type tracer struct {
	setup            *Setup
	replication      int
	isWanted, isOpen bool
	events           []Event
	// pending have happened since the last span, whose shortfall was so many units.
	pending   []plant.Happening
	shortfall float64
}

func (t *tracer) start(pass Pass) {
	*t = tracer{setup: t.setup, replication: pass.Replication, isWanted: pass.Purpose == Traced}
}

func (t *tracer) save(s *snapshot.Snapshot) {
	snapshot.Value(s, t)
	snapshot.Slice(s, &t.events)
	snapshot.Slice(s, &t.pending)
}

func (t *tracer) open(p *plant.Plant) {
	if t.isWanted && !t.isOpen {
		t.isOpen = true
		p.SetLog(t.add)
	}
}

func (t *tracer) add(h plant.Happening) {
	if t.isOpen {
		t.pending = append(t.pending, h)
	}
}

// flush dates what has happened since the last span. A profile's step is recorded only if it changes the shortfall.
func (t *tracer) flush(required float64, throughput int64, now events.Time) {
	scale, shortfall := t.setup.Net.Scale, required-float64(throughput)
	if t.setup.varies() && len(t.pending) == 0 && shortfall != t.shortfall {
		t.add(plant.Happening{Event: "profile_step", Kind: "profile"})
	}
	for _, h := range t.pending {
		t.events = append(t.events, Event{h, t.replication, now.Hours(), scale.Flow(throughput), scale.Down(required)})
	}
	t.pending, t.shortfall = t.pending[:0], shortfall
}
