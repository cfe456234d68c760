package engine

import (
	"time"

	"github.com/availsim/availsim/internal/simulation/stats"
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

// grid counts ticks by month and hour. In each month, entry h of whole counts full hours for every hour before h.
type grid struct {
	whole, part [months][hoursPerDay + 1]int64
}

func newRiskMap(sim *Simulation) feature {
	s := sim.Study
	if !s.HasCalendar() {
		return nil
	}
	year, month, _ := s.StartDate.Date()
	m := &riskMap{firstMonth: int(month - 1), clock: -s.TimeOf(s.StartDate.Truncate(hoursPerDay * time.Hour))}
	for len(m.ends) == 0 || last(m.ends) < s.Horizon {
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

func (m *riskMap) layout() (string, int, []Metric) { return "risk", months * hoursPerDay, nil }

func (m *riskMap) newRecorder(_ *Runner, figures *sheet) recorder {
	return &riskRecorder{riskMap: m, figures: figures}
}

type riskRecorder struct {
	*riskMap
	figures *sheet
	short   grid
	month   int
	heard   bool
}

func (r *riskRecorder) start() {
	if r.month = 0; r.heard {
		r.short, r.heard = grid{}, false
	}
}

func (r *riskRecorder) hear(s *shortSpan) {
	r.month, r.heard = r.add(&r.short, r.month, s.from, s.to), true
}

func (r *riskRecorder) finish(*Block) {
	if r.heard {
		r.short.each(func(month, hour int, ticks events.Time) { r.figures.add(month*hoursPerDay+hour, ticks.Hours()) })
	}
}

func (m *riskMap) rows(r *Result, scenario string, figures []stats.Moments, add func(output.Row)) {
	rows := make([]output.Risk, len(figures))
	m.exposure.each(func(month, hour int, ticks events.Time) {
		i := month*hoursPerDay + hour
		e := r.figure(figures[i])
		rows[i] = output.Risk{Scenario: scenario, Month: month + 1, Hour: hour, ShortfallHours: e.Mean, SE: e.SE, Probability: e.Mean / ticks.Hours()}
	})
	for _, row := range rows {
		add(row)
	}
}
