package loader

import (
	"regexp"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/table"
)

// Optimisation is a study's optimise block. Its metrics are not yet checked.
type Optimisation struct {
	Choices []Choice
	// Goal is the metric to make least, or else greatest.
	Goal       string
	GoalPos    diag.Pos
	Maximise   bool
	Conditions []Condition
}

// Choice is a variable and the values that it may take.
type Choice struct {
	Variable
	Options []Override
}

// Condition is a bound on the mean of a metric.
type Condition struct {
	Pos                 diag.Pos
	Metric, Sign, Bound string
}

func (c Condition) String() string { return c.Metric + " " + c.Sign + " " + c.Bound }

var conditionPattern = regexp.MustCompile(`^\s*([^<>=]*[^<>=\s])\s*(<=|>=|<|>)\s*([^<>=\s][^<>=]*?)\s*$`)

func (d *Document) optimiseBlock() value {
	if block := d.root.get("optimise"); block.shape != absent {
		return block
	}
	return d.root.get("optimize")
}

// HasOptimisation reports whether the study has an optimise block.
func (d *Document) HasOptimisation() bool { return d.optimiseBlock().shape != absent }

// Optimisation reads the optimise block.
func (d *Document) Optimisation() (*Optimisation, error) {
	if !d.HasOptimisation() {
		return nil, diag.Errorf(d.root.pos, "the study has no optimise block; add one such as `optimise: {choices: {edges.pump.count: [1, 2, 3]}}`")
	}
	root, err := d.resolved()
	if err != nil {
		return nil, err
	}
	var problems diag.List
	r := openRecord(&problems, d.optimiseBlock(), optimiseForm, "")
	o := &Optimisation{Goal: "total_cost", GoalPos: r.pos}
	if goal := r.find("minimise"); goal != nil {
		o.Goal, o.GoalPos, o.Maximise = r.text("minimise"), goal.pos, strings.HasPrefix(goal.key, "max")
	}
	choices := r.mapping("choices")
	for path, values := range choices.fields() {
		if slices.ContainsFunc(o.Choices, func(c Choice) bool { return samePlace(c.Path, path) }) {
			r.failf(values.pos, "two choices set %s, so one would have no effect; keep one", path)
		}
		o.Choices = append(o.Choices, readChoice(r, root, o.Choices, table.Clean(path), values))
	}
	if choices.shape == mapping && len(o.Choices) == 0 {
		r.failf(choices.pos, "choices is empty; list the values of some path, as in edges.pump.count: [1, 2, 3]")
	}
	conditions := r.value("subject_to")
	for _, c := range conditions.elements() {
		if m := conditionPattern.FindStringSubmatch(strings.NewReplacer("≥", ">=", "≤", "<=").Replace(c.text)); m != nil {
			o.Conditions = append(o.Conditions, Condition{c.pos, m[1], m[2], m[3]})
		} else {
			r.failf(c.pos, "%q is not a condition; write a metric, >= or <=, and a number, such as \"availability >= 0.99\"", c.written())
		}
	}
	return o, problems.Err()
}

func readChoice(r *record, root value, earlier []Choice, path string, values value) (c Choice) {
	var err error
	c.Variable, err = variableIn(root, path, values.pos)
	if err != nil {
		// The path may lead through what an earlier choice makes, such as a copy or a type's mode.
		for _, e := range earlier {
			if len(e.Options) > 0 {
				root = e.Options[len(e.Options)-1].apply(root, new(diag.List))
			}
		}
		c.Variable, err = variableIn(root, path, values.pos)
		if err != nil {
			r.fail(err)
		}
		c.Today = ""
	}
	for _, v := range values.elements() {
		if v.pos.Source == nil {
			v.pos = values.pos
		}
		if v.shape == scalar && c.IsNumeric() && !slices.Contains([]kind{lawKind, rateKind, lengthKind, coordinateKind, durationKind}, c.kind) {
			if _, err := c.Number(v.text); err != nil {
				r.failf(v.pos, "%s: %v", path, err)
			}
		}
		if slices.ContainsFunc(c.Options, func(o Override) bool { return o.Written() == v.written() }) {
			r.failf(v.pos, "%s has the value %s twice; remove one", path, v.written())
		}
		c.Options = append(c.Options, Override{path, v}.apart())
	}
	if len(c.Options) == 0 {
		r.failf(values.pos, "%s has no values; list at least one", path)
	}
	return c
}

// TodaysOption returns the place of the value that the study has as written, or -1.
func (c Choice) TodaysOption() int {
	today, notNumber := c.Number(c.Today)
	return slices.IndexFunc(c.Options, func(o Override) bool {
		x, err := c.Number(o.Written())
		return o.Written() == c.Today || c.IsNumeric() && notNumber == nil && err == nil && x == today
	})
}
