// Package sim simulates a study and returns its metrics. It gives the same figures as `availsim run`.
package sim

import (
	"context"
	"runtime"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/study"
)

// Options say how to run. None changes a result, and the zero value is a good choice.
type Options struct {
	// Workers is the number of goroutines. If it is not positive, every core is used.
	Workers int
	// Verify checks every solve against one from scratch, which is far slower.
	Verify bool
}

// Result is what a run found. docs/results.md gives the meaning of each figure. One that is not known is NaN.
type Result struct {
	Replications     int
	Events           int64
	IntactThroughput float64
	// Metrics are by name, such as "availability" and "unserved".
	Metrics map[string]Metric
	// Components are ranked by avoidable loss, greatest first.
	Components []Component
	// Notes are cautions that belong with the figures, such as that no loss was seen.
	Notes []string
}

// Metric is a mean per replication, with its standard error and 95% interval, and quantiles over the replications.
type Metric struct {
	Unit                    string
	Mean, SE, CILow, CIHigh float64
	Q10, Q50, Q90           float64
}

// Component is what a node, an edge, a group or a maintenance task costs per replication.
type Component struct {
	ID, Kind string
	// AvoidableLoss is the volume regained if it never failed, and Method says how that was estimated.
	AvoidableLoss, AvoidableLossSE float64
	Method                         string
	Failures, DownHours            float64
}

// Run simulates a study. If ctx ends first, it returns the context's error, with
// the result of the replications finished by then if there were any.
func Run(ctx context.Context, s *study.Study, o Options) (*Result, error) {
	simulation, err := engine.Prepare(ctx, model.Handle(*s).Open())
	if err != nil {
		return nil, err
	}
	if o.Workers <= 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	found, err := simulation.Run(ctx, o.Workers, engine.Options{Verify: o.Verify})
	if err != nil && (ctx.Err() == nil || found.Replications == 0) {
		return nil, err
	}
	r := &Result{
		Replications: found.Replications, Events: found.Events, IntactThroughput: found.IntactThroughput(),
		Metrics: map[string]Metric{}, Notes: found.Notes(),
	}
	for _, m := range found.Summaries {
		r.Metrics[m.Name] = Metric{m.Unit, m.Mean, m.SE, m.Low, m.High, m.Q10, m.Q50, m.Q90}
	}
	for _, c := range found.Components {
		r.Components = append(r.Components, Component{c.ID, c.Kind, c.Avoidable.Mean, c.Avoidable.SE, c.Method, c.Failures, c.DownHours})
	}
	return r, err
}
