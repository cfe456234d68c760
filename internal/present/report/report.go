// Package report turns a result folder into one HTML page that needs no network and runs no script.
package report

import (
	"cmp"
	_ "embed"
	"errors"
	"html/template"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/atomicfile"
	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/output"
)

//go:embed page.html.tmpl
var pageText string

const (
	componentsListed = 15
	studyLinesShown  = 200
)

// page is what the template shows. Only the charts' own markup is trusted; all else is escaped there.
type page struct {
	output.Manifest
	Subtitle, Scenario string
	Headline           []tile
	Metrics            [][]string
	Charts             []figure
	Components         []componentRow
	Rough, Paying      string
	VolumeUnit         string
	Network            *drawing
	Losses             *lossSection
	Service            *serviceSection
	Risk               *riskMap
	Lengths            *lengthSection
	Timeline           *figure
	Sweep              *sweepSection
	Costs              *costSection
	Decision           *decisionSection
	Inputs             [][2]string
	StudyText          string
}

type tile struct{ Name, Figure, Meaning string }

type figure struct {
	Title, Caption string
	SVG            template.HTML
}

type componentRow struct {
	Name, Loss, Share, Failures, Down, Method string
	// Bar is a percentage of the longest.
	Bar float64
}

// builder reads the first scenario, whose rows lead every table. It keeps its first error.
type builder struct {
	folder *output.Folder
	study  *model.Study
	page   page
	err    error

	summaries    []engine.Summary
	replications int
	// losses maps a kind and an id to its avoidable loss; ranked lists the leading keys.
	losses map[[2]string]float64
	ranked [][2]string
	causes display.Causes
}

// Write makes the folder's report. Study is its first scenario.
func Write(f *output.Folder, s *model.Study) error {
	m := f.Manifest
	if len(m.Tables) == 0 {
		return diag.Usage("%s has no tables yet; `availsim status` says what is left to do", f.Path)
	}
	b := &builder{folder: f, study: s, page: page{Manifest: m}, losses: map[[2]string]float64{}}
	b.readSummary()
	if b.err != nil {
		return b.err
	}
	b.addCharts()
	b.addLine()
	b.addComponents()
	b.page.Network = b.draw(b.lossView())
	b.addCosts()
	b.addLosses()
	b.addService()
	b.addRisk()
	b.addLengths()
	b.addTimeline()
	if m.Scenarios > 1 {
		b.addSweep()
	}
	b.addSizing()
	b.addOptimum()
	b.addInputs()
	var html strings.Builder
	if err := errors.Join(b.err, template.Must(template.New("").Parse(pageText)).Execute(&html, b.page)); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(f.Path, output.ReportFile), html.String())
}

// scan visits at most so many rows of the first scenario.
func scan[R output.Row](b *builder, most int, visit func(R)) {
	for row, err := range output.Rows[R](b.folder) {
		b.err = cmp.Or(b.err, err)
		if b.err != nil {
			return
		}
		scenario := reflect.ValueOf(row).FieldByName("Scenario").String()
		if b.page.Scenario == "" {
			b.page.Scenario = scenario
		}
		most--
		if most < 0 || scenario != b.page.Scenario {
			return
		}
		visit(row)
	}
}

// readAll returns the rows of every scenario.
func readAll[R output.Row](b *builder) []R {
	rows, err := output.Read[R](b.folder)
	b.err = cmp.Or(b.err, err)
	return rows
}

func (b *builder) readSummary() {
	const mostMetrics = 500
	scan(b, mostMetrics, func(row output.Summary) {
		b.replications = row.Replications
		b.summaries = append(b.summaries, engine.Summary{
			Metric: measure.Metric{Name: row.Metric, Unit: row.Unit}, Estimate: engine.Loaded(row.Estimate),
			Q10: row.Q10, Q50: row.Q50, Q90: row.Q90,
		})
	})
	if b.err == nil && len(b.summaries) < measure.CommonMetrics {
		b.err = diag.Usage("the summary table in %s lacks some metrics; run the study again", b.folder.Path)
	}
	random, idle := b.study.IsRandom(), display.IdleCosts(b.summaries)
	for i, s := range b.summaries {
		if slices.Contains(idle, s.Name) {
			continue
		}
		text := display.Figure(s, random)
		if i == measure.Availability || i == measure.Unserved || i == measure.ShortfallHours || s.Name == measure.TotalCost {
			b.page.Headline = append(b.page.Headline, tile{strings.ReplaceAll(s.Name, "_", " "), text, display.Meaning(s.Name)})
		}
		row := []string{s.Name, text}
		for _, q := range []float64{s.Q10, s.Q50, s.Q90} {
			row = append(row, display.Quantile(s, q))
		}
		b.page.Metrics = append(b.page.Metrics, append(row, display.Meaning(s.Name)))
	}
	b.page.Subtitle = display.Counted(b.replications, "replication") + " of " + quantity.FormatDuration(b.study.Horizon.Hours())
	if b.study.HasCalendar() {
		b.page.Subtitle += " from " + b.study.StartDate.Format("2 January 2006")
	}
}

func (b *builder) addComponents() {
	const mostColoured = 2000
	var components []output.Component
	scan(b, math.MaxInt, func(row output.Component) {
		components = append(components, row)
		if row.AvoidableLoss > 0 && len(b.losses) < mostColoured {
			key := [2]string{row.Kind, row.ID}
			b.losses[key], b.ranked = row.AvoidableLoss, append(b.ranked, key)
		}
	})
	var costs []output.Cost
	scan(b, math.MaxInt, func(row output.Cost) { costs = append(costs, row) })
	b.causes, b.page.VolumeUnit = display.NewCauses(b.study, components, costs, b.replications), b.volumeUnit()
	leaders := b.causes.ByLoss(componentsListed)
	for _, c := range leaders {
		b.page.Components = append(b.page.Components, componentRow{
			Name: c.Name, Loss: c.Figure(c.Loss, ""), Share: display.Percent(c.Share, 2), Failures: display.Number(c.Failures, 3), Down: display.Number(c.DownHours, 3),
			Method: c.Method, Bar: quantity.Round(100*c.Loss.Mean/leaders[0].Loss.Mean, 3),
		})
	}
	b.page.Rough, b.page.Paying = leaders.Caution(), b.causes.Paying(b.page.VolumeUnit)
}

func (b *builder) addInputs() {
	s, m := b.study, b.page.Manifest
	start := "new"
	if s.SteadyStart {
		start = "steady"
	}
	b.page.Inputs = [][2]string{
		{"Network", display.Counted(len(s.Nodes), "node") + ", " + display.Counted(len(s.Edges), "edge") + ", " + display.Counted(len(s.Modes), "failure mode")},
		{"Time", quantity.FormatDuration(s.Horizon.Hours()) + " from a " + start + " start, after a warm-up of " + quantity.FormatDuration(s.Warmup.Hours())},
		{"Events simulated", display.Count(m.Events)},
		{"Inputs", m.InputsHash},
		{"Program", "availsim " + m.ProgramVersion},
	}
	text, err := table.ReadText(filepath.Join(b.folder.Path, output.StudyFile))
	b.err = errors.Join(b.err, err)
	const mostBytes = 40_000
	lines := strings.SplitN(strings.ToValidUTF8(text[:min(len(text), mostBytes)], ""), "\n", studyLinesShown+1)
	if len(lines) > studyLinesShown || len(text) > mostBytes {
		lines[len(lines)-1] = "… the rest is in " + output.StudyFile
	}
	b.page.StudyText = strings.Join(lines, "\n")
}
