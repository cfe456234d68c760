package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/output"
)

const (
	mostReplicationsRead = 200_000
	mostPoints           = 2000
	availabilityAxis     = "Availability (%)"
)

func (b *builder) addCharts() {
	var availabilities []float64
	scan(b, mostReplicationsRead, func(row output.Replication) {
		availabilities = append(availabilities, 100*row.Metrics[measure.Availability].Number)
	})
	b.page.Charts = []figure{b.exceedance(), b.byPeriod()}
	if len(availabilities) > 1 && b.study.IsRandom() {
		b.page.Charts = append(b.page.Charts, b.spread(availabilities), b.convergence(availabilities))
	}
}

func (b *builder) flowAxis() string {
	if b.study.FlowUnit == "" {
		return "Throughput (flow units)"
	}
	return display.Titled("Throughput", b.study.FlowUnit)
}

func (b *builder) exceedance() figure {
	var points plotter.XYs
	scan(b, stats.MaxBins, func(row output.Level) {
		points = append(points, plotter.XY{X: row.Throughput, Y: 100 * row.Exceedance})
	})
	c := newChart(b.flowAxis(), "Time at or above (%)")
	c.line(points, ink, plotter.PreStep)
	if len(points) > 0 {
		c.dots(points[len(points)-1:], ink)
	}
	return b.figure(c, halfWidth, chartHeight, "Exceedance", "The share of time for which at least this much is delivered.")
}

func (b *builder) byPeriod() figure {
	const mostPeriods = 100_000
	c, unit := b.newTimeChart(b.study.Horizon.Hours(), availabilityAxis)
	var means plotter.XYs
	var halfWidths []float64
	every, seen := 1+int(b.study.Horizon/b.study.Period)/mostPoints, 0
	scan(b, mostPeriods, func(row output.Period) {
		seen++
		if (seen-1)%every != 0 {
			return
		}
		half := 100 * row.SE * stats.StudentFactor(max(b.replications, 2))
		for _, end := range []float64{row.StartHours, row.EndHours} {
			means, halfWidths = append(means, plotter.XY{X: end / unit, Y: 100 * row.Availability}), append(halfWidths, half)
		}
	})
	caption := "The mean in each period, with its 95% interval."
	c.estimates(means, halfWidths)
	if every > 1 {
		caption += " One period in " + display.Count(every) + " is shown."
	}
	return b.figure(c, halfWidth, chartHeight, "Availability by period", caption)
}

func (b *builder) spread(availabilities []float64) figure {
	bins := min(40, 4+int(math.Sqrt(float64(len(availabilities)))))
	low, high := slices.Min(availabilities), slices.Max(availabilities)
	if high-low < 1e-9 {
		low = high - 1
	}
	width, shares := (high-low)/float64(bins), make([]float64, bins)
	for _, x := range availabilities {
		shares[min(max(int((x-low)/width), 0), bins-1)] += 100 / float64(len(availabilities))
	}
	c := newChart(availabilityAxis, "Replications (%)")
	for i, share := range shares {
		left, right := low+(float64(i)+0.06)*width, low+(float64(i)+0.94)*width
		c.area(plotter.XYs{{X: left}, {X: left, Y: share}, {X: right, Y: share}, {X: right}}, ink)
	}
	return b.figure(c, halfWidth, chartHeight, "Spread over replications", "How much one history can differ from the mean."+b.readNote(availabilities))
}

func (b *builder) readNote(read []float64) string {
	if len(read) == b.replications {
		return ""
	}
	return " From the first " + display.Counted(len(read), "replication") + "."
}

func (b *builder) convergence(availabilities []float64) figure {
	const points = 100
	var running stats.Moments
	var means plotter.XYs
	var halfWidths []float64
	n := len(availabilities)
	for i, x := range availabilities {
		running.Add(x)
		if i >= max(n/50, min(n-2, 4)) && (i%(1+n/points) == 0 || i == n-1) {
			e := running.Estimate()
			means, halfWidths = append(means, plotter.XY{X: float64(i + 1), Y: e.Mean}), append(halfWidths, e.HalfWidth())
		}
	}
	c := newChart("Replications", availabilityAxis)
	c.estimates(means, halfWidths)
	return b.figure(c, halfWidth, chartHeight, "Convergence", "The running mean, with its 95% interval."+b.readNote(availabilities))
}

// addTimeline draws the first replication, or its beginning if it has many events.
func (b *builder) addTimeline() {
	const mostEvents = 150
	var throughput, required plotter.XYs
	scan(b, mostEvents, func(row output.Event) {
		if row.Replication == 0 {
			at := row.TimeHours
			throughput, required = append(throughput, plotter.XY{X: at, Y: row.Throughput}), append(required, plotter.XY{X: at, Y: row.Required})
		}
	})
	if len(throughput) == 0 {
		return
	}
	title, axis, caption := "One history", b.flowAxis(), "Throughput after each event of the first replication"
	if len(b.study.Profiles) > 0 {
		// A trace leaves out the steps of a profile that cause no shortfall, so only the shortfall is known throughout.
		axis, caption = display.Titled("Shortfall", b.study.FlowUnit), "Shortfall below the required flow in the first replication"
		for i := range throughput {
			throughput[i].Y = required[i].Y - throughput[i].Y
		}
	}
	if len(throughput) == mostEvents {
		caption += ", up to event " + display.Count(mostEvents)
	} else {
		throughput = append(throughput, plotter.XY{X: b.study.Horizon.Hours(), Y: throughput[len(throughput)-1].Y})
	}
	c, unit := b.newTimeChart(throughput[len(throughput)-1].X, axis)
	for i := range throughput {
		throughput[i].X /= unit
	}
	c.line(throughput, ink, plotter.PostStep)
	c.X.Min = 0
	timeline := b.figure(c, fullWidth, chartHeight, title, caption+".")
	b.page.Timeline = &timeline
}

func (b *builder) volumeUnit() string { return b.summaries[measure.Delivered].Unit }
