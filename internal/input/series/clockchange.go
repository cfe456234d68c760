package series

import (
	"slices"
	"time"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/sim/events"
)

// Neither summer time nor winter time is shorter or longer than this, in either hemisphere.
const shortestSeason, longestSeason = 100 * day, 260 * day

// clocksMayChange reports a night in the months when some country changes its clocks, among times that have no offsets to show it.
func (l *timeline) clocksMayChange(wall events.Time) bool {
	if !l.hasDate || l.zoned || l.step == 0 || events.Hour%l.step != 0 {
		return false
	}
	date := dateOf(wall)
	return (date.Hour() <= 3 || date.Hour() == 23) &&
		slices.Contains([]time.Month{time.March, time.April, time.September, time.October, time.November}, date.Month())
}

// untangleHour takes an hour whose every time comes twice, from a place in the order, and puts its first pass before its second.
func (l *timeline) untangleHour(from int) bool {
	n := int(events.Hour / l.step)
	if from+2*n > len(l.order) {
		return false
	}
	pairs, passes := l.order[from:from+2*n], make([]int32, 2*n)
	for k, row := range pairs {
		if l.walls[row] != l.walls[pairs[0]]+events.Time(k/2)*l.step {
			return false
		}
		passes[k%2*n+k/2] = row
	}
	copy(pairs, passes)
	l.inOrder = slices.IsSorted(l.order)
	return true
}

// checkChanges wants the clocks to go forward and back in turn, a season apart, for as long as the rows last.
// One change alone must fall on a Sunday, and is remarked on.
func (l *timeline) checkChanges(changes []change) error {
	first, last := l.walls[l.order[0]], l.walls[l.order[len(l.order)-1]]
	for i, c := range changes {
		at := l.walls[c.row]
		sound := len(changes) > 1 || dateOf(at).Weekday() == time.Sunday
		if i == 0 {
			sound = sound && at-first < longestSeason
		} else {
			season := at - l.walls[changes[i-1].row]
			sound = c.doubled != changes[i-1].doubled && shortestSeason < season && season < longestSeason
		}
		if !sound || i == len(changes)-1 && last-at >= longestSeason {
			return l.uneven(c.before, c.row, at-l.walls[c.before])
		}
	}
	if len(changes) == 1 {
		what := map[bool]string{false: "the hour missing before ", true: "the hour doubled at "}[changes[0].doubled]
		l.warnings = append(l.warnings, diag.Problem{Pos: l.pos(changes[0].row),
			Message: what + l.show(l.walls[changes[0].row]) + " is taken for a change of clocks; if it is not, correct the rows"})
	}
	return nil
}
