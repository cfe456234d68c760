package loader

import (
	"errors"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/decode"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/input/tree"
)

// Override sets the value at a path such as edges.p1.capacity.
type Override struct {
	Path  string
	value tree.Value
}

// NewOverride reads a value as it would be written in a study. Origin names it in messages.
func NewOverride(origin, path, written string) (Override, error) {
	source := &diag.Source{File: origin}
	o := Override{Path: table.Clean(path), value: tree.Text(table.Clean(strings.ToValidUTF8(written, "\uFFFD")), diag.Pos{Source: source})}
	var err error
	written = o.value.Text
	switch {
	case written == "null":
		o.value.Shape, o.value.Text = tree.Absent, ""
	case written == "":
		err = diag.Errorf(o.value.Pos, "the value is empty; give one, or null to remove the key")
	case strings.ContainsAny(written[:1], `[{"'`):
		o.value, err = parseText(source, written)
	}
	return o, err
}

// ParseOverrides reads assignments of the form PATH=VALUE. Messages put prefix before each.
func ParseOverrides(prefix string, assignments []string) ([]Override, error) {
	var problems diag.List
	var overrides []Override
	for _, assignment := range assignments {
		path, written, ok := schema.CutAssignment(assignment)
		if !ok {
			problems.Addf(diag.At(prefix+assignment, 0), "write PATH=VALUE, such as edges.p1.capacity=10")
			continue
		}
		o, err := NewOverride(prefix+assignment, path, written)
		problems.Add(diag.Pos{}, err)
		overrides = append(overrides, o)
	}
	return overrides, problems.Err()
}

// section returns the section of rows or tables that it replaces whole, if any.
func (o Override) section() string {
	if path := schema.ParsePath(o.Path); len(path) == 1 && schema.Sections[path[0].Key()] != nil {
		return path[0].Key()
	}
	return ""
}

// Written returns its value as YAML on one line.
func (o Override) Written() string { return o.value.Written() }

// withOwnSource gives the value a Source of its own, by which OwnProblems recognises its problems.
func (o Override) withOwnSource() Override {
	source := *o.value.Pos.Source
	var move func(v tree.Value) tree.Value
	move = func(v tree.Value) tree.Value {
		v.Pos.Source, v.Items = &source, slices.Clone(v.Items)
		for i := range v.Items {
			v.Items[i] = move(v.Items[i])
		}
		return v
	}
	return Override{o.Path, move(o.value)}
}

// OwnProblems returns those problems of an error that lie in the path or the value of this override itself, or nil.
// A need that asks for more than there is makes a poor design, and is not among them.
func (o Override) OwnProblems(err error) (own error) {
	var several interface{ Unwrap() []error }
	var p *diag.Problem
	if errors.As(err, &several) {
		for _, each := range several.Unwrap() {
			own = errors.Join(own, o.OwnProblems(each))
		}
	} else if errors.As(err, &p) && p.Pos.Source == o.value.Pos.Source && !strings.HasSuffix(p.Message, decode.NeverMet) {
		own = err
	}
	return own
}
