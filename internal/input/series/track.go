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
	Step, Horizon events.Time
	// Start is the wall clock at time 0, or zero.
	Start time.Time
}

// Track is a column as steps from time 0.
type Track struct {
	// Values are shared with every other track of the same rows, and must not be changed.
	Values []float64
	Step   events.Time
	// Peak is the greatest value in the column, and Cycle the time that the whole of it covers.
	Peak  float64
	Cycle events.Time
	// Start is the date of the first value, or zero. Offset is its offset from UTC, if Zoned.
	Start    time.Time
	Offset   events.Time
	Zoned    bool
	Warnings []diag.Problem
}

// arrangement is a column in the order of a timeline, beginning at one of its steps.
type arrangement struct {
	times         *timeline
	column, first int
}

// Track returns a column's values, and warns of what looks wrong in them.
func (s *Sheet) Track(index int, want Request) (Track, error) {
	c := &s.columns[index]
	if c.err != nil {
		return Track{}, c.err
	}
	t := Track{Values: c.values, Step: want.Step, Peak: c.peak, Warnings: slices.Clip(s.Header.Warnings)}
	if want.Step > 0 {
		t.Cycle = min(events.Longest/want.Step, events.Time(len(c.values))) * want.Step
		s.compareTimes(&t, want)
		return t, nil
	}
	l, err := s.chooseTimes(index, want)
	if err != nil {
		return t, err
	}
	t.Step, t.Warnings = l.step, append(t.Warnings, l.warnings...)
	t.Values = s.arrange(arrangement{l, index, 0})
	t.Cycle = events.Time(len(t.Values)) * l.step
	first := 0
	if l.hasDate && !want.Start.IsZero() {
		if first, err = l.align(&t, want.Start); err != nil {
			return t, err
		}
		// A local midnight that was stored as UTC, as Parquet does, is some hours off.
		if row := l.order[0]; l.zoned && l.offsets[row] == 0 && first > 0 && l.walls[row]%day != 0 {
			t.warnf(l.pos(row), "the times are in UTC and begin at %s, and start_date is read as UTC too; if it is a local time, write the times as local ones", l.show(l.walls[row]))
		}
	}
	t.date(l, first)
	if events.Time(len(t.Values)-first)*l.step >= want.Horizon {
		t.Values = t.Values[first:]
	} else {
		t.Values = s.arrange(arrangement{l, index, first})
	}
	return t, nil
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

func (l *timeline) wallAt(step int) events.Time {
	if l.monthly {
		return l.walls[l.order[0]] + events.Time(step)*day
	}
	return l.walls[l.order[step]]
}

// chooseTimes returns the one timeline that fits a column.
func (s *Sheet) chooseTimes(index int, want Request) (*timeline, error) {
	l, values := s.times, s.columns[index].values
	var problem *diag.Problem
	switch {
	case errors.As(s.timesErr, &problem):
		return nil, diag.Errorf(problem.Pos, "%s, or give `step` to count the rows as they stand", problem.Message)
	case l == nil:
		return nil, diag.Usage("step is missing, and %s has no column of dates or times to give it; add one such as `step: 1h`", s.Header.Source.File)
	case len(values) < len(l.walls):
		return nil, diag.Errorf(s.Header.Pos(s.lines[len(values)], index), "the value is missing; fill it in, with 0 if that is meant")
	case len(values) > len(l.walls):
		return nil, diag.Errorf(l.pos(int32(len(l.walls))), "the row has a value but no time; add the time, or remove the row")
	case l.step == 0:
		return nil, diag.Errorf(l.pos(0), "one row cannot show how long a step is; add one such as `step: 1h`")
	case l.twin == nil:
		return l, nil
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

// arrange returns a column's own values where they are already in the order wanted, and else a copy that is made once.
func (s *Sheet) arrange(a arrangement) []float64 {
	l, values := a.times, s.columns[a.column].values
	if l.inOrder && !l.monthly && a.first == 0 {
		return values
	}
	if s.arranged[a] == nil {
		steps := make([]float64, 0, len(values))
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

// align returns the step at which time 0 falls: that of its date, or else of the same time
// of another year, or else of the same time of the day or the week if the rows cover just that.
func (l *timeline) align(t *Track, start time.Time) (int, error) {
	first, steps := l.wallAt(0), len(t.Values)
	find := func(wall events.Time) int {
		for step := range steps {
			if l.wallAt(step) == wall {
				return step
			}
		}
		return -1
	}
	if step := find(wallOf(start)); step >= 0 {
		return step, nil
	}
	if l.step <= events.Hour && SameTimeOfYear(dateOf(first-l.step), start) {
		t.warnf(l.pos(l.order[0]), "the first time, %s, is one step after start_date, so each time is taken for the end of its step", l.show(first))
		return 0, nil
	}
	if inside := first <= wallOf(start) && wallOf(start) < first+t.Cycle; !inside {
		for year := range 2 {
			if date := start.AddDate(dateOf(first).Year()+year-start.Year(), 0, 0); SameTimeOfYear(date, start) && find(wallOf(date)) >= 0 {
				return find(wallOf(date)), nil
			}
		}
	}
	if phase := ((wallOf(start)-first)%t.Cycle + t.Cycle) % t.Cycle; (t.Cycle == day || t.Cycle == 7*day) && phase%l.step == 0 {
		return int(phase / l.step), nil
	}
	return 0, diag.Errorf(l.pos(l.order[0]), "the times run from %s to %s, and none is start_date, %s, in that year or another; "+
		"change start_date, or give `step` to count the first row as time 0", l.show(first), l.show(l.wallAt(steps-1)), FormatDate(start))
}

// compareTimes warns of times that disagree with rows which count as they stand.
func (s *Sheet) compareTimes(t *Track, want Request) {
	const remedy = "leave out `step` to follow the times"
	fits := func(l *timeline) bool {
		return l.step == 0 || l.step == want.Step && !l.monthly || l.monthly && 28*day <= want.Step && want.Step <= 31*day
	}
	l := s.times
	if l != nil && l.twin != nil && fits(l.twin) && (!fits(l) || l.twin.wallAt(0) == wallOf(want.Start)) {
		l = l.twin
	}
	var problem *diag.Problem
	switch {
	case errors.As(s.timesErr, &problem):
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
		return // even times show that an empty line hides no step
	}
	if 0 <= s.emptyLine && s.emptyLine < len(t.Values) {
		t.warnf(s.Header.Pos(s.lines[s.emptyLine]-1, -1), "the empty line is skipped, so every value below it comes a step earlier; write 0 if that is meant, or remove the line")
	}
}
