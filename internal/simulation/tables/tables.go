// Package tables holds the optional results: the losses, the service of each demand, the risk map, the costs and the list of shortfalls.
//
// A table is a numbered set of figures. Its recorder observes a replication and adds to them; the figures' moments are stored
// with each block and merged; and at the end the table turns them into rows. It costs nothing in a study that lacks it.
package tables

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/output"
)

// table is shared by all workers, and so never changes.
type table interface {
	layout() layout
	newRecorder(v history.View, figures *accumulator) recorder
	rows(f findings, add func(output.Row))
}

// layout is part of the stored format.
type layout struct {
	// name is that of its figures in a block.
	name    string
	figures int
	// metrics follow those of the history and of earlier tables.
	metrics []measure.Metric
}

// constructors return nil for a study that has no use for their table. A new one goes last.
var constructors = []func(*history.Setup) table{newService, newInterruptions, newLosses, newRiskMap, newCosts}

// recorder observes the measured passes of one history. It hears of spans if it is a history.ShortfallObserver or a history.SpanObserver.
type recorder interface {
	start(replication int)
	// finish ends a replication, and appends the values of the table's metrics.
	finish(values []float64) []float64
}

// shortageReader is a recorder that may need the shortage of each demand.
type shortageReader interface {
	readFrom(feed *shortageFeed)
}

// Set is the tables of one study. The zero value has none.
type Set struct{ tables []table }

// For returns the tables that a study has a use for.
func For(setup *history.Setup) (set Set) {
	for _, create := range constructors {
		if t := create(setup); t != nil {
			set.tables = append(set.tables, t)
		}
	}
	return set
}

// Metrics lists those that the tables add.
func (set Set) Metrics() (metrics []measure.Metric) {
	for _, t := range set.tables {
		metrics = append(metrics, t.layout().metrics...)
	}
	return metrics
}

func find[T table](set Set) (found T, ok bool) {
	for _, t := range set.tables {
		found, ok = t.(T)
		if ok {
			break
		}
	}
	return found, ok
}

// Recorders records the tables for one history.
type Recorders struct {
	names     []string
	recorders []recorder
	figures   []*accumulator
	shortages shortageFeed
}

// NewRecorders with metricsOnly leaves out all that no metric needs.
func (set Set) NewRecorders(v history.View, metricsOnly bool) *Recorders {
	rs := &Recorders{shortages: shortageFeed{view: v}}
	for _, t := range set.tables {
		l := t.layout()
		if metricsOnly && len(l.metrics) == 0 {
			continue
		}
		figures := newAccumulator(l.figures)
		rs.names, rs.recorders, rs.figures = append(rs.names, l.name), append(rs.recorders, t.newRecorder(v, figures)), append(rs.figures, figures)
	}
	for _, r := range rs.recorders {
		if reader, ok := r.(shortageReader); ok {
			reader.readFrom(&rs.shortages)
		}
	}
	return rs
}

// Observe makes them observers of a pass.
func (rs *Recorders) Observe(pass *history.Pass) {
	if rs.shortages.inUse() {
		rs.shortages.endAll() // what an interrupted pass has left
		pass.Shortfalls = append(pass.Shortfalls, &rs.shortages)
	}
	for i, r := range rs.recorders {
		rs.figures[i].discard() // what an interrupted pass has left
		r.start(pass.Replication)
		if o, ok := r.(history.ShortfallObserver); ok {
			pass.Shortfalls = append(pass.Shortfalls, o)
		}
		if o, ok := r.(history.SpanObserver); ok {
			pass.Spans = append(pass.Spans, o)
		}
	}
}

// Finish counts the pass, which has reached the horizon, and appends the values of the tables' metrics.
func (rs *Recorders) Finish(values []float64) []float64 {
	rs.shortages.endAll()
	for i, r := range rs.recorders {
		values = r.finish(values)
		rs.figures[i].commit()
	}
	return values
}

// Take returns the figures of each table, by its name, over the passes counted since the last call.
func (rs *Recorders) Take() map[string][]Figure {
	all := map[string][]Figure{}
	for i, name := range rs.names {
		all[name] = rs.figures[i].take()
	}
	return all
}

// Totals holds each table's figures over many blocks, by its name.
type Totals map[string][]stats.Moments

// NewTotals returns those of no blocks.
func (set Set) NewTotals() Totals {
	totals := Totals{}
	for _, t := range set.tables {
		l := t.layout()
		if totals[l.name] != nil {
			panic("tables: two are called " + l.name)
		}
		totals[l.name] = make([]stats.Moments, l.figures)
	}
	return totals
}

// Fits reports whether the figures of a stored block can be added.
func (t Totals) Fits(block map[string][]Figure) bool {
	for name, figures := range block {
		if slices.ContainsFunc(figures, func(f Figure) bool { return f.Index < 0 || f.Index >= len(t[name]) }) {
			return false
		}
	}
	return true
}

// Add merges the figures of the next block. A table that a block lacks, being from an earlier release, is dropped.
func (t Totals) Add(block map[string][]Figure) {
	for name := range t {
		if _, recorded := block[name]; !recorded {
			delete(t, name)
		}
	}
	for name, figures := range block {
		for _, f := range figures {
			t[name][f.Index].Merge(f.Moments)
		}
	}
}

// Run is what the tables may know of a finished run.
type Run struct {
	Totals       Totals
	Replications int
	// Estimate turns the moments of a figure over all replications into its mean and its error.
	Estimate func(stats.Moments) stats.Estimate
	// Mean returns that of a metric, and Avoidable the figures of an owner.
	Mean      func(metric string) float64
	Avoidable func(model.Owner) Avoidable
}

// Avoidable is the volume and the revenue regained if an owner never fails. The Worth is NaN if the run has not measured it.
type Avoidable struct{ Loss, Worth stats.Estimate }

// findings is a run as one table sees it.
type findings struct {
	Run
	scenario string
	figures  []stats.Moments
}

func (run Run) of(t table, scenario string) (f findings, recorded bool) {
	figures, recorded := run.Totals[t.layout().name]
	return findings{run, scenario, figures}, recorded
}

// seen reports whether a figure was other than 0 in some replication.
func (f *findings) seen(figure int) bool { return f.figures[figure].N > 0 }

// mean returns a figure's mean per replication, counting 0 for those that never touched it.
func (f *findings) mean(figure int) stats.Estimate {
	m := f.figures[figure]
	m.Merge(stats.Moments{N: f.Replications - m.N})
	return f.Estimate(m)
}

// Rows gives add the rows of every table.
func (set Set) Rows(run Run, scenario string, add func(output.Row)) {
	for _, t := range set.tables {
		if f, recorded := run.of(t, scenario); recorded {
			t.rows(f, add)
		}
	}
}
