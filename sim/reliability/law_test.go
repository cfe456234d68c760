package reliability

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/simulation/stats"
)

func TestEveryLawHasItsMomentsAndItsSpanningMean(t *testing.T) {
	halfNormal := math.Sqrt(2 / math.Pi)
	cases := map[string]struct {
		parameters   []float64
		mean, square float64
	}{
		"exponential":     {[]float64{3}, 3, 18},
		"weibull":         {[]float64{2, 10}, 5 * math.Sqrt(math.Pi), 100},
		"weibull located": {[]float64{2, 10, 20}, 20 + 5*math.Sqrt(math.Pi), 500 + 200*math.Sqrt(math.Pi)},
		"lognormal":       {[]float64{36, 24}, 36, 36*36 + 24*24},
		"normal":          {[]float64{0, 1}, halfNormal, 1},
		"gamma":           {[]float64{4, 8}, 8, 80},
		"uniform":         {[]float64{2, 8}, 5, 28},
		"triangular":      {[]float64{0, 3, 6}, 3, 10.5},
		"fixed":           {[]float64{7}, 7, 49},
		"empirical":       {[]float64{9, 0, 3, 4}, 4, 26.5},
	}
	for family, c := range cases {
		l, err := NewLaw(strings.Fields(family)[0], c.parameters...)
		if err != nil {
			t.Fatal(family, err)
		}
		const points = 20_000
		r := rand.New(rand.NewPCG(1, 1))
		var plain, squared, spanning stats.Moments
		for i := range points {
			x := l.Quantile((float64(i) + 0.5) / points)
			plain.Add(x)
			squared.Add(x * x)
			spanning.Add(l.spanning(r))
		}
		near := func(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }
		if !near(l.Mean(), c.mean, 1e-12) || !near(plain.Mean, c.mean, c.mean/1000) || !near(squared.Mean, c.square, c.square/300) ||
			!near(spanning.Mean, c.square/c.mean, 4*spanning.SE()) {
			t.Errorf("%s: mean %v and %v, square %v, spanning %v", family, l.Mean(), plain.Mean, squared.Mean, spanning.Mean)
		}
	}
}

func TestNewLawRefusesNonsense(t *testing.T) {
	for family, parameters := range map[string][]float64{
		"cauchy": {1}, "weibull": {2}, "gamma": {0.001, 1}, "exponential": {-1}, "fixed": {math.NaN()}, "uniform": {3, 2}, "empirical": nil,
	} {
		if l, err := NewLaw(family, parameters...); err == nil {
			t.Errorf("%s%v gives %v", family, parameters, l)
		}
	}
}
