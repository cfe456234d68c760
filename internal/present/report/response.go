package report

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/output"
)

const mostTexts, mostLines = 30, 40

// parameter has a position on an axis for each scenario. Texts are placed in the order first seen.
type parameter struct {
	path, unit string
	levels     []float64
	texts      []string
}

func (b *builder) parameters() []parameter {
	var all []parameter
	for _, row := range readAll[output.Scenario](b) {
		for i, cell := range row.Parameters {
			if i == len(all) {
				all = append(all, parameter{path: cell.Column, unit: cell.Unit})
			}
			p, level := &all[i], cell.Number
			if cell.IsText {
				text := cmp.Or(cell.Text, "(not set)")
				if !slices.Contains(p.texts, text) && len(p.texts) < mostTexts {
					p.texts = append(p.texts, text)
				}
				if at := slices.Index(p.texts, text); at >= 0 {
					level = float64(at)
				}
			}
			p.levels = append(p.levels, level)
		}
	}
	return all
}

func (p parameter) distinct() []float64 {
	return slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(p.levels), math.IsNaN))))
}

// ticks returns nil for a parameter that is better shown on an ordinary axis.
func (p parameter) ticks() plot.ConstantTicks {
	const mostNumbers, longestLabels = 4, 56
	levels := p.distinct()
	if p.texts == nil && len(levels) > mostNumbers {
		return nil
	}
	ticks := make(plot.ConstantTicks, len(levels))
	for i, level := range levels {
		ticks[i] = (plot.Tick{Value: level, Label: display.Number(level, 6)})
		if p.texts != nil {
			ticks[i].Label = shortened(p.texts[int(level)], max(longestLabels/len(p.texts), 4))
		}
	}
	return ticks
}

// families groups the points, one per scenario, that agree in all the other parameters. Only such points may be
// joined: a mean over the others would mix in their effects wherever the sweep is not a full grid.
func families(points plotter.XYs, others []parameter) []plotter.XYs {
	var all []plotter.XYs
	places := map[string]int{}
	for i, point := range points {
		var key []byte
		for _, other := range others {
			key = fmt.Append(key, other.levels[i], " ")
		}
		if _, known := places[string(key)]; !known {
			if len(all) == mostLines {
				return nil
			}
			places[string(key)], all = len(all), append(all, nil)
		}
		all[places[string(key)]] = append(all[places[string(key)]], point)
	}
	return slices.DeleteFunc(all, func(family plotter.XYs) bool { return len(finite(family)) < 2 })
}

func (b *builder) response(p parameter, others []parameter, standings []display.Standing, change string) figure {
	c, caption := newChart(display.Titled(p.path, p.unit), change), "Each dot is a scenario."
	points := make(plotter.XYs, len(standings))
	for i, s := range standings {
		points[i] = plotter.XY{X: p.levels[i], Y: s.Difference().Mean}
	}
	if len(p.distinct()) <= mostPoints {
		lines := families(points, others)
		for _, family := range lines {
			family = finite(family)
			slices.SortFunc(family, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
			c.line(family, warm, plotter.NoStep)
		}
		if len(lines) > 0 && len(others) > 0 {
			caption += " Lines join those that differ only in this."
		}
	}
	if len(points) > mostPoints {
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
		points, caption = points[:mostPoints], caption+" "+display.Count(mostPoints)+" of them are shown."
	}
	c.dots(points, ink)
	if p.ticks() != nil {
		c.X.Tick.Marker = p.ticks()
	}
	return b.figure(c, halfWidth, chartHeight, "Response to "+p.path, caption)
}
