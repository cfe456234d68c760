package reliability

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// parameterCounts leaves out empirical, which takes any number.
var parameterCounts = map[string]int{
	"exponential": 1, "weibull": 2, "lognormal": 2, "normal": 2, "gamma": 2, "uniform": 2, "triangular": 3, "fixed": 1,
}

// Outside these ranges nearly every draw is zero, or quantiles lose their accuracy.
const (
	leastShape, greatestShape = 0.05, 1e6
	greatestSpread            = 1000 // of a lognormal law: sd over mean
)

// NewLaw builds one of these laws, from non-negative parameters in this order:
//
//	exponential(mean)   weibull(shape, scale)   lognormal(mean, sd)          normal(mean, sd), cut at 0
//	gamma(shape, mean)  uniform(min, max)       triangular(min, mode, max)   fixed(value)   empirical(values...)
//
// A Weibull law may have a third, its location, which is added to every value.
// A law that can take only one value comes back as [Fixed].
func NewLaw(family string, p ...float64) (Law, error) {
	if family == "weibull" && len(p) == parameterCounts[family]+1 {
		return locatedWeibull(p[:len(p)-1], p[len(p)-1])
	}
	hasShape := family == "weibull" || family == "gamma"
	switch count, known := parameterCounts[family]; {
	case !known && family != "empirical":
		return nil, fmt.Errorf("there is no law %q", family)
	case len(p) == 0:
		return nil, errors.New("it has no values; give at least one")
	case known && len(p) != count:
		return nil, fmt.Errorf("%s takes %d parameters, not %d", family, count, len(p))
	case !(slices.Min(p) >= 0):
		return nil, errors.New("a parameter is negative or not a number")
	case hasShape && (p[0] < leastShape || p[0] > greatestShape):
		return nil, fmt.Errorf("shape is %g; it must be from %g to %g", p[0], leastShape, greatestShape)
	case family == "uniform" && !slices.IsSorted(p):
		return nil, errors.New("min and max must be in rising order")
	case family == "triangular" && !slices.IsSorted(p):
		return nil, errors.New("min, mode and max must be in rising order")
	case family == "lognormal" && p[1] > greatestSpread*p[0]:
		return nil, fmt.Errorf("sd is over %d times the mean; both are durations, not logarithms", greatestSpread)
	case hasShape && p[1] == 0, family == "exponential" && p[0] == 0:
		return Fixed(0), nil
	}
	switch family {
	case "exponential":
		return Exponential(p[0]), nil
	case "weibull":
		return newWeibull(p[0], p[1]), nil
	case "gamma":
		return gamma{distuv.Gamma{Alpha: p[0], Beta: p[0] / p[1]}}, nil
	case "lognormal", "normal":
		return fromMoments(family, p[0], p[1]), nil
	}
	switch {
	case slices.Min(p) == slices.Max(p):
		return Fixed(p[0]), nil
	case family == "uniform":
		return uniform{distuv.Uniform{Min: p[0], Max: p[1]}}, nil
	case family == "triangular":
		return triangular{distuv.NewTriangle(p[0], p[2], p[1], nil)}, nil
	}
	return newEmpirical(p), nil
}

func locatedWeibull(p []float64, location float64) (Law, error) {
	l, err := NewLaw("weibull", p...)
	switch {
	case err != nil || location == 0:
		return l, err
	case !(location > 0):
		return nil, errors.New("location is negative or not a number")
	case l.Mean() == 0:
		return Fixed(location), nil
	}
	return shifted{l, location}, nil
}

func fromMoments(family string, mean, sd float64) Law {
	if sd == 0 {
		return Fixed(mean)
	}
	if family == "normal" {
		return normal{mean, sd, distuv.UnitNormal.CDF(-mean / sd)}
	}
	variance := math.Log1p(sd / mean * sd / mean)
	return lognormal{distuv.LogNormal{Mu: math.Log(mean) - variance/2, Sigma: math.Sqrt(variance)}}
}
