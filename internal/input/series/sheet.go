// Package series reads columns of numbers, and the times beside them, as evenly spaced steps.
package series

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// Totals matches the name of a row of totals or statistics.
var Totals = regexp.MustCompile(`(?i)^((grand |sub)?(total|sum)s?|average|avg|mean|max|maximum|min|minimum):?$`)

// Sheet is a table reduced to its numbers and times. What is wrong with a column is kept until the column is asked for.
// It is not safe for concurrent use.
type Sheet struct {
	// Header is the table less its rows.
	Header  *table.Table
	columns []column
	lines   []int32
	// times and timesErr are both nil if the table has no times.
	times    *timeline
	timesErr error
	// emptyLine is the first row that follows an empty line, or -1.
	emptyLine int
	arranged  map[arrangement][]float64
}

type column struct {
	// values are in the order of the file, down to the last cell that is filled.
	values []float64
	peak   float64
	isData bool
	err    error
}

// IsHeading reports a cell that is a word, and so neither a number, a time nor a way to say that there is none.
func IsHeading(cell string) bool {
	if _, err := strconv.ParseFloat(cell, 64); err == nil || !strings.ContainsFunc(cell, unicode.IsLetter) {
		return false
	}
	_, isTime := parseStamp(cell)
	return !isTime && !slices.Contains([]string{"na", "n/a", "null"}, strings.ToLower(cell))
}

// Read takes the numbers and the times from a table, whose cells it may change. The decimal mark is 0 if it is not known.
func Read(t *table.Table, mark table.Mark) *Sheet {
	s := &Sheet{
		Header:  &table.Table{Source: t.Source, HeaderLine: t.HeaderLine, Warnings: t.Warnings},
		columns: make([]column, len(t.Source.Columns)), emptyLine: -1, arranged: map[arrangement][]float64{},
	}
	units := takeUnits(t)
	s.lines = make([]int32, len(t.Rows))
	for i, row := range t.Rows {
		s.lines[i] = row.Line
		if s.emptyLine < 0 && (i > 0 && row.Line > s.lines[i-1]+1 || i == 0 && len(s.columns) == 1 && units == nil && t.HeaderLine > 0 && row.Line > t.HeaderLine+1) {
			s.emptyLine = i
		}
	}
	c, timed := findClock(t)
	if timed {
		s.times, s.timesErr = readTimeline(t, s.Header, c, s.lines)
	}
	plain, shown := readPlain(t, mark)
	for i, heading := range t.Source.Columns {
		percent := isPercent(heading) || units != nil && isPercent(units[i])
		own := &s.columns[i]
		own.values = plain[i]
		if own.values == nil || percent {
			own.values, own.err = readColumn(t, i, percent, mark, shown)
		}
		own.check(t, i)
		key, _ := table.SplitHeading(heading)
		_, isPart := partNamed[key]
		own.isData = own.isData && !isPart && !slices.Contains(c[:], i) && key != "" && !strings.HasPrefix(key, "unnamed:") && !strings.HasPrefix(key, "index_level_")
	}
	return s
}

func isPercent(heading string) bool { return strings.HasSuffix(strings.TrimRight(heading, ")] "), "%") }

// takeUnits removes and returns a row of units just below the header.
func takeUnits(t *table.Table) []string {
	if len(t.Rows) < 2 || len(t.Source.Columns) < 2 {
		return nil
	}
	units := t.Rows[0].Cells
	isValue := func(cell string) bool {
		return cell != "" && cell != "-" && !isPercent(cell) && !IsHeading(cell) || startsWithDigit(cell)
	}
	if slices.ContainsFunc(units, isValue) || !slices.ContainsFunc(units[1:], func(cell string) bool { return IsHeading(cell) || isPercent(cell) }) {
		return nil
	}
	t.Rows = t.Rows[1:]
	return units
}

func (c *column) check(t *table.Table, index int) {
	numbers := 0
	for _, row := range t.Rows[:min(len(t.Rows), 1000)] {
		if _, err := quantity.Number(strings.TrimPrefix(row.Cells[index], "-")); err == nil {
			numbers++
			break
		}
	}
	// A column that is not text is data even if it is faulty or empty, so that a row which takes it hears of that.
	c.isData = numbers > 0 || c.err == nil || !slices.ContainsFunc(t.Rows, func(row table.Row) bool { return IsHeading(row.Cells[index]) || IsDate(row.Cells[index]) })
	last := len(c.values) - 1
	switch {
	case last >= 0 && Totals.MatchString(t.Rows[last].Cells[0]):
		c.err = diag.Errorf(t.Pos(t.Rows[last].Line, -1), "this looks like a row of totals or statistics, not a step; remove it")
	case c.err != nil:
		c.values = nil
	case last < 0:
		c.err = diag.Errorf(t.Pos(t.HeaderLine, index), "the column has no values; give at least one")
	default:
		c.peak = slices.Max(c.values)
		if c.peak > 1e100 {
			c.err = diag.Errorf(t.Pos(t.HeaderLine, index), "a value is past the limit of 1e100; change the unit")
		}
	}
}

// IsData reports whether a column has a heading and numbers, and is no part of the times.
func (s *Sheet) IsData(column int) bool { return s.columns[column].isData }
