package report

import (
	"math"
	"time"

	"gonum.org/v1/plot"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/sim/events"
)

// newTimeChart returns a chart whose x axis suits so many hours from time 0, and the hours in one of that axis's units.
func (b *builder) newTimeChart(hours float64, y string) (*chart, float64) {
	switch {
	case b.study.HasCalendar():
		c := newChart("Date", y)
		c.X.Tick.Marker = dateTicks(b.study, hours)
		return c, 1
	case hours > 2*quantity.Year:
		return newChart("Time (years)", y), quantity.Year
	case hours > 500:
		return newChart("Time (days)", y), hoursPerDay
	}
	return newChart("Time (hours)", y), 1
}

// dateTicks marks round dates in the first hours of a study.
func dateTicks(s *model.Study, hours float64) (ticks plot.ConstantTicks) {
	const mostSteps = 5
	year, month, day := s.StartDate.Date()
	layout := "2006"
	years := int(math.Round(roundStep(max(hours/quantity.Year, tickAim))))
	nth := func(n int) time.Time { return time.Date((year/years+n)*years, time.January, 1, 0, 0, 0, 0, time.UTC) }
	for _, step := range []int{6, 3, 2, 1} {
		if hours <= float64(mostSteps*step*31*hoursPerDay) {
			layout, nth = "Jan 2006", func(n int) time.Time { return time.Date(year, time.Month(1+n*step), 1, 0, 0, 0, 0, time.UTC) }
		}
	}
	for _, step := range []int{14 * hoursPerDay, 7 * hoursPerDay, 2 * hoursPerDay, hoursPerDay, 12, 6, 3, 1} {
		if hours <= float64(mostSteps*step) {
			layout = "2 Jan 2006"
			if step < hoursPerDay {
				layout = "2 Jan 15:04"
			}
			nth = func(n int) time.Time { return time.Date(year, month, day, n*step, 0, 0, 0, time.UTC) }
		}
	}
	for n := 0; s.TimeOf(nth(n)) <= events.FromHours(hours); n++ {
		if at := s.TimeOf(nth(n)); at >= 0 {
			ticks = append(ticks, plot.Tick{Value: at.Hours(), Label: nth(n).Format(layout)})
		}
	}
	if len(ticks) == 0 {
		return plot.ConstantTicks{{Label: s.StartDate.Format("2 Jan 15:04")}}
	}
	return ticks
}
