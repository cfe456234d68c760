package report

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/availsim/availsim/internal/diag"
	"github.com/availsim/availsim/internal/display"
	"github.com/availsim/availsim/internal/output"
	"github.com/availsim/availsim/internal/stats"
)

const (
	scenariosListed  = 25
	parametersDrawn  = 12
	mostLevelsJoined = 30
)

type sweepSection struct {
	Rows        [][]string
	Hidden      int
	Differences figure
	Responses   []figure
}

func (b *builder) addSweep() {
	ranking, err := b.folder.Ranking()
	if b.err = errors.Join(b.err, err); b.err != nil {
		return
	}
	section := &sweepSection{}
	var listed []output.Standing
	for i, s := range ranking.Standings {
		if i < scenariosListed || s.Place == 0 {
			listed, section.Rows = append(listed, s), append(section.Rows, display.StandingRow(i, s))
		}
	}
	section.Hidden, section.Differences = len(ranking.Standings)-len(listed), b.differences(listed)
	slices.SortFunc(ranking.Standings, func(a, b output.Standing) int { return cmp.Compare(a.Place, b.Place) })
	for _, p := range b.parameters() {
		if len(p.levels) == len(ranking.Standings) {
			section.Responses = append(section.Responses, b.response(p, ranking.Standings))
		}
	}
	b.page.Sweep = section
}

func shortened(name string, most int) string {
	if letters := []rune(diag.Printable(name)); len(letters) > most {
		return string(letters[:most/2]) + "…" + string(letters[len(letters)-most/2:])
	}
	return diag.Printable(name)
}

func (b *builder) differences(standings []output.Standing) figure {
	const rowHeight, margins, longestName = 15, 50, 70
	c := newChart(titled("Change in volume delivered", b.volumeUnit()), "")
	var names plot.ConstantTicks
	c.line(plotter.XYs{{Y: 0.5}, {Y: 0.5 - float64(len(standings))}}, grey, plotter.NoStep)
	for i, s := range standings {
		y, colour := -float64(i), grey
		if s.Gain.Low > 0 {
			colour = ink
		} else if s.Gain.High < 0 {
			colour = warm
		}
		c.line(plotter.XYs{{X: s.Gain.Low, Y: y}, {X: s.Gain.High, Y: y}}, colour, plotter.NoStep)
		c.dots(plotter.XYs{{X: s.Gain.Mean, Y: y}}, colour)
		names = append(names, plot.Tick{Value: y, Label: shortened(s.Scenario, longestName)})
	}
	c.Y.Tick.Marker = names
	return b.figure(c, fullWidth, vg.Length(margins+rowHeight*len(standings)), "Differences from the reference",
		"Paired differences with their 95% intervals. Grey ones may be noise.")
}

// parameter has a position on an axis for each scenario. Texts are placed in the order first seen.
type parameter struct {
	path, unit string
	levels     []float64
	texts      []string
}

func (b *builder) parameters() []parameter {
	var all []parameter
	b.scanAll(output.Scenarios, func(row *output.Row) bool {
		for i, path := range row.Columns[1:min(len(row.Columns), parametersDrawn+1)] {
			if i == len(all) {
				all = append(all, parameter{path: path, unit: row.Units[path]})
			}
			p, level := &all[i], row.Number(path)
			if row.IsText(path) {
				text := cmp.Or(row.Text(path), "(not set)")
				if !slices.Contains(p.texts, text) && len(p.texts) < mostLevelsJoined {
					p.texts = append(p.texts, text)
				}
				if at := slices.Index(p.texts, text); at >= 0 {
					level = float64(at)
				}
			}
			p.levels = append(p.levels, level)
		}
		return true
	})
	return all
}

func (b *builder) response(p parameter, standings []output.Standing) figure {
	const longestLabels = 56
	c := newChart(titled(p.path, p.unit), titled("Change in volume delivered", b.volumeUnit()))
	var points, means plotter.XYs
	byLevel := map[float64]stats.Moments{}
	for i, s := range standings {
		if math.IsNaN(p.levels[i]) {
			continue
		}
		m := byLevel[p.levels[i]]
		m.Add(s.Gain.Mean)
		if byLevel[p.levels[i]] = m; i%(1+len(standings)/mostPoints) == 0 {
			points = append(points, plotter.XY{X: p.levels[i], Y: s.Gain.Mean})
			if len(standings) <= scenariosListed {
				c.line(plotter.XYs{{X: p.levels[i], Y: s.Gain.Low}, {X: p.levels[i], Y: s.Gain.High}}, ink, plotter.NoStep)
			}
		}
	}
	caption := "Each dot is a scenario."
	var ticks plot.ConstantTicks
	for _, level := range slices.Sorted(maps.Keys(byLevel)) {
		means = append(means, plotter.XY{X: level, Y: byLevel[level].Mean})
		if ticks = append(ticks, plot.Tick{Value: level, Label: display.Number(level, 6)}); p.texts != nil {
			ticks[len(ticks)-1].Label = shortened(p.texts[int(level)], max(longestLabels/len(p.texts), 4))
		}
	}
	if len(means) > 1 && len(means) <= mostLevelsJoined && len(means) < len(standings) {
		c.line(means, warm, plotter.NoStep)
		caption += " The line joins the means over the other parameters."
	}
	if p.texts != nil || len(ticks) <= 4 {
		c.X.Tick.Marker = ticks
	}
	c.dots(points, ink)
	return b.figure(c, halfWidth, chartHeight, "Response to "+p.path, caption)
}
