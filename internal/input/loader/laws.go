package loader

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/sim/reliability"
)

// shortestMean is a thousand ticks of the clock, in hours. Below it, rounding would bias the draws.
const shortestMean = 0.001 / 3600

var (
	call     = regexp.MustCompile(`^([\pL -]+?)\s*\((.*)\)$`)
	argument = regexp.MustCompile(`(?:(\pL+)\s*[=:]\s*)?(\[[^\]]*\]|[^,;\s][^,;]*)`)
)

var parametersOf = map[string][]string{
	"exponential": {"mean"},
	"weibull":     {"shape", "scale"},
	"lognormal":   {"mean", "sd"},
	"normal":      {"mean", "sd"},
	"gamma":       {"shape", "mean"},
	"uniform":     {"min", "max"},
	"triangular":  {"min", "mode", "max"},
	"fixed":       {"value"},
	"empirical":   {"values"},
}

func lawFamilies() []string { return slices.Sorted(maps.Keys(parametersOf)) }

// lawParameters returns the names of a family's parameters in order, or nil if there is no such family.
func lawParameters(family string) []string { return parametersOf[family] }

// asMapping returns the long form of a field that has short ones: a law as text or as a mean, or storage as a volume.
func asMapping(key string, v value) value {
	long := value{shape: mapping, pos: v.pos}
	switch m := call.FindStringSubmatch(v.text); {
	case v.shape == mapping:
		return v
	case v.shape != scalar:
	case key == "storage":
		long.add("volume", v)
	case m != nil:
		return callAsMapping(m[1], m[2], v.pos)
	case key != role(key):
		if mean, err := quantity.MeanOfRate(v.text); strings.HasSuffix(key, "_rate") && err == nil {
			v.text = quantity.Format(mean)
		}
		long.add("dist", text("exponential", v.pos))
		long.add("mean", v)
	default:
		long.add("dist", text("fixed", v.pos))
		long.add("value", v)
	}
	return long
}

// callAsMapping reads the arguments of text such as weibull(1.5, scale=3y).
func callAsMapping(family, arguments string, pos diag.Pos) value {
	long := value{shape: mapping, pos: pos}
	long.add("dist", text(family, pos))
	names := lawParameters(familyName(family))
	if slices.Equal(names, []string{"values"}) {
		long.add("values", text(arguments[strings.IndexAny(arguments, "=:")+1:], pos))
		return long
	}
	for i, m := range argument.FindAllStringSubmatch(arguments, -1) {
		name := m[1]
		if name == "" {
			if name = m[2]; i < len(names) {
				name = names[i]
			}
		}
		long.add(name, text(strings.TrimSpace(m[2]), pos))
	}
	return long
}

func familyName(written string) string { return squeeze(table.Key(written)) }

// listed returns the items of a list, or of text such as "a; b" or "[1, 2]".
func listed(v value) []value {
	if v.shape != scalar {
		return v.elements()
	}
	separators := ";|\n"
	if !strings.ContainsAny(v.text, separators) {
		separators = ","
	}
	var items []value
	for item := range strings.FieldsFuncSeq(strings.Trim(v.text, "[] "), func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, text(item, v.pos))
		}
	}
	return items
}

// withUnit gives a column's unit to the bare numbers in a law or a list written as text.
func withUnit(cell, unit string) string {
	inUnits := func(v value) string {
		var items []string
		for _, item := range listed(v) {
			if isBareNumber(item.text) {
				item.text += unit
			}
			items = append(items, item.text)
		}
		return strings.Join(items, "; ")
	}
	m := call.FindStringSubmatch(cell)
	if m == nil {
		return inUnits(text(cell, diag.Pos{}))
	}
	long := callAsMapping(m[1], m[2], diag.Pos{})
	var arguments []string
	for i, key := range long.keys[1:] {
		v := long.items[i+1]
		if table.Key(key) != "shape" {
			v.text = inUnits(v)
		}
		arguments = append(arguments, key+"="+v.text)
	}
	return m[1] + "(" + strings.Join(arguments, ", ") + ")"
}

// readLaw reads a law whose parameters, other than a shape, are read by parse. It returns nil after a problem.
func readLaw(owner *record, key string, v value, parse func(string) (float64, error)) reliability.Law {
	if v.shape == scalar && !call.MatchString(v.text) {
		if _, err := parse(v.text); err != nil {
			owner.failf(v.pos, "%s: %v, or a law such as \"weibull(shape=1.5, scale=3y)\"", key, err)
			return nil
		}
	}
	before := owner.problems.Len()
	r := openRecord(owner.problems, asMapping(role(key), v), &form{owner.name() + ": " + key, lawForm.fields, lawForm.required}, "")
	family := familyName(r.text("dist"))
	names := lawParameters(family)
	if names == nil {
		if family != "" {
			r.failf(r.posOf("dist"), "there is no law %q; %s", family, diag.SuggestFrom(family, lawFamilies()))
		}
		return nil
	}
	usage := fmt.Sprintf("write %s(%s)", family, strings.Join(names, ", "))
	for _, e := range r.entries {
		if e.key != "dist" && !slices.Contains(names, e.key) {
			r.failf(e.pos, "%s has no %s; %s", family, e.key, usage)
		}
	}
	var parameters []float64
	for _, name := range names {
		switch {
		case r.find(name) == nil:
			r.failf(r.pos, "%s is missing; %s", name, usage)
		case name == "values":
			parameters = r.numbers(name, parse)
		case name == "shape":
			parameters = append(parameters, read(r, name, quantity.Number, 1))
		default:
			parameters = append(parameters, read(r, name, parse, 1))
		}
	}
	if owner.problems.Len() > before {
		return nil
	}
	l, err := reliability.NewLaw(family, parameters...)
	if err != nil {
		r.failf(r.pos, "%v", err)
	}
	return l
}

func (r *record) numbers(key string, parse func(string) (float64, error)) []float64 {
	var numbers []float64
	for _, item := range listed(r.value(key)) {
		numbers = append(numbers, readEntry(r, &entry{key: key, text: item.text, pos: item.pos}, parse, 1))
	}
	return numbers
}

// durationLaw reads a law of durations in any of its spellings. It returns nil if there is none, or after a problem.
func (r *record) durationLaw(wanted string) reliability.Law {
	e := r.find(wanted)
	var l reliability.Law
	switch {
	case e == nil:
	case e.key == wanted:
		l = readLaw(r, e.key, e.value(), quantity.Duration)
	default:
		l = readEntry(r, e, func(s string) (reliability.Law, error) { return exponential(e.key, s) }, nil)
	}
	if mean := model.MeanOf(l); 0 < mean && mean < shortestMean {
		r.failf(e.pos, "%s has a mean under 1 ms, the limit for timing events; check its unit", e.key)
	}
	return l
}

func exponential(key, s string) (reliability.Law, error) {
	parse := quantity.Duration
	switch {
	case call.MatchString(s):
		return nil, fmt.Errorf("it takes a number; give a law under the key %s", role(key))
	case strings.HasSuffix(key, "_rate"):
		parse = quantity.MeanOfRate
	case quantity.IsUnlimited(s):
		parse = quantity.Flow
	}
	mean, err := parse(s)
	if mean == 0 {
		return reliability.Fixed(0), err
	}
	return reliability.Exponential(mean), err
}

func usesParameter(family, key string) bool {
	return slices.Contains(lawParameters(familyName(family)), table.Key(key))
}
