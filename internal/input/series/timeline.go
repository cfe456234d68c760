package series

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/sim/events"
)

// timeline is the times of a table's rows, found to be evenly spaced.
type timeline struct {
	// order lists the rows by time. walls and offsets are by row, and walls mark the start of each step.
	order          []int32
	walls, offsets []events.Time
	// step is 0 for a single row, and a day if each row is a calendar month.
	step             events.Time
	monthly, inOrder bool
	hasDate, zoned   bool
	// twin is the other reading of dates that may have the day or the month first.
	twin     *timeline
	warnings []diag.Problem
	marking
	// reshifted and years are made when first asked for, and kept so that their arrangements are shared.
	reshifted map[events.Time]*timeline
	years     []*timeline

	lines  []int32
	header *table.Table
	column int
}

// readTimeline tries dates with the day first and with the month first, and keeps those readings that are evenly spaced.
func readTimeline(t, header *table.Table, c clock, lines []int32) (*timeline, error) {
	stamps, err := c.read(t)
	if err != nil {
		return nil, err
	}
	var sound []*timeline
	var complaint *timeline // of the readings that fail, the one that spans least time
	for _, monthFirst := range []bool{false, true} {
		if monthFirst && !slices.ContainsFunc(stamps, func(s stamp) bool { return s.swappable && s.day != s.month }) {
			break
		}
		l := &timeline{lines: lines, header: header, column: c.firstColumn(), hasDate: stamps[0].hasDate, reshifted: map[events.Time]*timeline{}}
		if problem := l.place(stamps, monthFirst); problem != nil {
			err = cmp.Or(err, problem)
		} else if problem = l.arrange(); problem == nil {
			l.readMarking(t, stamps, c)
			sound = append(sound, l)
		} else if complaint == nil || l.extent() < complaint.extent() {
			complaint, err = l, problem
		}
	}
	if len(sound) == 0 {
		return nil, err
	}
	if len(sound) == 2 {
		sound[0].twin = sound[1]
	}
	return sound[0], nil
}

func (l *timeline) pos(row int32) diag.Pos { return l.header.Pos(l.lines[row], l.column) }
func (l *timeline) extent() events.Time    { return slices.Max(l.walls) - slices.Min(l.walls) }

func (l *timeline) show(wall events.Time) string {
	if !l.hasDate {
		return "the time " + FormatSpan(wall)
	}
	return FormatDate(dateOf(wall))
}

func (l *timeline) place(stamps []stamp, monthFirst bool) error {
	l.walls, l.zoned = make([]events.Time, len(stamps)), stamps[0].hasOffset
	for i, s := range stamps {
		var exists bool
		l.walls[i], exists = s.wall(monthFirst)
		if !exists {
			return diag.Errorf(l.pos(int32(i)), "there is no such date; correct it")
		}
		if s.hasOffset != l.zoned {
			return diag.Errorf(l.pos(int32(i)), "some times have an offset from UTC and some do not; write them all alike")
		}
		if l.zoned {
			l.offsets = append(l.offsets, s.offset)
		}
	}
	if !l.hasDate && slices.Max(l.walls) <= day && len(slices.Compact(slices.Sorted(slices.Values(l.walls)))) < len(l.walls) {
		days := events.Time(0) // times of day that come round again
		for i := 1; i < len(stamps); i++ {
			if stamps[i].clock < stamps[i-1].clock {
				days += day
			}
			l.walls[i] += days
		}
	}
	return nil
}

// arrange sorts the rows, finds the step, and refuses a gap or a repeated time.
func (l *timeline) arrange() error {
	instants := l.walls
	if l.zoned {
		instants = slices.Clone(l.walls)
		for i := range instants {
			instants[i] -= l.offsets[i]
		}
	}
	l.sort(instants)
	if l.step > events.Hour { // days and months follow the wall clock, whatever its offset
		l.monthly = l.hasDate && l.isMonthly()
		if l.monthly {
			l.step = day
			return l.checkMonths()
		}
		l.sort(l.walls)
		if l.checkSteps(l.walls) == nil {
			return nil
		}
		l.sort(instants)
	}
	return l.checkSteps(instants)
}

func (l *timeline) sort(times []events.Time) {
	l.order = make([]int32, len(times))
	for i := range l.order {
		l.order[i] = int32(i)
	}
	l.inOrder = slices.IsSorted(times)
	if !l.inOrder {
		if times[0] > times[len(times)-1] { // so that a doubled hour comes out in the right order
			slices.Reverse(l.order)
		}
		slices.SortStableFunc(l.order, func(a, b int32) int { return cmp.Compare(times[a], times[b]) })
	}
	seen := map[events.Time]int{}
	for i := 1; i < len(times); i++ {
		if gap := times[l.order[i]] - times[l.order[i-1]]; gap > 0 {
			seen[gap]++
		}
	}
	if len(seen) > 0 {
		l.step = slices.MaxFunc(slices.Collect(maps.Keys(seen)), func(a, b events.Time) int { return cmp.Or(seen[a]-seen[b], cmp.Compare(b, a)) })
	}
}

// isMonthly reports rows about a month apart that all fall on the first of a month, or all on the last.
func (l *timeline) isMonthly() bool {
	all := func(shift events.Time) bool {
		return !slices.ContainsFunc(l.walls, func(wall events.Time) bool { return dateOf(wall+shift).Day() != 1 })
	}
	return 27*day < l.step && l.step < 32*day && (all(0) || all(day))
}

func (l *timeline) checkMonths() error {
	for i, row := range l.order {
		year, month, date := dateOf(l.walls[row]).Date()
		l.spans = l.spans || date > 1 // the last day names its month
		l.walls[row] = wallOf(time.Date(year, month, 1, 0, 0, 0, 0, time.UTC))
		if i > 0 && dateOf(l.walls[l.order[i-1]]).AddDate(0, 1, 0) != dateOf(l.walls[row]) {
			return diag.Errorf(l.pos(row), "%s is not the month after %s; give each month once", l.show(l.walls[row]), l.show(l.walls[l.order[i-1]]))
		}
	}
	return nil
}

// change is an hour missing or doubled, between two rows, that may be a change of clocks.
type change struct {
	before, row int32
	doubled     bool
}

func (l *timeline) checkSteps(times []events.Time) error {
	var changes []change
	for i := 1; i < len(l.order); i++ {
		before, row := l.order[i-1], l.order[i]
		switch gap := times[row] - times[before]; {
		case gap == l.step && gap > 0:
		case gap == l.step+events.Hour && l.clocksMayChange(times[before]+l.step):
			changes = append(changes, change{before, row, false})
		case gap == 0 && l.clocksMayChange(times[row]) && l.untangleHour(i-1):
			changes = append(changes, change{before, row, true})
			i += 2*int(events.Hour/l.step) - 2
		default:
			return l.uneven(before, row, gap)
		}
	}
	return l.checkChanges(changes)
}

func (l *timeline) uneven(before, row int32, gap events.Time) error {
	if gap == 0 {
		return diag.Errorf(l.pos(row), "%s is repeated, from row %d; keep one row for each time", l.show(l.walls[row]), l.lines[before])
	}
	remedy := "fill the gap"
	if gap%l.step != 0 {
		remedy = "space the rows evenly"
	}
	return diag.Errorf(l.pos(row), "%s comes %s after %s, but the rows are otherwise %s apart; %s",
		l.show(l.walls[row]), FormatSpan(gap), l.show(l.walls[before]), FormatSpan(l.step), remedy)
}
