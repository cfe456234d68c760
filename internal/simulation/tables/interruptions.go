package tables

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/nodesplit"
	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/sim/events"
)

// These figures are the volumes that demands with customers lose while they get nothing, and while they get a part.
const (
	interruptedFigure = iota
	curtailedFigure
	interruptionFigures
)

// interruptions gives the customer indices of IEEE 1366. It has metrics, and no rows.
type interruptions struct {
	setup *history.Setup
	// customers and arcs are per demand. mayIdle lists the demands with customers that at some step want nothing.
	customers []float64
	arcs      []int32
	mayIdle   []int32
	total     float64
}

func newInterruptions(setup *history.Setup) table {
	s := setup.Study
	if s.Sharing == model.NoSharing {
		return nil
	}
	t, least := &interruptions{setup: setup, arcs: setup.Net.OfRole(nodesplit.Demand)}, setup.Years[0].NewFactors()
	for _, profile := range setup.Years[0].Used {
		for _, values := range s.Profiles[profile].Values {
			least[2*profile+1] = min(least[2*profile+1], slices.Min(values))
		}
	}
	for i, v := range s.Demands() {
		t.customers, t.total = append(t.customers, s.Nodes[v].Customers), t.total+s.Nodes[v].Customers
		if s.Nodes[v].Customers > 0 && setup.Net.Wanted(t.arcs[i], least) == 0 {
			t.mayIdle = append(t.mayIdle, int32(i))
		}
	}
	if t.total == 0 {
		return nil
	}
	return t
}

func (t *interruptions) layout() layout {
	return layout{"interruptions", interruptionFigures, []measure.Metric{measure.In("1/y", measure.SAIFI), measure.In("h/y", measure.SAIDI), measure.In("1/y", measure.MAIFI)}}
}

func (t *interruptions) rows(findings, func(output.Row)) {}

// Curtailed returns the part of the customers' lost volume that no index counts, since they still got something. It is NaN if they lost none.
func (set Set) Curtailed(run Run) float64 {
	t, found := find[*interruptions](set)
	if !found {
		return 0
	}
	f, recorded := run.of(t, "")
	if !recorded {
		return 0
	}
	return f.mean(curtailedFigure).Mean / (f.mean(curtailedFigure).Mean + f.mean(interruptedFigure).Mean)
}

type interruptionRecorder struct {
	*interruptions
	view    history.View
	feed    *shortageFeed
	figures *accumulator
	// last is each demand's latest interruption, which has yet to be counted. open lists the demands that have one.
	last []interval
	open []int32
	// These are weighted by customers.
	sustained, momentary, hours float64
}

type interval struct{ from, to events.Time }

// idleRecorder also looks at the spans that are met, in which a demand that wants nothing may be cut off.
type idleRecorder struct{ *interruptionRecorder }

func (t *interruptions) newRecorder(v history.View, figures *accumulator) recorder {
	r := &interruptionRecorder{interruptions: t, view: v, figures: figures, last: make([]interval, len(t.customers))}
	if t.mayIdle != nil {
		return idleRecorder{r}
	}
	return r
}

func (r *interruptionRecorder) start(int) {
	for _, demand := range r.open {
		r.last[demand] = interval{}
	}
	r.open, r.sustained, r.momentary, r.hours = r.open[:0], 0, 0, 0
}

func (r *interruptionRecorder) readFrom(feed *shortageFeed) {
	r.feed = feed
	feed.listen(len(r.customers), r.onEnded, nil)
}

func (r *interruptionRecorder) onEnded(stretches []stretch, at events.Time) {
	for i := range stretches {
		switch s := &stretches[i]; {
		case r.customers[s.Demand] == 0:
		case s.Out:
			r.interrupt(s.Demand, s.from, at)
			r.figures.add(interruptedFigure, s.Unserved*float64(at-s.from))
		default:
			r.figures.add(curtailedFigure, s.Unserved*float64(at-s.from))
		}
	}
}

func (r idleRecorder) OnSpan(_ int64, length events.Time) {
	r.feed.endIfMet(r.view.Now()) // so that a demand's interruptions come in order
	for _, demand := range r.mayIdle {
		if r.setup.Net.Wanted(r.arcs[demand], r.view.Factors()) == 0 && !r.view.CouldGet(demand) {
			r.interrupt(demand, r.view.Now(), r.view.Now()+length)
		}
	}
}

func (r *interruptionRecorder) interrupt(demand int32, from, to events.Time) {
	last := &r.last[demand]
	switch last.to {
	case 0:
		*last, r.open = interval{from, to}, append(r.open, demand)
	case from:
		last.to = to
	default:
		r.count(demand)
		*last = interval{from, to}
	}
}

// count leaves out the start of one that time 0 finds under way.
func (r *interruptionRecorder) count(demand int32) {
	last, customers, starts := r.last[demand], r.customers[demand], &r.momentary
	if last.to-last.from > r.setup.Study.Momentary {
		starts, r.hours = &r.sustained, r.hours+customers*(last.to-last.from).Hours()
	}
	if last.from > 0 {
		*starts += customers
	}
}

func (r *interruptionRecorder) finish(values []float64) []float64 {
	for _, demand := range r.open {
		r.count(demand)
	}
	customerYears := r.total * r.setup.Study.Horizon.Hours() / quantity.Year
	return append(values, r.sustained/customerYears, r.hours/customerYears, r.momentary/customerYears)
}
