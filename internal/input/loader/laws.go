package loader

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/sim/reliability"
)

// shortestMean is a thousand ticks of the clock, in hours. Below it, rounding would bias the draws.
const shortestMean = 0.001 / 3600

var (
	call     = regexp.MustCompile(`^([\pL -]+?)\s*\((.*)\)$`)
	argument = regexp.MustCompile(`(?:(\pL+(?:[_ -]\pL+)?)\s*[=:]\s*)?(\[[^\]]*\]|[^,;\s][^,;]*)`)
)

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
	r := owner.inner(key, long, lawForm, "")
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

// timeable returns l, and reports a mean that is too short for the clock.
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
