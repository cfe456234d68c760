package loader

import (
	"errors"
	"fmt"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/series"
	"github.com/availsim/availsim/sim/events"
)

// These tell editors of the words and dates that some durations may be.
const (
	calendarPattern = `^(month|year)$`
	datePattern     = `^(month|year|[0-9]{4}-[0-9]{2}-[0-9]{2}.*)$`
)

var monthsIn = map[string]int{"month": 1, "year": 12}

// interval reads a duration above 0, or the word month or year. Months is 0 unless it follows the calendar.
func (d *decoder) interval(r *record, key string) (nominal events.Time, months int) {
	nominal = read(r, key, func(s string) (events.Time, error) {
		n := monthsIn[strings.ToLower(s)]
		if n == 0 {
			return positiveSpan(s)
		}
		if d.study.HasCalendar() {
			months = n
		}
		return events.FromHours(quantity.HoursIn(s)), nil
	}, events.Longest)
	return nominal, months
}

// moment reads a time from 0: a duration, a date, or the word month or year.
func (d *decoder) moment(text string) (events.Time, error) {
	s := d.study
	if n := monthsIn[strings.ToLower(text)]; n > 0 && s.HasCalendar() {
		return s.MonthsAfter(0, n), nil
	} else if n > 0 {
		return events.FromHours(quantity.HoursIn(text)), nil
	}
	t, err := span(text)
	if err == nil || !series.IsDate(text) {
		return t, err
	}
	date, err := series.ParseDate(text)
	switch {
	case err != nil:
		return 0, err
	case !s.HasCalendar():
		return 0, errors.New("a date needs a calendar; add start_date to the study, or give a time from the start such as 90d")
	case date.Before(s.StartDate):
		return 0, fmt.Errorf("%s is before start_date; give the first date on or after %s", text, series.FormatDate(s.StartDate))
	}
	return s.TimeOf(date), nil
}
