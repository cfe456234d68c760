package engine

import (
	"slices"

	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/sim/events"
)

// feature is an optional result, such as a table. Each lives in one file, is listed here, and costs nothing in a study without it.
type feature interface {
	// layout names its figures in stored blocks, and says how many there are. Its metrics follow those of earlier features.
	layout() (name string, figures int, metrics []Metric)
	newRecorder(r *Runner, figures *sheet) recorder
	// rows adds its rows, from its figures over all the replications.
	rows(r *Result, scenario string, figures []stats.Moments, add func(output.Row))
}

// allFeatures return nil for a study that has no use for them.
var allFeatures = []func(*Simulation) feature{newService, newAccounts, newRiskMap, newTreasury}

// recorder follows the replications of one runner, but not its pilot or its reruns.
type recorder interface {
	start()
	// hear gets each span that falls short, in order. It may ask the dispatcher anything, if it restores the state.
	hear(s *shortSpan)
	// finish ends a replication, and appends the feature's metrics to the block's values.
	finish(b *Block)
}

// shortSpan is a time over which throughput stays below the required flow by depth units.
type shortSpan struct {
	from, to   events.Time
	step       *step
	throughput int64
	depth      float64
}

func (s *shortSpan) length() float64 { return float64(s.to - s.from) }

func (sim *Simulation) addFeatures() {
	for _, create := range allFeatures {
		if f := create(sim); f != nil {
			_, _, metrics := f.layout()
			sim.features, sim.Metrics = append(sim.features, f), append(sim.Metrics, metrics...)
		}
	}
}

// KeepToFormat1 leaves out the results that blocks of that format lack, so that they can be merged. It cannot run afterwards.
func (sim *Simulation) KeepToFormat1() {
	sim.Metrics, sim.features = sim.Metrics[:slices.IndexFunc(sim.Metrics, func(m Metric) bool { return m.Name == ShortfallDays })], nil
}

func (r *Runner) addRecorders() {
	r.lister.runner = r
	for _, f := range r.sim.features {
		_, figures, _ := f.layout()
		s := newSheet(figures)
		r.sheets, r.recorders = append(r.sheets, s), append(r.recorders, f.newRecorder(r, s))
	}
}

func (r *Runner) listen() {
	for i, each := range r.recorders {
		r.sheets[i].drop()
		each.start()
	}
	if r.listeners = r.recorders; r.lister.wanted > 0 {
		r.lister.start()
		r.listeners = append(r.listeners, &r.lister)
	}
	r.curious = slices.ContainsFunc(r.listeners, func(each recorder) bool {
		switch each.(type) {
		case *accountant, *lister, *riskRecorder: // the first catches up by itself, and the others read only the span
			return false
		}
		return true
	})
}

func (r *Runner) finishRecorders(b *Block) {
	for i, each := range r.recorders {
		each.finish(b)
		r.sheets[i].commit()
	}
	if r.lister.wanted > 0 {
		r.lister.finish(b)
	}
}

func (r *Runner) takeFigures() map[string][]Figure {
	all := map[string][]Figure{}
	for i, f := range r.sim.features {
		name, _, _ := f.layout()
		all[name] = r.sheets[i].take()
	}
	return all
}

func (sim *Simulation) newFigures() map[string][]stats.Moments {
	all := map[string][]stats.Moments{}
	for _, f := range sim.features {
		name, figures, _ := f.layout()
		all[name] = make([]stats.Moments, figures)
	}
	return all
}

func (t *Totals) figuresFit(b *Block) bool {
	for name, figures := range b.Figures {
		if slices.ContainsFunc(figures, func(f Figure) bool { return f.Index < 0 || f.Index >= len(t.figures[name]) }) {
			return false
		}
	}
	return true
}

func (t *Totals) addFigures(b *Block) {
	for name, figures := range b.Figures {
		for _, f := range figures {
			t.figures[name][f.Index].Merge(f.Moments)
		}
	}
}

// figure returns the mean per replication of a feature's figure, which is 0 in the replications that never touched it.
func (r *Result) figure(touched stats.Moments) stats.Estimate {
	touched.Merge(stats.Moments{N: r.Replications - touched.N})
	return r.estimate(touched)
}
