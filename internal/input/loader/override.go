package loader

import (
	"errors"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// Override sets the value at a path such as edges.p1.capacity.
type Override struct {
	Path  string
	value value
}

// NewOverride reads a value as it would be written in a study. Origin names it in messages.
func NewOverride(origin, path, written string) (Override, error) {
	source := &diag.Source{File: origin}
	o := Override{Path: table.Clean(path), value: text(table.Clean(strings.ToValidUTF8(written, "\uFFFD")), diag.Pos{Source: source})}
	var err error
	written = o.value.text
	switch {
	case written == "null":
		o.value.shape, o.value.text = absent, ""
	case written == "":
		err = diag.Errorf(o.value.pos, "the value is empty; give one, or null to remove the key")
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
		path, written, ok := strings.Cut(assignment, "=")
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

// With returns the document with overrides applied in order. Those that may concern
// the rows of a table, or the copies of a row, wait under the `set` key until the tables are read.
func (d *Document) With(overrides ...Override) (*Document, error) {
	var problems diag.List
	root, typeChanges := d.root, slices.Clip(d.typeChanges)
	for _, o := range overrides {
		section, _, deep := strings.Cut(o.Path, ".")
		waiting := root.get("set")
		if deep && table.Key(section) == "types" {
			typeChanges = append(typeChanges, TypeChange{Path: o.Path, Swept: o.value.pos.Source == root.pos.Source})
		}
		if deep && sections[table.Key(section)] != nil && (usesTables(root) || usesCounts(root)) || waiting.shape == mapping && slices.Contains(waiting.keys, o.Path) {
			waiting = waiting.without(func(path string) bool { return path == o.Path })
			waiting.add(o.Path, o.value)
			root = root.with("set", waiting)
			continue
		}
		root = o.apply(root, &problems)
	}
	changed := &Document{withDefaults(root), d.inputs, d.warnings, typeChanges}
	return changed, errors.Join(problems.Err(), changed.checkVersion())
}

func (o Override) apply(root value, problems *diag.List) value {
	p := patcher{root: root, value: o.value}
	changed, err := p.inMapping(root, studyForm, strings.Split(o.Path, "."))
	if err != nil {
		problems.Addf(o.value.pos, "cannot set %s: %v", o.Path, err)
		return root
	}
	return changed
}

func usesCounts(root value) bool {
	countOf := countsIn(root)
	return slices.ContainsFunc([]value{root.get("nodes"), root.get("edges")}, func(section value) bool {
		return slices.ContainsFunc(section.elements(), func(row value) bool { _, counted := countOf(&row); return counted })
	})
}

// Written returns its value as YAML on one line.
func (o Override) Written() string { return o.value.written() }

// apart gives the value a Source of its own, by which OwnProblems recognises its problems.
func (o Override) apart() Override {
	source := *o.value.pos.Source
	var move func(v value) value
	move = func(v value) value {
		v.pos.Source, v.items = &source, slices.Clone(v.items)
		for i := range v.items {
			v.items[i] = move(v.items[i])
		}
		return v
	}
	return Override{o.Path, move(o.value)}
}

// Blame returns those problems of an error that lie in the path or the value of this override itself, or nil.
// A need that asks for more than there is makes a poor design, and is not among them.
func (o Override) Blame(err error) (own error) {
	var several interface{ Unwrap() []error }
	var p *diag.Problem
	if errors.As(err, &several) {
		for _, each := range several.Unwrap() {
			own = errors.Join(own, o.Blame(each))
		}
	} else if errors.As(err, &p) && p.Pos.Source == o.value.pos.Source && !strings.HasSuffix(p.Message, neverMet) {
		own = err
	}
	return own
}
