package quantity

import (
	"math"
	"testing"
)

var parsers = map[string]func(string) (float64, error){"duration": Duration, "rate": MeanOfRate, "share": Share, "flow": Flow}

func TestQuantities(t *testing.T) {
	for kind, cases := range map[string]map[string]float64{
		"duration": {"36": 36, "90min": 1.5, "2 days": 48, "1mo": 730, "1.5 Years": 13140, "1e3h": 1000, "1800s": 0.5, "2w": 336},
		"rate":     {"0.2/y": 43800, "10/1e6h": 1e5, "500 FIT": 2e6, "0.5": 2, "2 per day": 12, "0": math.Inf(1)},
		"share":    {"0.5": 0.5, "50%": 0.5, "7 %": 0.07, "33.3%": 0.333},
		"flow":     {"12.5": 12.5, "1e18": 1e18, "Unlimited": math.Inf(1), ".inf": math.Inf(1), "010": 10},
	} {
		for text, want := range cases {
			if got, err := parsers[kind](text); err != nil || got != want {
				t.Errorf("%s %q = %v, want %v: %v", kind, text, got, want, err)
			}
		}
	}
	for kind, texts := range map[string][]string{
		"duration": {"", "-4", "5m", "1,5h", "NaN", "0x10", "1e999", "h"}, "rate": {"1/0h", "2y", "1/"}, "share": {"50", "101%"}, "flow": {"5 MW", "-1", "1_000"},
	} {
		for _, text := range texts {
			if got, err := parsers[kind](text); err == nil {
				t.Errorf("%s %q was read as %v", kind, text, got)
			}
		}
	}
}

func TestVolumeUnitsAndDecimals(t *testing.T) {
	for flow, want := range map[string]struct {
		unit  string
		hours float64
	}{"Sm3/d": {"Sm3", 24}, "MW": {"MWh", 1}, "Gbit/s": {"Gbit", 1.0 / 3600}, "cars/lane": {"cars/lane·h", 1}} {
		if unit, hours := VolumeUnit(flow); unit != want.unit || hours != want.hours {
			t.Errorf("%s gives %s over %v h", flow, unit, hours)
		}
	}
	for x, want := range map[float64]int{1200: 0, 0.1: 1, 12.345: 3, -0.25: 2, 1e-9: 9} {
		if got := Decimals(x); got != want {
			t.Errorf("%v has %d decimals", x, got)
		}
	}
}

func FuzzQuantities(f *testing.F) {
	for _, seed := range []string{"36h", "12/1e6h", "50%", "inf"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for kind, parse := range parsers {
			if x, err := parse(text); err == nil && (x < 0 || math.IsNaN(x)) {
				t.Errorf("%s %q = %v", kind, text, x)
			}
		}
		if x, err := Flow(text); err == nil {
			if again, err := Flow(Format(x)); err != nil || again != x {
				t.Errorf("%v reads back as %v: %v", x, again, err)
			}
		}
	})
}
