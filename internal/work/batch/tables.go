package batch

import (
	"iter"
	"math"

	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/output"
)

// tables turns blocks and results into rows. The writer keeps the first error for its commit.
type tables struct {
	*output.Writer
	// metrics are those of all scenarios together, and row has a cell for each.
	metrics    []measure.Metric
	row        output.Replication
	parameters []loader.Parameter
	// room is how many more shortfalls this scenario may have, out of rowsEach. It is negative once a replication has not fitted.
	room, rowsEach int
}

// shortfallRows is each scenario's part of the table.
func (b *Batch) shortfallRows() int {
	const mostRows = 1_000_000
	if b.folder == "" || b.Lean || b.manifest.FormatVersion == 1 {
		return 0
	}
	return mostRows / len(b.scenarios)
}

func (b *Batch) newTables() *tables {
	metrics := b.plan.Metrics
	t := &tables{Writer: output.NewWriter(string(b.folder), metrics[measure.MeanThroughput].Unit, metrics[measure.Delivered].Unit), metrics: metrics}
	for _, m := range metrics {
		t.row.Metrics = append(t.row.Metrics, output.Cell{Column: m.Name, Unit: m.Unit})
	}
	t.rowsEach = b.shortfallRows()
	if t.rowsEach > 0 {
		t.Require(output.Shortfall{})
	}
	if b.plan.Losses {
		t.Require(output.Loss{})
	}
	if b.plan.Weather {
		t.row.Metrics = append(t.row.Metrics, output.Cell{Column: "weather", IsWhole: true})
	}
	t.Require(output.Component{})
	if b.Trace > 0 {
		t.Require(output.Event{})
	}
	if b.IsSweep() {
		t.parameters = b.document.Parameters(b.scenarios)
	}
	return t
}

func (t *tables) addBlock(scenario string, sim *engine.Simulation, b *engine.Block) (err error) {
	metrics := sim.Metrics
	places := measure.Places(t.metrics, metrics)
	for i := range b.Count {
		t.row.Scenario, t.row.Replication = scenario, b.First+i
		for column, place := range places {
			t.row.Metrics[column].Number = math.NaN()
			if place >= 0 {
				t.row.Metrics[column].Number = b.Values[i*len(metrics)+place]
			}
		}
		if len(t.row.Metrics) > len(places) {
			t.row.Metrics[len(places)].Number = float64(sim.Study.WeatherOf(b.First + i))
		}
		err = t.Add(&t.row)
	}
	t.addShortfalls(scenario, sim, b)
	for _, e := range b.Trace {
		err = t.Add(output.Event{
			Scenario: scenario, Replication: e.Replication, TimeHours: e.Hours,
			ID: e.ID, Kind: e.Kind, Mode: e.Mode, Event: e.Event, Throughput: e.Throughput, Required: e.Required,
		})
	}
	return err
}

func (t *tables) addShortfalls(scenario string, sim *engine.Simulation, b *engine.Block) {
	if b.First == 0 {
		t.room = t.rowsEach
	}
	for rest := b.Shortfalls; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Replication == rest[0].Replication {
			n++
		}
		t.room -= n
		if t.room < 0 {
			return
		}
		for _, s := range rest[:n] {
			_ = t.Add(s.Row(sim.Setup, scenario))
		}
		rest = rest[n:]
	}
	if b.Listed < b.Count {
		t.room = -1
	}
}

func (t *tables) addResult(scenario string, r *engine.Result) {
	for row := range r.Rows(scenario) {
		_ = t.Add(row)
	}
}

// addComparison writes the parameters of the i'th scenario of a sweep, and its differences from the first.
func (t *tables) addComparison(scenario string, i int, differences iter.Seq2[measure.Metric, stats.Estimate]) {
	row := output.Scenario{Scenario: scenario}
	for _, p := range t.parameters {
		cell := output.Cell{Column: p.Path, Unit: p.Unit, IsText: p.Numbers == nil, Text: p.Texts[i]}
		if !cell.IsText {
			cell.Number = p.Numbers[i]
		}
		row.Parameters = append(row.Parameters, cell)
	}
	_ = t.Add(row)
	for m, e := range differences {
		_ = t.Add(output.Difference{Scenario: scenario, Metric: m.Name, Unit: m.Unit, Estimate: engine.Stored(e)})
	}
}
