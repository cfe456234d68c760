package series

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/sim/events"
)

// Request is what a study says about time.
type Request struct {
	// Step is 0 to take it from the times. If it is given, the rows count as they stand.
	Step events.Time
	// Horizon is 0 if there is none.
	Horizon, Warmup events.Time
	Stamps          Stamps
	// Start is the wall clock at time 0, or zero.
	Start time.Time
}

// Track is a column as steps from time 0.
type Track struct {
	// Values hold whole cycles. They are shared with every other track of the same rows, and must not be changed.
	Values []float64
	Step   events.Time
	// Peak is the greatest value in the column, and Cycle the time that the whole of it covers.
	Peak  float64
	Cycle events.Time
	// Start is the date of the first value, or zero. Offset is its offset from UTC, if Zoned.
	Start  time.Time
	Offset events.Time
	Zoned  bool
	// FollowsCalendar is true if Values are whole years of the study's calendar, made from a table of one.
	FollowsCalendar bool
	Warnings        []diag.Problem
}

// arrangement is a column in the order of a timeline, beginning at one of its steps.
type arrangement struct {
	times         *timeline
	column, first int
	// These are zero unless it is laid out over some years of a calendar.
	startYear, years int
	onLeapDay        bool
}

// Track returns a column's values, and warns of what looks wrong in them.
func (s *Sheet) Track(index int, want Request) (Track, error) {
	c := &s.columns[index]
	if c.err != nil {
		return Track{}, c.err
	}
	t := Track{Values: c.values, Step: want.Step, Peak: c.peak, Warnings: slices.Clip(s.Header.Warnings)}
	if s.times == nil && s.timesErr == nil && want.Stamps != AsShown {
		return t, diag.Usage("stamps has no effect, since %s has no column of dates or times; remove it", s.Header.Source.File)
	}
	if want.Step > 0 {
		t.Cycle = min(events.Longest/want.Step, events.Time(len(c.values))) * want.Step
		s.compareTimes(&t, want)
		return t, nil
	}
	l, err := s.chooseTimes(index, want)
	if err == nil && l.marksEndsUnsaid(want) {
		l, err = l.takeForEnds(&t)
	}
	if err == nil {
		err = s.follow(&t, index, l, want)
	}
	return t, err
}

// follow fills a track with a column's values by their times.
func (s *Sheet) follow(t *Track, index int, l *timeline, want Request) error {
	t.Step, t.Cycle, t.Warnings = l.step, events.Time(l.steps())*l.step, append(t.Warnings, l.warnings...)
	a, onCalendar := arrangement{times: l, column: index}, l.hasDate && !want.Start.IsZero()
	if onCalendar {
		var err error
		a.first, err = l.align(want.Start)
		if err != nil {
			return err
		}
		// A local midnight that was stored as UTC, as Parquet does, is some hours off.
		if row := l.order[0]; l.zoned && l.offsets[row] == 0 && a.first > 0 && l.walls[row]%day != 0 {
			t.warnf(l.pos(row), "the times are in UTC and begin at %s, and start_date is read as UTC too; if it is a local time, write the times as local ones", l.show(l.walls[row]))
		}
	}
	t.date(l, a.first)
	if onCalendar && l.canFollowCalendar() {
		s.followCalendar(t, a, want)
		return nil
	}
	t.Values = s.arrange(a)
	if l.hasDate {
		t.checkCover(l, a.first, want)
	}
	return nil
}

func (t *Track) warnf(pos diag.Pos, format string, args ...any) {
	t.Warnings = append(t.Warnings, diag.Problem{Pos: pos, Message: fmt.Sprintf(format, args...)})
}

func (t *Track) date(l *timeline, step int) {
	if l.hasDate {
		t.Start = dateOf(l.wallAt(step))
	}
	t.Zoned = l.zoned && !l.monthly
	if t.Zoned {
		t.Offset = l.offsets[l.order[step]]
	}
}

// steps returns how many steps the rows cover.
func (l *timeline) steps() int {
	if !l.monthly {
		return len(l.order)
	}
	return int((wallOf(dateOf(l.wallAt(0)).AddDate(0, len(l.order), 0)) - l.wallAt(0)) / day)
}

func (l *timeline) wallAt(step int) events.Time {
	if l.monthly {
		return l.walls[l.order[0]] + events.Time(step)*day
	}
	return l.walls[l.order[step]]
}

// chooseTimes returns the one timeline that fits a column.
func (s *Sheet) chooseTimes(index int, want Request) (*timeline, error) {
	var problem *diag.Problem
	switch {
	case errors.As(s.timesErr, &problem):
		return nil, diag.Errorf(problem.Pos, "%s, or give `step` to count the rows as they stand", problem.Message)
	case s.times == nil:
		return nil, diag.Usage("step is missing, and %s has no column of dates or times to give it; add one such as `step: 1h`", s.Header.Source.File)
	}
	if err := s.checkLength(index, s.times); err != nil {
		return nil, err
	}
	l, err := s.times.marked(want.Stamps)
	if err != nil || l.twin == nil {
		return l, err
	}
	switch start := wallOf(want.Start); {
	case l.step == l.twin.step && l.monthly == l.twin.monthly && want.Start.IsZero():
		return l, nil
	case l.wallAt(0) == start && l.twin.wallAt(0) != start:
		return l, nil
	case l.wallAt(0) != start && l.twin.wallAt(0) == start:
		return l.twin, nil
	}
	return nil, diag.Errorf(l.pos(0), "the dates could have the day or the month first, and none shows which; write them as 2020-01-31, or give `step`")
}

// checkLength wants a value for each time, and enough of them to show a step.
func (s *Sheet) checkLength(index int, l *timeline) error {
	switch values := s.columns[index].values; {
	case len(values) < len(l.walls):
		return diag.Errorf(s.Header.Pos(s.lines[len(values)], index), "the value is missing; fill it in, with 0 if that is meant")
	case len(values) > len(l.walls):
		return diag.Errorf(l.pos(int32(len(l.walls))), "the row has a value but no time; add the time, or remove the row")
	case l.step == 0:
		return diag.Errorf(l.pos(0), "one row cannot show how long a step is; add one such as `step: 1h`")
	}
	return nil
}

// arrange returns a column's own values where they are already in the order wanted, and else a copy that is made once.
func (s *Sheet) arrange(a arrangement) []float64 {
	l, values := a.times, s.columns[a.column].values
	if l.inOrder && !l.monthly && a.first == 0 {
		return slices.Clip(values[l.order[0]:][:len(l.order)])
	}
	if s.arranged[a] == nil {
		steps := make([]float64, 0, l.steps())
		for _, row := range l.order {
			repeats := 1
			if l.monthly {
				repeats = dateOf(l.walls[row]).AddDate(0, 1, -1).Day()
			}
			for range repeats {
				steps = append(steps, values[row])
			}
		}
		if a.first > 0 {
			steps = slices.Concat(steps[a.first:], steps[:a.first])
		}
		s.arranged[a] = steps
	}
	return s.arranged[a]
}

// SameTimeOfYear reports whether two dates differ at most in their years.
func SameTimeOfYear(a, b time.Time) bool {
	const layout = "01-02 15:04:05"
	return a.Format(layout) == b.Format(layout)
}

// stepAt returns the first step that begins at a time, or -1.
func (l *timeline) stepAt(wall events.Time) int {
	for step := range l.steps() {
		if l.wallAt(step) == wall {
			return step
		}
	}
	return -1
}

// align returns the step at which time 0 falls: that of its date, or else of the same time
// of another year, or else of the same time of the day or the week if the rows cover just that.
func (l *timeline) align(start time.Time) (int, error) {
	first, steps := l.wallAt(0), l.steps()
	cycle := events.Time(steps) * l.step
	if step := l.stepAt(wallOf(start)); step >= 0 {
		return step, nil
	}
	if inside := first <= wallOf(start) && wallOf(start) < first+cycle; !inside {
		like := start
		if isLeapDay(start) && cycle == commonYear && l.canFollowCalendar() {
			like = start.AddDate(0, 0, -1)
		}
		for year := range 2 {
			if date := like.AddDate(dateOf(first).Year()+year-like.Year(), 0, 0); SameTimeOfYear(date, like) && l.stepAt(wallOf(date)) >= 0 {
				return l.stepAt(wallOf(date)), nil
			}
		}
	}
	if phase := ((wallOf(start)-first)%cycle + cycle) % cycle; (cycle == day || cycle == week) && phase%l.step == 0 {
		return int(phase / l.step), nil
	}
	return 0, diag.Errorf(l.pos(l.order[0]), "the times run from %s to %s, and none is start_date, %s, in that year or another; "+
		"change start_date, or give `step` to count the first row as time 0", l.show(first), l.show(l.wallAt(steps-1)), FormatDate(start))
}

// hasStep reports whether the times agree with a step that the study gives.
func (l *timeline) hasStep(step events.Time) bool {
	return l.step == 0 || l.step == step && !l.monthly || l.monthly && 28*day <= step && step <= 31*day
}

// compareTimes warns of times that disagree with rows which count as they stand.
func (s *Sheet) compareTimes(t *Track, want Request) {
	const remedy = "leave out `step` to follow the times"
	fits := func(l *timeline) bool { return l.hasStep(want.Step) }
	l, err := s.times, s.timesErr
	if l != nil {
		l, err = l.marked(want.Stamps)
	}
	if l != nil && l.twin != nil && fits(l.twin) && (!fits(l) || l.twin.wallAt(0) == wallOf(want.Start)) {
		l = l.twin
	}
	var problem *diag.Problem
	switch {
	case errors.As(err, &problem):
		fault, _, _ := strings.Cut(problem.Message, "; ")
		t.warnf(problem.Pos, "%s; since `step` is given, each row still counts as one step, so check the times", fault)
	case l == nil:
	case !l.inOrder:
		t.warnf(l.pos(0), "the times are not in rising order, but since `step` is given the rows count as they stand; %s", remedy)
	case !fits(l):
		apart := FormatSpan(l.step)
		if l.monthly {
			apart = "a month"
		}
		t.warnf(l.pos(0), "the times are %s apart, but each row counts as the step of %s; correct it, or %s", apart, FormatSpan(want.Step), remedy)
	default:
		t.date(l, 0)
		if l.hasDate && !want.Start.IsZero() && !SameTimeOfYear(t.Start, want.Start) {
			t.warnf(l.pos(0), "the first time is %s, but since `step` is given that row counts as start_date, %s; %s", FormatDate(t.Start), FormatDate(want.Start), remedy)
		}
		if l.hasDate && l.step > 0 {
			t.checkCover(l, 0, want)
		}
		return // even times show that an empty line hides no step
	}
	if 0 <= s.emptyLine && s.emptyLine < len(t.Values) {
		t.warnf(s.Header.Pos(s.lines[s.emptyLine]-1, -1), "the empty line is skipped, so every value below it comes a step earlier; write 0 if that is meant, or remove the line")
	}
}
