package output

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/stats"
)

// The tables of a result folder.
const (
	Summary      = "summary"
	Replications = "replications"
	Periods      = "periods"
	Levels       = "levels"
	Components   = "components"
	Events       = "events"
	Scenarios    = "scenarios"
	Differences  = "differences"
)

var allTables = []string{Summary, Replications, Periods, Levels, Components, Events, Scenarios, Differences}

// Tables streams results into a folder. Nothing there changes until Commit.
type Tables struct {
	folder  Folder
	metrics []engine.Metric
	writers map[string]*tableWriter
}

// NewTables starts the tables that a manifest calls for. Metrics are those of all scenarios together.
func (f Folder) NewTables(m Manifest, metrics []engine.Metric, parameters []loader.Parameter) (*Tables, error) {
	t := &Tables{folder: f, metrics: metrics, writers: map[string]*tableWriter{}}
	layouts := layouts(metrics, parameters)
	if m.Trace == 0 {
		delete(layouts, Events)
	}
	if m.Command != "sweep" {
		delete(layouts, Scenarios)
		delete(layouts, Differences)
	}
	for table, columns := range layouts {
		w, err := newTableWriter(f.tablePath(table), append([]column{textColumn("scenario")}, columns...))
		if err != nil {
			t.Discard()
			return nil, err
		}
		t.writers[table] = w
	}
	return t, nil
}

func layouts(metrics []engine.Metric, parameters []loader.Parameter) map[string][]column {
	flow, volume := metrics[engine.MeanThroughput].Unit, metrics[engine.Delivered].Unit
	numbers := func(unit string, names ...string) (columns []column) {
		for _, name := range names {
			columns = append(columns, numberColumn(name, unit))
		}
		return columns
	}
	estimate := append([]column{textColumn("metric"), textColumn("unit")}, numbers("the row's unit", "mean", "se", "ci_low", "ci_high")...)
	perReplication, varied := []column{countColumn("replication")}, []column{}
	for _, m := range metrics {
		perReplication = append(perReplication, numberColumn(m.Name, m.Unit))
	}
	for _, p := range parameters {
		if p.Numbers != nil {
			varied = append(varied, numberColumn(p.Path, p.Unit))
		} else {
			varied = append(varied, textColumn(p.Path))
		}
	}
	return map[string][]column{
		Summary:      slices.Concat(estimate, numbers("the row's unit", "q10", "q50", "q90"), []column{countColumn("replications")}),
		Replications: perReplication,
		Periods:      slices.Concat([]column{countColumn("period")}, numbers("h", "start_hours", "end_hours"), numbers("", "availability", "se")),
		Levels:       {numberColumn("throughput", flow), numberColumn("exceedance", "")},
		Components: slices.Concat([]column{textColumn("id"), textColumn("kind"), numberColumn("failures", ""), numberColumn("down_hours", "h")},
			numbers(volume, "avoidable_loss", "avoidable_loss_se", "avoidable_loss_ci_low", "avoidable_loss_ci_high"),
			[]column{numberColumn("share", ""), textColumn("method")}),
		Events: slices.Concat([]column{countColumn("replication"), numberColumn("time_hours", "h")},
			[]column{textColumn("id"), textColumn("kind"), textColumn("mode"), textColumn("event")}, numbers(flow, "throughput", "required")),
		Scenarios:   varied,
		Differences: estimate,
	}
}

// AddBlock writes a block's replications and events. Metrics are its scenario's own.
func (t *Tables) AddBlock(scenario string, metrics []engine.Metric, b *engine.Block) error {
	places := engine.Places(t.metrics, metrics)
	w := t.writers[Replications]
	for i := range b.Count {
		w.text(scenario).count(b.First + i)
		for _, place := range places {
			if place < 0 {
				w.number(math.NaN())
			} else {
				w.number(b.Values[i*len(metrics)+place])
			}
		}
	}
	for _, e := range b.Trace {
		t.writers[Events].text(scenario).count(e.Replication).number(e.Hours).text(e.ID, e.Kind, e.Mode, e.Event).number(e.Throughput, e.Required)
	}
	return w.err
}

func (t *tableWriter) estimate(scenario string, m engine.Metric, e stats.Estimate) *tableWriter {
	return t.text(scenario, m.Name, m.Unit).number(e.Mean, e.SE, e.Low, e.High)
}

// AddResult writes what is known once a scenario's blocks are all in.
func (t *Tables) AddResult(scenario string, r *engine.Result) {
	for _, s := range r.Summaries {
		t.writers[Summary].estimate(scenario, s.Metric, s.Estimate).number(s.Q10, s.Q50, s.Q90).count(r.Replications)
	}
	for i, p := range r.Periods {
		t.writers[Periods].text(scenario).count(i).number(p.StartHours, p.EndHours, p.Availability, p.SE)
	}
	for _, l := range r.Levels {
		t.writers[Levels].text(scenario).number(l.Throughput, l.Exceedance)
	}
	for _, c := range r.Components {
		loss := c.Avoidable
		t.writers[Components].text(scenario, c.ID, c.Kind).number(c.Failures, c.DownHours, loss.Mean, loss.SE, loss.Low, loss.High, c.Share).text(c.Method)
	}
}

// AddDifference writes one metric's paired difference from the first scenario.
func (t *Tables) AddDifference(scenario string, m engine.Metric, e stats.Estimate) {
	t.writers[Differences].estimate(scenario, m, e)
}

// AddScenario writes the i'th scenario's parameters.
func (t *Tables) AddScenario(scenario string, parameters []loader.Parameter, i int) {
	w := t.writers[Scenarios].text(scenario)
	for _, p := range parameters {
		if p.Numbers != nil {
			w.number(p.Numbers[i])
		} else {
			w.text(p.Texts[i])
		}
	}
}

// Commit finishes every table before it puts any in place, then lists them in m and writes that last.
func (t *Tables) Commit(m *Manifest) error {
	defer t.Discard()
	for _, w := range t.writers {
		if err := w.close(); err != nil {
			return err
		}
	}
	m.Tables = nil
	for _, table := range allTables {
		var err error
		if w := t.writers[table]; w != nil {
			m.Tables, err = append(m.Tables, table), w.file.Commit()
		} else {
			err = remove([]string{t.folder.tablePath(table)})
		}
		if err != nil {
			return err
		}
	}
	return t.folder.WriteManifest(*m)
}

// Discard drops whatever has not been committed.
func (t *Tables) Discard() {
	for _, w := range t.writers {
		w.file.Discard()
	}
}
