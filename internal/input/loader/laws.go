package loader

import (
	"fmt"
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
	argument = regexp.MustCompile(`(?:(\pL+(?:[_ -]\pL+)?)\s*[=:]\s*)?(\[[^\]]*\]|[^,;\s][^,;]*)`)
)

// asMapping returns the long form of a field that has short ones: a law as text or as a mean, or storage as a volume.
func asMapping(key string, v value) value {
	long := value{shape: mapping, pos: v.pos}
	switch m := call.FindStringSubmatch(v.text); {
	case v.shape == mapping:
		return v
	case v.shape != scalar:
	case key == "ramp_up":
		long.add("duration", v)
	case key == "storage":
		long.add("volume", v)
	case m != nil:
		return callAsMapping(m[1], m[2], v.pos)
	case isShareOfTime(key):
		long.add("dist", text("exponential", v.pos))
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
		if f, known := lawForm.field(table.Key(key)); !known || f.kind != numberKind {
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
	long := asMapping(role(key), v)
	if alpha := long.get("alpha"); alpha.shape != absent && spellingsOf[familyName(long.get("dist").text)] != nil {
		owner.failf(alpha.pos, "%s: alpha is the shape to some authors and the scale to others; %s", key, lawUsage(familyName(long.get("dist").text)))
		return nil
	}
	r := openRecord(owner.problems, long, &form{owner.name() + ": " + key, lawForm.fields, lawForm.required}, "")
	family := familyName(r.text("dist"))
	if spellingsOf[family] == nil {
		if family != "" {
			r.failf(r.posOf("dist"), "there is no law %q; %s", family, diag.SuggestFrom(family, lawFamilies()))
		}
		return nil
	}
	spelling := nearestSpelling(family, r)
	parameters, err := r.lawValues(family, spelling.names, parse), error(nil)
	if owner.problems.Len() > before {
		return nil
	}
	if spelling.standard != nil {
		parameters, err = spelling.standard(parameters)
	}
	var l reliability.Law
	if err == nil {
		l, err = reliability.NewLaw(family, parameters...)
	}
	if err != nil {
		r.failf(r.pos, "%v", err)
	}
	return l
}

// lawValues reads the named parameters, and after them a Weibull law's location.
func (r *record) lawValues(family string, names []string, parse func(string) (float64, error)) (values []float64) {
	for _, e := range r.entries {
		if e.key != "dist" && !slices.Contains(names, e.key) && (e.key != "location" || family != "weibull") {
			r.failf(e.pos, "%s(%s) has no %s; %s", family, strings.Join(names, ", "), e.key, lawUsage(family))
		}
	}
	for _, name := range names {
		switch f, _ := lawForm.field(name); {
		case r.find(name) == nil:
			r.failf(r.pos, "%s is missing; %s", name, lawUsage(family))
		case f.kind == valuesKind:
			values = r.numbers(name, parse)
		case f.kind == numberKind:
			values = append(values, read(r, name, quantity.Number, 1))
		case f.kind == logarithmKind:
			values = append(values, read(r, name, logarithm, 0))
		default:
			values = append(values, read(r, name, parse, 1))
		}
	}
	if family == "weibull" {
		values = append(values, read(r, "location", parse, 0))
	}
	return values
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
	return r.timeable(e, l)
}

// timeable returns the law of an entry, and refuses one that is too quick for the clock.
func (r *record) timeable(e *entry, l reliability.Law) reliability.Law {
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

var bareLognormal = regexp.MustCompile(`^(?i:log[ -]?normal)\s*\(\s*[0-9.]+\s*[,;]\s*[0-9.]+\s*\)$`)

// warnOfBareLaws speaks of a lognormal law with neither names nor units, which most tools would read as mu and sigma.
func (d *decoder) warnOfBareLaws(r *record) {
	for i := range r.entries {
		if e := &r.entries[i]; strings.HasSuffix(e.text, ")") && e.key != "id" && e.key != "label" && bareLognormal.MatchString(e.text) {
			d.warnf(r, e.pos, "%s is read as the mean and sd in hours; name them, or write lognormal(mu=..., sigma=...) if they are those of ln(hours)", e.text)
		}
	}
}

func usesParameter(family, key string) bool {
	return slices.Contains(lawParameters(familyName(family)), table.Key(key))
}
