package model

import (
	"time"

	"github.com/availsim/availsim/sim/events"
)

// HasCalendar reports whether time 0 has a date.
func (s *Study) HasCalendar() bool { return !s.StartDate.IsZero() }

// DateAt returns the date of a moment.
func (s *Study) DateAt(t events.Time) time.Time {
	return time.UnixMicro(s.StartDate.UnixMicro() + int64(t)).UTC()
}

// TimeOf returns the moment of a date.
func (s *Study) TimeOf(date time.Time) events.Time {
	return events.Time(date.UnixMicro() - s.StartDate.UnixMicro())
}

// MonthsAfter returns the same day and hour some months later, or the last day of a month that is too short.
func (s *Study) MonthsAfter(t events.Time, months int) events.Time {
	from := s.DateAt(t)
	later := from.AddDate(0, months, 0)
	if later.Day() != from.Day() {
		later = later.AddDate(0, 0, -later.Day())
	}
	return s.TimeOf(later)
}

// PeriodEnds returns the end of each period, the last being the horizon.
// Those that follow the calendar end when a month or a year does, so the first may be short.
func (s *Study) PeriodEnds() (ends []events.Time) {
	year, month, _ := s.StartDate.Date()
	for end := events.Time(0); end < s.Horizon; {
		end += s.Period
		if s.PeriodMonths > 0 {
			months := (int(month-1)/s.PeriodMonths + len(ends) + 1) * s.PeriodMonths
			end = s.TimeOf(time.Date(year, time.January+time.Month(months), 1, 0, 0, 0, 0, time.UTC))
		}
		ends = append(ends, min(end, s.Horizon))
	}
	return ends
}
