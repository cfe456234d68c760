package report

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/output"
)

const (
	scenariosListed = 25
	parametersDrawn = 12
)

type sweepSection struct {
	Measure string
	// Rows begin with their headings.
	Rows        [][]string
	Hidden      int
	Note        string
	Differences figure
	Responses   []figure
}

func (b *builder) addSweep() {
	ranking := display.Rank(readAll[output.Summary](b), readAll[output.Difference](b))
	if b.err != nil {
		return
	}
	section := &sweepSection{Rows: [][]string{ranking.Headings()}}
	measure, unit := ranking.Measure()
	section.Measure = measure
	change := display.Titled("Change in "+measure, unit)
	if ranking.Uneven {
		section.Note = display.UnevenNote
	}
	var listed []display.Standing
	for i, s := range ranking.Standings {
		if i < scenariosListed || s.Place == 0 {
			listed, section.Rows = append(listed, s), append(section.Rows, display.StandingRow(i, s))
		}
	}
	section.Hidden, section.Differences = len(ranking.Standings)-len(listed), b.differences(listed, change)
	slices.SortFunc(ranking.Standings, func(a, b display.Standing) int { return cmp.Compare(a.Place, b.Place) })
	parameters := b.parameters()
	for i, p := range parameters {
		if len(p.levels) == len(ranking.Standings) && len(p.distinct()) > 1 && len(section.Responses) < parametersDrawn {
			section.Responses = append(section.Responses, b.response(p, slices.Delete(slices.Clone(parameters), i, i+1), ranking.Standings, change))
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

func (b *builder) differences(standings []display.Standing, change string) figure {
	const rowHeight, margins, longestName = 15, 50, 70
	c := newChart(change, "")
	var names plot.ConstantTicks
	c.line(plotter.XYs{{Y: 0.5}, {Y: 0.5 - float64(len(standings))}}, grey, plotter.NoStep)
	for i, s := range standings {
		y, colour, d := -float64(i), grey, s.Difference()
		if verdict := s.Verdict(); verdict == display.ReallyBetter {
			colour = ink
		} else if verdict == display.ReallyWorse {
			colour = warm
		}
		c.line(plotter.XYs{{X: d.Low, Y: y}, {X: d.High, Y: y}}, colour, plotter.NoStep)
		c.dots(plotter.XYs{{X: d.Mean, Y: y}}, colour)
		names = append(names, plot.Tick{Value: y, Label: shortened(s.Scenario, longestName)})
	}
	c.Y.Tick.Marker = names
	return b.figure(c, fullWidth, vg.Length(margins+rowHeight*len(standings)), "Differences from the reference",
		"Paired differences with their 95% intervals. Grey ones may be noise.")
}
