package engine

import (
	"iter"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/tables"
	"github.com/availsim/availsim/output"
)

// Rows yields what is known of a scenario once its blocks are all in.
func (r *Result) Rows(scenario string) iter.Seq[output.Row] {
	return func(yield func(output.Row) bool) {
		more := true
		add := func(row output.Row) { more = more && yield(row) }
		for _, s := range r.Summaries {
			add(output.Summary{
				Scenario: scenario, Metric: s.Name, Unit: s.Unit, Estimate: Stored(s.Estimate),
				Q10: s.Q10, Q50: s.Q50, Q90: s.Q90, Replications: r.Replications, CVaR95: s.CVaR95,
			})
		}
		for i, p := range r.Periods {
			add(output.Period{
				Scenario: scenario, Period: i, StartHours: p.StartHours, EndHours: p.EndHours, Availability: p.Availability.Mean, SE: p.Availability.SE,
				Unserved: p.Unserved.Mean, UnservedSE: p.Unserved.SE, ShortfallHours: p.ShortfallHours.Mean, ShortfallHoursSE: p.ShortfallHours.SE,
			})
		}
		for _, l := range r.Levels {
			add(output.Level{Scenario: scenario, Throughput: l.Throughput, Exceedance: l.Exceedance})
		}
		for _, c := range r.ComponentRows(scenario) {
			add(c)
		}
		r.tables.Rows(r.run(), scenario, add)
	}
}

// ComponentRows returns those of the table of components.
func (r *Result) ComponentRows(scenario string) []output.Component {
	rows := make([]output.Component, len(r.Components))
	for i, c := range r.Components {
		rows[i] = output.Component{
			Scenario: scenario, ID: c.ID, Kind: c.Kind, Failures: c.Failures, DownHours: c.DownHours, Share: c.Share, Method: string(c.Method),
			AvoidableLoss: c.Avoidable.Mean, AvoidableLossSE: c.Avoidable.SE, AvoidableLossCILow: c.Avoidable.Low, AvoidableLossCIHigh: c.Avoidable.High,
		}
	}
	return rows
}

// CostRows returns those of the table of costs.
func (r *Result) CostRows() []output.Cost { return r.tables.Costs(r.run()) }

// RowsOf returns the rows of one table.
func RowsOf[R output.Row](r *Result, scenario string) (rows []R) {
	for row := range r.Rows(scenario) {
		if wanted, ok := row.(R); ok {
			rows = append(rows, wanted)
		}
	}
	return rows
}

// Stored returns an estimate as the tables have it.
func Stored(e stats.Estimate) output.Estimate {
	return output.Estimate{Mean: e.Mean, SE: e.SE, CILow: e.Low, CIHigh: e.High}
}

// Loaded is the inverse of Stored.
func Loaded(e output.Estimate) stats.Estimate {
	return stats.Estimate{Mean: e.Mean, SE: e.SE, Low: e.CILow, High: e.CIHigh}
}

// Losses returns the sums of the table of losses under a heading, greatest first.
func (r *Result) Losses(by tables.Heading) []tables.NamedLoss { return r.tables.Losses(r.run(), by) }

func (r *Result) run() tables.Run {
	return tables.Run{
		Totals: r.figures, Replications: r.Replications, Estimate: r.estimate,
		Mean:      func(metric string) float64 { return r.Summary(metric).Mean },
		Avoidable: func(o model.Owner) tables.Avoidable { return r.avoidable[o] },
	}
}
