package diag

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// rowKind is shared by the problems that one check finds in one column of a table.
type rowKind struct {
	table  *Source
	place  Pos // less its line, if it lies in the table
	format string
}

// rowProblem is a problem with one row of a table.
type rowProblem struct {
	Problem
	line int32
	// fault is the message less the name of the row.
	fault string
}

// rowProblems are those of one kind. Past mostPerKind they are only counted.
type rowProblems struct {
	listed   []rowProblem
	unlisted int
}

const (
	mostPerKind = 50
	// mostApart is how many problems that differ only in a name are shown one by one.
	mostApart = 10
)

var (
	number       = regexp.MustCompile(`-?\b\d+([.,]\d+)*`)
	quotedOrHint = regexp.MustCompile(`"(\\.|[^"\\])*"|; .*`)
)

// fold returns one problem for each mistake, which names the other rows that have it.
func (k *rowProblems) fold() (folded []*Problem) {
	sameBut := func(varying ...*regexp.Regexp) func(rowProblem) string {
		return func(p rowProblem) string {
			for _, pattern := range varying {
				p.fault = pattern.ReplaceAllString(p.fault, "")
			}
			return p.fault
		}
	}
	var mistakes [][]rowProblem
	for _, alike := range groupBy(k.listed, sameBut(quotedOrHint, number)) {
		if apart := groupBy(alike, sameBut(number)); len(apart) <= mostApart {
			mistakes = append(mistakes, apart...)
		} else {
			mistakes = append(mistakes, alike)
		}
	}
	slices.SortStableFunc(mistakes, func(a, b []rowProblem) int { return len(b) - len(a) })
	for i, rows := range mistakes {
		p, unlisted := rows[0].Problem, 0
		if i == 0 {
			unlisted = k.unlisted
		}
		p.Message += otherRows(rows[1:], unlisted)
		folded = append(folded, &p)
	}
	return folded
}

func groupBy(problems []rowProblem, keyOf func(rowProblem) string) (groups [][]rowProblem) {
	places := map[string]int{}
	for _, p := range problems {
		key := keyOf(p)
		if _, seen := places[key]; !seen {
			places[key], groups = len(groups), append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], p)
	}
	return groups
}

func otherRows(rows []rowProblem, unlisted int) string {
	const mostNamed = 5
	total := len(rows) + unlisted
	if total == 0 {
		return ""
	}
	var lines []string
	for _, p := range rows[:min(len(rows), mostNamed)] {
		lines = append(lines, strconv.Itoa(int(p.line)))
	}
	if total > len(lines) {
		lines = append(lines, "...")
	}
	noun := "rows"
	if total == 1 {
		noun = "row"
	}
	return fmt.Sprintf(" (and %d more like it, in %s %s)", total, noun, strings.Join(lines, ", "))
}
