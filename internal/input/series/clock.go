package series

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/sim/events"
)

// part is what one column says about the time of its rows.
type part int

const (
	datePart  part = iota // a date, with or without a time of day
	clockPart             // a time of day
	yearPart
	monthPart
	dayPart
	hourPart
	periodPart // the number of an equal part of the day
	minutePart
	parts
)

var partNamed = map[string]part{
	"year": yearPart, "yr": yearPart, "month": monthPart, "mo": monthPart, "day": dayPart, "dy": dayPart,
	"hour": hourPart, "hr": hourPart, "hour_of_day": hourPart, "hour_beginning": hourPart, "minute": minutePart,
	"period": periodPart, "settlement_period": periodPart, "interval": periodPart,
	"he": hourPart, "hour_ending": hourPart, "hourending": hourPart, "hr_end": hourPart,
}

// clock holds the column of each part, or -1.
type clock [parts]int

// findClock judges the columns by their headings and the first row. It returns false if the table has no times.
func findClock(t *table.Table) (c clock, ok bool) {
	for p := range c {
		c[p] = -1
	}
	if len(t.Rows) == 0 {
		return c, false
	}
	var best stamp
	for i, cell := range t.Rows[0].Cells {
		key, _ := table.SplitHeading(t.Source.Columns[i])
		_, err := strconv.ParseFloat(cell, 64)
		s, isStamp := parseStamp(cell)
		if err == nil && !strings.Contains(key, "date") && !strings.Contains(key, "time") {
			isStamp = false // 20200101 is as good a number as a date
		}
		switch p, named := partNamed[key]; {
		case isStamp && s.hasDate:
			if !best.hasDate || s.hasClock && !best.hasClock || s.hasOffset && !best.hasOffset {
				c[datePart], best = i, s
			}
		case isStamp && c[clockPart] < 0:
			c[clockPart] = i
		case named && c[p] < 0 && (err == nil || p == monthPart && len(cell) >= 3 && monthNamed(cell) > 0):
			c[p] = i
		}
	}
	c.dropSpare(t)
	return c, slices.Max(c[:]) >= 0
}

// dropSpare leaves the columns that together give the time once.
func (c *clock) dropSpare(t *table.Table) {
	drop := func(spare ...part) {
		for _, p := range spare {
			c[p] = -1
		}
	}
	switch {
	case c[datePart] >= 0:
		drop(yearPart, monthPart, dayPart)
		if slices.ContainsFunc(t.Rows, func(row table.Row) bool { s, _ := parseStamp(row.Cells[c[datePart]]); return s.clock != 0 }) {
			drop(clockPart, hourPart, periodPart, minutePart)
		}
	case c[monthPart] >= 0 && c[dayPart] >= 0:
	case c[monthPart] >= 0 && c[yearPart] >= 0 && max(c[clockPart], c[hourPart], c[periodPart]) < 0:
	case max(c[yearPart], c[monthPart], c[dayPart]) >= 0: // part of a date, beside which a time of day tells no order
		drop(yearPart, monthPart, dayPart, clockPart, hourPart, periodPart)
	default:
		drop(periodPart)
	}
	switch {
	case c[clockPart] >= 0:
		drop(hourPart, periodPart, minutePart)
	case c[hourPart] < 0:
		drop(minutePart)
	case c[minutePart] >= 0:
		drop(periodPart)
	}
}

func (c *clock) firstColumn() int {
	return c[slices.IndexFunc(c[:], func(i int) bool { return i >= 0 })]
}

// read returns the stamp of each row, less any notes at the foot of the table.
func (c *clock) read(t *table.Table) (stamps []stamp, err error) {
	rows := t.Rows
	for len(rows) > 1 && !startsWithDigit(rows[len(rows)-1].Cells[c.firstColumn()]) {
		if _, _, bad := c.readRow(rows[len(rows)-1]); bad < 0 {
			break
		}
		rows = rows[:len(rows)-1]
	}
	stamps = make([]stamp, len(rows))
	counts := make([][parts]float64, len(rows))
	for i, row := range rows {
		var bad int
		stamps[i], counts[i], bad = c.readRow(row)
		if bad >= 0 {
			return nil, diag.Errorf(t.Pos(row.Line, bad), "%q is not a date or a time like those above it; correct it", row.Cells[bad])
		}
	}
	c.addCounts(stamps, counts)
	return stamps, nil
}

func startsWithDigit(cell string) bool { return cell != "" && '0' <= cell[0] && cell[0] <= '9' }

// readRow returns the column that it cannot read, or -1.
func (c *clock) readRow(row table.Row) (s stamp, counts [parts]float64, bad int) {
	counts[dayPart] = 1
	for p, column := range c {
		if column < 0 {
			continue
		}
		cell, ok := row.Cells[column], false
		switch part(p) {
		case datePart:
			s, ok = parseStamp(cell)
			ok = ok && s.hasDate
		case clockPart:
			var own stamp
			own, ok = parseStamp(cell)
			s.clock, s.offset, s.hasOffset = own.clock, own.offset, own.hasOffset
		default:
			n, err := strconv.ParseFloat(cell, 64)
			if err != nil && part(p) == monthPart && len(cell) >= 3 && monthNamed(cell) > 0 {
				n, err = float64(monthNamed(cell)), nil
			}
			counts[p], ok = n, err == nil && 0 <= n && n < 1e7
		}
		if !ok {
			return s, counts, column
		}
	}
	if c[monthPart] >= 0 {
		s.year, s.month, s.day, s.hasDate = int(counts[yearPart]), int(counts[monthPart]), int(counts[dayPart]), true
	}
	return s, counts, -1
}

// addCounts turns hours, periods and minutes into times of day. Hours and periods count from 0 or from 1, as the data show.
func (c *clock) addCounts(stamps []stamp, counts [][parts]float64) {
	bounds := func(p part) (least, most float64) {
		least = counts[0][p]
		for i := range counts {
			least, most = min(least, counts[i][p]), max(most, counts[i][p])
		}
		return least, most
	}
	add := func(p part, base float64, unit events.Time) {
		for i := range stamps {
			stamps[i].clock += events.Time((counts[i][p]-base)*unit.Hours()*3600+0.5) * (events.Hour / 3600)
		}
	}
	if c[hourPart] >= 0 {
		base := 0.0
		if least, most := bounds(hourPart); least == 1 || least > 1 && most == 24 {
			base = 1
		}
		for i := range stamps {
			stamps[i].hourFromOne = base == 1
		}
		add(hourPart, base, events.Hour)
		add(minutePart, 0, events.Hour/60)
	}
	if c[periodPart] >= 0 {
		least, most := bounds(periodPart)
		base := min(least, 1)
		switch {
		case c[hourPart] < 0:
			add(periodPart, base, day/events.Time(periodsPerDay(stamps, counts, base)))
		case most-base < 12: // they divide the hour; more would be a second count of the same day
			add(periodPart, base, events.Hour/events.Time(most-base+1))
		}
	}
	if c[monthPart] >= 0 && c[yearPart] < 0 {
		year := 2001
		if slices.ContainsFunc(stamps, func(s stamp) bool { return s.month == 2 && s.day == 29 }) {
			year = 2000
		}
		for i := range stamps {
			stamps[i].year = year
		}
	}
}

// periodsPerDay is the number that most days have. The last day may be cut short, and on a single day they are hours if they can be.
func periodsPerDay(stamps []stamp, counts [][parts]float64, base float64) int {
	ofDay, days := map[[3]int]int{}, map[int]int{}
	for i, s := range stamps {
		date := [3]int{s.year, s.month, s.day}
		ofDay[date] = max(ofDay[date], int(counts[i][periodPart]-base)+1)
	}
	for _, n := range ofDay {
		days[n]++
	}
	n := slices.MaxFunc(slices.Collect(maps.Keys(days)), func(a, b int) int { return cmp.Or(days[a]-days[b], a-b) })
	switch {
	case len(ofDay) == 1 && n <= 25, n == 23, n == 25:
		return 24
	case n == 46, n == 50:
		return 48
	}
	return n
}
