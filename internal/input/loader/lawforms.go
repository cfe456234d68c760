package loader

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/table"
)

// lawSpelling is one set of parameters by which a family may be given.
type lawSpelling struct {
	names []string
	// standard turns their values, followed by the location if the family has one, into those of reliability.NewLaw. It is nil if they are those.
	standard func(p []float64) ([]float64, error)
}

func spelt(names ...string) lawSpelling { return lawSpelling{names: names} }

// spellingsOf lists first the spelling that unnamed parameters follow.
var spellingsOf = map[string][]lawSpelling{
	"exponential": {spelt("mean")},
	"weibull":     {spelt("shape", "scale"), {[]string{"shape", "mean"}, weibullOfMean}, spelt("beta", "eta")},
	"lognormal":   {spelt("mean", "sd"), {[]string{"median", "error_factor"}, lognormalOfMedian}, {[]string{"mu", "sigma"}, lognormalOfLogs}},
	"normal":      {spelt("mean", "sd")},
	"gamma":       {spelt("shape", "mean")},
	"uniform":     {spelt("min", "max")},
	"triangular":  {spelt("min", "mode", "max")},
	"fixed":       {spelt("value")},
	"empirical":   {spelt("values")},
}

func lawFamilies() []string { return slices.Sorted(maps.Keys(spellingsOf)) }

// lawParameters returns the names of a family's usual parameters in order, or nil if there is no such family.
func lawParameters(family string) []string {
	if spellings := spellingsOf[family]; spellings != nil {
		return spellings[0].names
	}
	return nil
}

// nearestSpelling returns the first of the spellings that has most of a record's keys.
func nearestSpelling(family string, r *record) lawSpelling {
	given := func(s lawSpelling) (n int) {
		for _, name := range s.names {
			if r.find(name) != nil {
				n++
			}
		}
		return n
	}
	return slices.MaxFunc(spellingsOf[family], func(a, b lawSpelling) int { return given(a) - given(b) })
}

func lawUsage(family string) string {
	var ways []string
	for _, s := range spellingsOf[family] {
		ways = append(ways, fmt.Sprintf("%s(%s)", family, strings.Join(s.names, ", ")))
	}
	return "write " + strings.Join(ways, " or ")
}

func weibullOfMean(p []float64) ([]float64, error) {
	shape, mean, location := p[0], p[1], p[2]
	if location > 0 && mean <= location {
		return nil, errors.New("mean counts from 0 and so includes location; it must be the greater")
	}
	return []float64{shape, (mean - location) / math.Gamma(1+1/shape), location}, nil
}

func lognormalOfMedian(p []float64) ([]float64, error) {
	if p[1] < 1 {
		return nil, errors.New("error_factor is the 95th percentile over the median; it must be 1 or more")
	}
	return lognormalOfLogs([]float64{math.Log(p[0]), math.Log(p[1]) / distuv.UnitNormal.Quantile(0.95)})
}

func lognormalOfLogs(p []float64) ([]float64, error) {
	mu, sigma := p[0], p[1]
	switch {
	case sigma > 3.7:
		return nil, errors.New("the spread is past the limit, a sigma of 3.7 or an error_factor of 439; sigma is that of ln(hours), not a duration")
	case mu > 50:
		return nil, errors.New("the median is past the limit of e^50 hours; mu is the mean of ln(hours), not a duration")
	}
	mean := math.Exp(mu + sigma*sigma/2)
	return []float64{mean, mean * math.Sqrt(math.Expm1(sigma*sigma))}, nil
}

func logarithm(s string) (float64, error) {
	x, err := strconv.ParseFloat(s, 64)
	if _, unit := quantity.Split(s); err != nil || unit != "" {
		return 0, fmt.Errorf("%q is not a plain number; give the mean of ln(hours), with no unit here or in a heading", s)
	}
	return x, nil
}

// familyName normalises the name of a law's family.
func familyName(written string) string { return strings.ReplaceAll(table.Key(written), "_", "") }

// usesParameter reports whether a key is one of a family's usual parameters.
func usesParameter(family, key string) bool {
	return slices.Contains(lawParameters(familyName(family)), table.Key(key))
}
