package tables

import (
	"time"

	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/sim/events"
)

const (
	months, hoursPerDay = 12, 24
	day                 = hoursPerDay * events.Hour
)

// riskMap sorts the time short by month and hour of the day, for a study with a calendar.
type riskMap struct {
	// ends are those of the calendar's months, the last being past the horizon.
	ends       []events.Time
	firstMonth int
	// clock is the time of day at time 0.
	clock events.Time
	// exposure is the time that the horizon spends in each cell.
	exposure grid
}

// grid counts ticks by month and hour, as a difference array: whole[month][h] adds full hours to every hour before h, and part adds ticks to h alone.
type grid struct {
	whole, part [months][hoursPerDay + 1]int64
}

func newRiskMap(setup *history.Setup) table {
	s := setup.Study
	if !s.HasCalendar() {
		return nil
	}
	year, month, _ := s.StartDate.Date()
	m := &riskMap{firstMonth: int(month - 1), clock: -s.TimeOf(s.StartDate.Truncate(hoursPerDay * time.Hour))}
	for len(m.ends) == 0 || m.ends[len(m.ends)-1] < s.Horizon {
		m.ends = append(m.ends, s.TimeOf(time.Date(year, month+time.Month(len(m.ends)+1), 1, 0, 0, 0, 0, time.UTC)))
	}
	m.add(&m.exposure, 0, 0, s.Horizon)
	return m
}

// add takes O(1) for each month of a span. Its search begins at the n'th month, and it returns the one in which the span ends.
func (m *riskMap) add(g *grid, n int, from, to events.Time) int {
	for {
		if end := min(to, m.ends[n]); from < end {
			month := (m.firstMonth + n) % months
			g.addUpTo(month, m.clock+end, 1)
			g.addUpTo(month, m.clock+from, -1)
			from = end
		}
		if from == to {
			return n
		}
		n++
	}
}

// addUpTo adds or takes away all the time from the first midnight up to a moment.
func (g *grid) addUpTo(month int, t events.Time, sign int64) {
	hour := t % day / events.Hour
	g.whole[month][hoursPerDay] += sign * int64(t/day)
	g.whole[month][hour] += sign
	g.part[month][hour] += sign * int64(t%events.Hour)
}

func (g *grid) each(visit func(month, hour int, ticks events.Time)) {
	for month := range months {
		whole := int64(0)
		for hour := hoursPerDay - 1; hour >= 0; hour-- {
			whole += g.whole[month][hour+1]
			visit(month, hour, events.Time(whole)*events.Hour+events.Time(g.part[month][hour]))
		}
	}
}

func (m *riskMap) layout() layout { return layout{name: "risk", figures: months * hoursPerDay} }

func (m *riskMap) newRecorder(_ history.View, figures *accumulator) recorder {
	return &riskRecorder{riskMap: m, figures: figures}
}

type riskRecorder struct {
	*riskMap
	figures  *accumulator
	short    grid
	month    int
	wasShort bool
}

func (r *riskRecorder) start(int) {
	r.month = 0
	if r.wasShort {
		r.short, r.wasShort = grid{}, false
	}
}

func (r *riskRecorder) OnShortfall(s *history.Span) {
	r.month, r.wasShort = r.add(&r.short, r.month, s.From, s.To), true
}

func (r *riskRecorder) finish(values []float64) []float64 {
	if r.wasShort {
		r.short.each(func(month, hour int, ticks events.Time) { r.figures.add(month*hoursPerDay+hour, ticks.Hours()) })
	}
	return values
}

func (m *riskMap) rows(f findings, add func(output.Row)) {
	rows := make([]output.Risk, len(f.figures))
	m.exposure.each(func(month, hour int, ticks events.Time) {
		i := month*hoursPerDay + hour
		e := f.mean(i)
		rows[i] = output.Risk{Scenario: f.scenario, Month: month + 1, Hour: hour, ShortfallHours: e.Mean, SE: e.SE, Probability: e.Mean / ticks.Hours()}
	})
	for _, row := range rows {
		add(row)
	}
}
