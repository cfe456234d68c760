package law

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

var parameters = map[string][]string{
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

// Families returns the names of the laws.
func Families() []string { return slices.Sorted(maps.Keys(parameters)) }

// Parameters returns the names of a family's parameters in order, or nil if there is no such family.
func Parameters(family string) []string { return parameters[family] }

// Outside these ranges nearly every draw is zero, or quantiles lose their accuracy.
const (
	leastShape, greatestShape = 0.05, 1e6
	greatestSpread            = 1000 // of a lognormal law: sd over mean
)

// New builds a law from non-negative parameters in the order of Parameters, or from the values of
// an empirical one. A law that can take only one value comes back as Fixed.
func New(family string, p []float64) (Law, error) {
	hasShape := family == "weibull" || family == "gamma"
	switch {
	case len(p) == 0:
		return nil, errors.New("it has no values; give at least one")
	case hasShape && (p[0] < leastShape || p[0] > greatestShape):
		return nil, fmt.Errorf("shape is %g; it must be from %g to %g", p[0], leastShape, greatestShape)
	case (family == "uniform" || family == "triangular") && !slices.IsSorted(p):
		return nil, fmt.Errorf("%v must be in rising order", parameters[family])
	case family == "lognormal" && p[1] > greatestSpread*p[0]:
		return nil, fmt.Errorf("sd is over %d times the mean; both are durations, not logarithms", greatestSpread)
	case hasShape && p[1] == 0, family == "exponential" && p[0] == 0:
		return Fixed(0), nil
	}
	switch family {
	case "exponential":
		return Exponential(p[0]), nil
	case "weibull":
		return weibull{distuv.Weibull{K: p[0], Lambda: p[1]}}, nil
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
