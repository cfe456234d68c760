package reliability

import (
	"math"
	"sort"
	"testing"
)

// The chance of ending between two ages, given the first, is read off a fine grid of the law's own quantiles.
func TestRemainingIsTheLawGivenSurvival(t *testing.T) {
	laws := []Law{Exponential(3), Fixed(9)}
	for family, parameters := range map[string][]float64{
		"weibull": {2.5, 8}, "lognormal": {8, 5}, "normal": {6, 4}, "gamma": {3, 7}, "uniform": {2, 12}, "triangular": {1, 3, 14},
	} {
		l, err := NewLaw(family, parameters...)
		if err != nil {
			t.Fatal(err)
		}
		laws = append(laws, l, shifted{l, 2})
	}
	for _, l := range laws {
		const points = 20_000
		values := make([]float64, points)
		for i := range values {
			values[i] = l.Quantile((float64(i) + 0.5) / points)
		}
		for _, age := range []float64{0, 1, 5, 8} {
			longer := values[sort.SearchFloat64s(values, age):]
			for _, p := range []float64{0.1, 0.5, 0.9} {
				if got, want := l.Remaining(age, p), longer[int(p*float64(len(longer)))]-age; math.Abs(got-want) > 0.02 {
					t.Errorf("%+v after %v at %v: %v, want %v", l, age, p, got, want)
				}
			}
		}
		for _, age := range []float64{1e3, 1e9} {
			if got := l.Remaining(age, 0.5); !(got >= 0 && got < age) {
				t.Errorf("%+v after %v: %v", l, age, got)
			}
		}
	}
	if got := newEmpirical([]float64{2, 5, 9, 5}).Remaining(2, 0.7); got != 7 {
		t.Errorf("empirical: %v, want 7", got)
	}
}
