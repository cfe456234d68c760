// Package diag collects problems with a user's input, each with its place and a remedy.
package diag

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Source is a file, a sheet of a workbook, or a command-line option.
type Source struct {
	File, Sheet string
	// Columns are a table's headings.
	Columns []string
}

// Pos is a place in a source. Line and Column count from 1, and are 0 when unknown.
// Column is a table's column, and is not used for other text.
type Pos struct {
	*Source
	Line, Column int32
}

// At returns a place in a plain file.
func At(file string, line int) Pos { return Pos{Source: &Source{File: file}, Line: int32(line)} }

func (p Pos) String() string {
	if p.Source == nil {
		return ""
	}
	text := p.File
	if p.Sheet != "" {
		text += fmt.Sprintf(", sheet %q", p.Sheet)
	}
	switch {
	case p.Line > 0 && p.Sheet != "":
		text += fmt.Sprintf(", row %d", p.Line)
	case p.Line > 0:
		text += fmt.Sprintf(":%d", p.Line)
	}
	if p.Column > 0 && int(p.Column) <= len(p.Columns) {
		text += fmt.Sprintf(", column %d (%s)", p.Column, p.Columns[p.Column-1])
	}
	return text
}

// Problem is one error or warning. Any error that wraps one means bad input.
type Problem struct {
	Pos     Pos
	Message string
}

func (p *Problem) Error() string {
	if place := p.Pos.String(); place != "" {
		return Printable(place + ": " + p.Message)
	}
	return Printable(p.Message)
}

// Errorf returns a Problem at pos, which may be zero.
func Errorf(pos Pos, format string, args ...any) error {
	return &Problem{pos, fmt.Sprintf(format, args...)}
}

// Usage returns a Problem that has no place in a file.
func Usage(format string, args ...any) error { return Errorf(Pos{}, format, args...) }

// IsInput reports whether err is the fault of the user's input.
func IsInput(err error) bool {
	var p *Problem
	return errors.As(err, &p)
}

// Printable replaces control characters, so that a user's text cannot steer a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return '\uFFFD'
		}
		return r
	}, text)
}

const mostListed = 200

// List gathers problems so that all can be shown at once. The zero value is empty.
type List struct {
	problems []*Problem
	unlisted int
}

// Addf adds a problem, unless the same one is already there.
func (l *List) Addf(pos Pos, format string, args ...any) {
	if l.Full() {
		l.unlisted++
		return
	}
	p := Problem{pos, fmt.Sprintf(format, args...)}
	if !slices.ContainsFunc(l.problems, func(q *Problem) bool { return p == *q }) {
		l.problems = append(l.problems, &p)
	}
}

// Add adds every problem in err, which may be nil. One that has no place gets pos.
func (l *List) Add(pos Pos, err error) {
	var several interface{ Unwrap() []error }
	var p *Problem
	switch {
	case err == nil:
	case errors.As(err, &several):
		for _, each := range several.Unwrap() {
			l.Add(pos, each)
		}
	case errors.As(err, &p) && p.Pos.Source != nil:
		l.Addf(p.Pos, "%s", p.Message)
	default:
		l.Addf(pos, "%v", err)
	}
}

// Full reports that further problems will only be counted, so costly suggestions can be skipped.
func (l *List) Full() bool { return len(l.problems) >= mostListed }

// Len returns the number of problems.
func (l *List) Len() int { return len(l.problems) + l.unlisted }

// Err returns the problems as one error, a line each and in order within each file, or nil.
func (l *List) Err() error {
	rank := map[*Source]int{}
	for _, p := range l.problems {
		if _, seen := rank[p.Pos.Source]; !seen {
			rank[p.Pos.Source] = len(rank)
		}
	}
	slices.SortStableFunc(l.problems, func(a, b *Problem) int {
		return cmp.Or(rank[a.Pos.Source]-rank[b.Pos.Source], cmp.Compare(a.Pos.Line, b.Pos.Line))
	})
	var all []error
	for _, p := range l.problems {
		all = append(all, p)
	}
	if l.unlisted > 0 {
		all = append(all, Usage("and %d more", l.unlisted))
	}
	return errors.Join(all...)
}

// Lines returns the problems as text.
func (l *List) Lines() []string {
	if err := l.Err(); err != nil {
		return strings.Split(err.Error(), "\n")
	}
	return nil
}
