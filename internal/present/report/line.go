package report

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/availsim/availsim/internal/present/display"
)

// addLine draws the mean level of each store, if they feed each other.
func (b *builder) addLine() {
	const mostLabels, longestLabel = 10, 8
	line := display.Line(b.study, b.summaries)
	if len(line) == 0 {
		return
	}
	c := newChart("Store, from upstream", "Mean level (%)")
	var ticks plot.ConstantTicks
	for i, store := range line {
		left, right, level := float64(i)-0.4, float64(i)+0.4, 100*store.Level.Mean
		c.area(plotter.XYs{{X: left}, {X: left, Y: level}, {X: right, Y: level}, {X: right}}, ink)
		if label := []rune(store.ID); i%((len(line)-1)/mostLabels+1) == 0 {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: string(label[max(len(label)-longestLabel, 0):])})
		}
	}
	c.X.Tick.Marker, c.Y.Max = ticks, 100
	b.page.Charts = append(b.page.Charts, b.figure(c, halfWidth, chartHeight, "Levels along the line", "Stores are full before a bottleneck, and empty after it."))
}
