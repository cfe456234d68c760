package report

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image/color"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/internal/work/search"
	"github.com/availsim/availsim/output"
)

// decisionSection gives the answer of size or optimise. Changes and Designs are tables, whose first rows are their headings.
type decisionSection struct {
	Title, Sentence  string
	Notes            []string
	Changes, Designs [][]string
	Frontier         *figure
}

// readAnswer reports whether the folder has the answer of a command, and reads it.
func readAnswer[T any](b *builder, command string, answer *T) bool {
	path := filepath.Join(b.folder.Path, batch.AnswerFile(command))
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false
	} else if err != nil || json.Unmarshal(data, answer) != nil {
		b.err = cmp.Or(b.err, diag.Usage("%s is damaged; give the %s command again", path, command))
	}
	return b.err == nil
}

func (b *builder) addSizing() {
	var a struct {
		Explanation string
		Notes       []string
	}
	if readAnswer(b, batch.SizeCommand, &a) {
		b.page.Decision = &decisionSection{Title: "The value found", Sentence: a.Explanation, Notes: a.Notes}
	}
}

// candidate is a design that optimise simulated in full.
type candidate struct {
	display.DesignJSON
	metrics    map[string]engine.Summary
	parameters []output.Cell
}

func (c *candidate) point() plotter.XY {
	return plotter.XY{X: c.metrics[measure.CapitalCost].Mean, Y: 100 * c.metrics["availability"].Mean}
}

func (c *candidate) value(parameter int) string {
	cell := c.parameters[parameter]
	if cell.IsText || math.IsNaN(cell.Number) {
		return cmp.Or(cell.Text, "not set")
	}
	return display.WithUnit(display.Number(cell.Number, 12), cell.Unit)
}

// from lists the values in which it differs from another.
func (c *candidate) from(other *candidate) string {
	var changes []string
	for i, cell := range c.parameters {
		if c.value(i) != other.value(i) {
			changes = append(changes, cell.Column+" = "+c.value(i))
		}
	}
	return strings.Join(changes, "; ")
}

func (b *builder) candidates(designs []display.DesignJSON) (all []*candidate) {
	summaries, scenarios := readAll[output.Summary](b), readAll[output.Scenario](b)
	for _, d := range designs {
		i := slices.IndexFunc(scenarios, func(s output.Scenario) bool { return s.Scenario == d.Scenario })
		if i < 0 {
			continue
		}
		c := &candidate{d, map[string]engine.Summary{}, scenarios[i].Parameters}
		for _, s := range summaries {
			if s.Scenario == d.Scenario {
				c.metrics[s.Metric] = engine.Summary{Metric: measure.Metric{Name: s.Metric, Unit: s.Unit}, Estimate: engine.Loaded(s.Estimate)}
			}
		}
		all = append(all, c)
	}
	return all
}

func (b *builder) addOptimum() {
	var a struct {
		Goal       string
		Maximise   bool
		Conditions []string `json:"subject_to"`
		Designs    float64
		Tried      int `json:"designs_tried"`
		Compared   []display.DesignJSON
		Notes      []string
	}
	if !readAnswer(b, batch.OptimiseCommand, &a) {
		return
	}
	all := b.candidates(a.Compared)
	if len(all) == 0 {
		return
	}
	find := func(is func(*candidate) bool) *candidate {
		if i := slices.IndexFunc(all, is); i >= 0 {
			return all[i]
		}
		return nil
	}
	best, today := find(func(c *candidate) bool { return c.Verdict == search.Best }), find(func(c *candidate) bool { return c.Scenario == search.TodayScenario })
	section := &decisionSection{Title: "The best design", Notes: a.Notes, Sentence: fmt.Sprintf(
		"The search was for the design with %s. It tried %s of %s. The figures are from replications that it never used.",
		display.Aim(a.Goal, a.Maximise, a.Conditions), display.Count(a.Tried), display.Number(a.Designs, 15))}
	switch {
	case best != nil:
		idle := display.IdleCosts(slices.Collect(maps.Values(best.metrics)), slices.Collect(maps.Values(cmp.Or(today, best).metrics)))
		section.Changes = changesTable(best, today, display.DecidingMetrics(a.Goal, a.Conditions, idle))
	case find(func(c *candidate) bool { return c.Verdict == search.Unjudged && c.Choices != nil }) != nil:
		section.Title = "The conditions cannot be judged"
	default:
		section.Title = "No design was found that meets the conditions"
	}
	if slices.ContainsFunc(all, func(c *candidate) bool { return c.point().X != all[0].point().X }) {
		section.Frontier = new(b.frontier(all, best, today))
	}
	section.Designs = designsTable(all, a.Goal)
	b.page.Decision, b.page.Sweep = section, nil
}

func changesTable(best, today *candidate, metrics []string) [][]string {
	shown, rows := []*candidate{best}, [][]string{{"", "Best"}}
	if today == best {
		rows[0][1] = "Today, which is best"
	} else if today != nil {
		shown, rows[0] = []*candidate{today, best}, []string{"", "Today", "Best", ""}
	}
	for i, cell := range best.parameters {
		row := []string{cell.Column}
		for _, c := range shown {
			row = append(row, c.value(i))
		}
		if len(shown) > 1 {
			row = append(row, map[bool]string{true: "changes"}[row[1] != row[2]])
		}
		rows = append(rows, row)
	}
	for _, name := range metrics {
		row := make([]string, len(rows[0]))
		for i, c := range shown {
			row[0], row[1+i] = name, display.Figure(c.metrics[name], false)
		}
		if _, has := best.metrics[name]; has {
			rows = append(rows, row)
		}
	}
	return rows
}

// designsTable describes each design by how it differs from the first.
func designsTable(all []*candidate, goal string) [][]string {
	rows, metrics := [][]string{{"Design", ""}}, []string{goal}
	for _, name := range []string{measure.CapitalCost, "availability"} {
		if _, has := all[0].metrics[name]; has && name != goal {
			metrics = append(metrics, name)
		}
	}
	rows[0] = append(append(rows[0], metrics...), "Unlike "+all[0].Scenario)
	for _, c := range all {
		row := []string{c.Scenario, string(c.Verdict)}
		for _, name := range metrics {
			row = append(row, display.Figure(c.metrics[name], false))
		}
		rows = append(rows, append(row, c.from(all[0])))
	}
	return rows
}

func (b *builder) frontier(all []*candidate, best, today *candidate) figure {
	c := newChart(display.Titled("Capital cost", all[0].metrics[measure.CapitalCost].Unit), "Availability (%)")
	var front, others plotter.XYs
	for _, d := range all {
		at, e := d.point(), d.metrics["availability"]
		c.line(plotter.XYs{{X: at.X, Y: 100 * e.Low}, {X: at.X, Y: 100 * e.High}}, grey, plotter.NoStep)
		if d.OnFrontier {
			front = append(front, at)
		} else {
			others = append(others, at)
		}
	}
	slices.SortFunc(front, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	c.line(front, ink, plotter.PostStep)
	c.dots(others, grey)
	c.dots(front, ink)
	switch {
	case best != nil && best == today:
		c.mark(best.point(), "today, and best", warm)
	case best != nil:
		c.mark(best.point(), "best", warm)
		fallthrough
	default:
		if today != nil {
			c.mark(today.point(), "today", grey)
		}
	}
	return b.figure(c, fullWidth, 1.3*chartHeight, "The frontier of capital cost against availability",
		"The line joins the designs that no cheaper one here beats; grey ones are beaten, or have a smaller intact network than the best. Bars are 95% intervals.")
}

// mark rings a point and names it, on the side that has room.
func (c *chart) mark(at plotter.XY, name string, colour color.Color) {
	ring, ringErr := plotter.NewScatter(plotter.XYs{at})
	label, labelErr := plotter.NewLabels(plotter.XYLabels{XYs: plotter.XYs{at}, Labels: []string{name}})
	c.err = errors.Join(c.err, ringErr, labelErr)
	if c.err != nil {
		return
	}
	ring.Color, ring.Radius, ring.Shape = colour, 6, draw.RingGlyph{}
	style := c.X.Label.TextStyle
	style.Color, style.XAlign, style.YAlign, label.Offset = colour, text.XLeft, text.YTop, vg.Point{X: 7, Y: -4}
	if at.X > c.X.Min+0.8*(c.X.Max-c.X.Min) {
		style.XAlign, label.Offset.X = text.XRight, -7
	}
	label.TextStyle = []text.Style{style}
	c.Add(ring, label)
}
