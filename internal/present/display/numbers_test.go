package display_test

import (
	"math"
	"testing"

	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
)

func TestAnIntervalShowsOnlyTheDigitsThatItSupports(t *testing.T) {
	for _, c := range []struct {
		mean, half float64
		unit, want string
	}{
		{0.973456, 0.00213, "%", "97.35% ± 0.21%"},
		{1234567.8, 4321, "MWh", "1,234,600 ± 4,300 MWh"},
		{-1234.56, 9.97, "", "-1,235 ± 10"},
		{2.00612e-9, 1.9e-11, "", "2.006e-09 ± 1.9e-11"},
		{-0.001, 1.5, "h", "0.0 ± 1.5 h"},
		{0.8, 0, "MW", "0.8 MW"},
		{12.3456, math.NaN(), "h", "12.35 h"},
		{math.NaN(), math.NaN(), "h", "n/a"},
	} {
		if got := display.Interval(stats.Estimate{Mean: c.mean, Low: c.mean - c.half, High: c.mean + c.half}, c.unit); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestARandomFigureIsNeverShownAsCertain(t *testing.T) {
	for mean, want := range map[float64]string{0: "none seen", 1: "100% in every replication"} {
		if got := display.Figure(engine.Summary{Metric: measure.Metric{Name: "availability"}, Estimate: stats.Exact(mean)}, true); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
