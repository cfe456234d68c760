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
	// Problems with the rows of tables are kept by kind, so that a mistake in every row can be told once.
	kinds  []*rowProblems
	byKind map[rowKind]*rowProblems
	inRows int
	// rank orders the sources as they were first met.
	rank map[*Source]int
}

// Addf adds a problem, unless the same one is already there.
func (l *List) Addf(pos Pos, format string, args ...any) { l.AddAbout(pos, nil, pos, format, args...) }

// AddAbout is Addf for a problem with a thing that is written at owner. If name is not nil, it begins the message.
// A message is formatted only if it may be shown, so costly suggestions are skipped.
func (l *List) AddAbout(owner Pos, name func() string, pos Pos, format string, args ...any) {
	kind := l.kindOf(owner, pos, format)
	switch {
	case kind == nil && l.full():
		l.unlisted++
		return
	case kind != nil && len(kind.listed) == mostPerKind:
		kind.unlisted++
		l.inRows++
		return
	}
	fault := fmt.Sprintf(format, args...)
	p := Problem{pos, fault}
	if name != nil {
		p.Message = name() + ": " + fault
	}
	if l.rank == nil {
		l.rank = map[*Source]int{}
	}
	if _, seen := l.rank[pos.Source]; !seen {
		l.rank[pos.Source] = len(l.rank)
	}
	switch {
	case kind == nil && !slices.ContainsFunc(l.problems, func(q *Problem) bool { return p == *q }):
		l.problems = append(l.problems, &p)
	case kind != nil && !slices.ContainsFunc(kind.listed, func(q rowProblem) bool { return p == q.Problem }):
		kind.listed = append(kind.listed, rowProblem{p, owner.Line, fault})
		l.inRows++
	}
}

// kindOf returns nil for a problem that is not with a row of a table, that comes ready-made, or for which there is no room.
func (l *List) kindOf(owner, pos Pos, format string) *rowProblems {
	if owner.Source == nil || owner.Columns == nil || owner.Line == 0 || format == "%s" {
		return nil
	}
	if pos.Source == owner.Source {
		pos.Line = 0
	}
	key := rowKind{owner.Source, pos, format}
	if l.byKind[key] == nil && !l.full() {
		if l.byKind == nil {
			l.byKind = map[rowKind]*rowProblems{}
		}
		l.byKind[key] = new(rowProblems)
		l.kinds = append(l.kinds, l.byKind[key])
	}
	return l.byKind[key]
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

func (l *List) full() bool { return len(l.problems)+len(l.kinds) >= mostListed }

// Len returns the number of problems.
func (l *List) Len() int { return len(l.problems) + l.unlisted + l.inRows }

// Err returns the problems as one error, a line each and in order within each file, or nil.
func (l *List) Err() error {
	problems := slices.Clone(l.problems)
	for _, kind := range l.kinds {
		problems = append(problems, kind.fold()...)
	}
	slices.SortStableFunc(problems, func(a, b *Problem) int {
		return cmp.Or(l.rank[a.Pos.Source]-l.rank[b.Pos.Source], cmp.Compare(a.Pos.Line, b.Pos.Line))
	})
	var all []error
	for _, p := range problems {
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
