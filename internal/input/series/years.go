package series

import (
	"slices"
	"time"

	"github.com/availsim/availsim/internal/base/diag"
)

// Years lists the whole calendar years in a table.
func (s *Sheet) Years(want Request) ([]int, error) {
	parts, _, err := s.split(want)
	years := make([]int, len(parts))
	for i, part := range parts {
		years[i] = dateOf(part.wallAt(0)).Year()
	}
	return years, err
}

// YearTracks returns a track of a column for each of the Years.
func (s *Sheet) YearTracks(index int, want Request) ([]Track, error) {
	if err := s.columns[index].err; err != nil {
		return nil, err
	}
	parts, warnings, err := s.split(want)
	if err != nil {
		return nil, err
	}
	if err := s.checkLength(index, s.times); err != nil {
		return nil, err
	}
	tracks := make([]Track, len(parts))
	for i, part := range parts {
		t := &tracks[i]
		t.Warnings = slices.Concat(s.Header.Warnings, warnings)
		if err := s.follow(t, index, part, want); err != nil {
			return nil, err
		}
		t.Peak = slices.Max(t.Values)
	}
	return tracks, nil
}

// split cuts the times into whole calendar years.
func (s *Sheet) split(want Request) ([]*timeline, []diag.Problem, error) {
	switch {
	case s.timesErr != nil:
		return nil, nil, s.timesErr
	case s.times == nil || !s.times.hasDate:
		return nil, nil, diag.Usage("split: year needs dates, and %s has none; add a column of them, or list one file for each year", s.Header.Source.File)
	}
	l, err := s.times.marked(want.Stamps)
	if err != nil {
		return nil, nil, err
	}
	if l.twin != nil && l.twin.monthly { // the other reading is of a few days
		l = l.twin
	}
	if want.Step > 0 && !l.hasStep(want.Step) {
		return nil, nil, diag.Errorf(l.pos(0), "split: year follows the times, which are not a step of %s apart; leave out `step`", FormatSpan(want.Step))
	}
	var notes Track
	if l.step > 0 && l.beginsLate(want) && l.wallAt(0)%day != 0 {
		l, err = l.takeForEnds(&notes)
		if err != nil {
			return nil, nil, err
		}
	}
	var whole []*timeline
	for _, part := range l.calendarYears() {
		if part.isOneYear() {
			whole = append(whole, part)
			continue
		}
		notes.warnf(part.pos(part.order[0]), "the rows of %d are not a whole year, so they are left out; complete or remove them, "+
			"or add `stamps: end` if each time is the end of its step", dateOf(part.wallAt(0)).Year())
	}
	if whole == nil {
		return nil, nil, diag.Errorf(l.pos(l.order[0]), "split: year finds no whole calendar year in the times from %s to %s; add the missing rows, or leave out `split`",
			l.show(l.wallAt(0)), l.show(l.wallAt(l.steps()-1)))
	}
	return whole, notes.Warnings, nil
}

// calendarYears returns the part of the timeline in each year, whole or not.
func (l *timeline) calendarYears() []*timeline {
	if l.years != nil {
		return l.years
	}
	for rest := l.order; len(rest) > 0; {
		next := wallOf(time.Date(dateOf(l.walls[rest[0]]).Year()+1, time.January, 1, 0, 0, 0, 0, time.UTC))
		n := slices.IndexFunc(rest, func(row int32) bool { return l.walls[row] >= next })
		if n < 0 {
			n = len(rest)
		}
		part := *l
		part.order, part.years, rest = rest[:n], nil, rest[n:]
		l.years = append(l.years, &part)
	}
	return l.years
}
