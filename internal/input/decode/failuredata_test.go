package decode_test

import (
	"math"
	"testing"

	"github.com/availsim/availsim/internal/testkit/studytest"
)

func oneEdge(fields string) string {
	return studytest.Ends + "edges: [{id: e, from: s, to: t, " + fields + "}]\n"
}

func TestEachFormOfFailureDataGivesItsMeanLife(t *testing.T) {
	for fields, want := range map[string]float64{
		"forced_outage_rate: 4%":                             1200,
		"unavailability: 0.04":                               1200,
		"availability: 0.999999":                             49_999_950,
		"failure_rate: 0.002/km/y, length: 500km":            8760,
		"failure_rate: 0.002/y/km, length: 500000 m":         8760,
		"failure_rate: 2/1000km/y, length: 500":              8760,
		"failure_rate: 2 per 1000 km-year, length: 500":      8760,
		"failure_rate: 0.1/mi/y, length: 16.09344km":         8760,
		"failure_rate: 1e-3/m/y, length: 1km":                8760,
		"failure_rate: 100 FIT/km, length: 10":               1e6,
		"failure: 'weibull(shape=2, mean=100)'":              100,
		"failure: 'weibull(shape=2, mean=100, location=40)'": 100,
		"failure: 'weibull(beta=2, eta=100, location=1d)'":   24 + 50*math.Sqrt(math.Pi),
		"failure: 'lognormal(mu=-1, sigma=2)'":               math.E,
	} {
		if got := studytest.Must(t, oneEdge("mttr: 50, "+fields)).Modes[0].Failure.Mean(); !(math.Abs(got/want-1) < 1e-13) {
			t.Errorf("%s: the mean is %v, want %v", fields, got, want)
		}
	}
	repair := studytest.Must(t, oneEdge("mttf: 1y, repair: 'lognormal(median=20h, error_factor=3)'")).Modes[0].Repair
	if median, high := repair.Quantile(0.5), repair.Quantile(0.95); !(math.Abs(median-20)+math.Abs(high-60) < 1e-9) {
		t.Errorf("the median is %v and the 95th percentile %v", median, high)
	}
	for _, never := range []string{"forced_outage_rate: 0", "availability: 100%, mttr: 0", "failure_rate: 1/km/y, length: 0, mttr: 1"} {
		if s := studytest.Must(t, oneEdge(never)); len(s.Modes) > 0 {
			t.Errorf("%s fails", never)
		}
	}
}

func TestALengthReachesTypesAndModes(t *testing.T) {
	s := studytest.Must(t, oneEdge("type: pipe, length: 10km, modes: [{failure_rate: 1/km/h, mttr: 1s}, {failure_rate: 1/km/h, length: 2, mttr: 1s}]")+
		"types: {pipe: {failure_rate: 0.5/km/h, mttr: 1s}}\nmodes: [{component: e, failure_rate: 2/km/h, mttr: 1s}]")
	for i, want := range []float64{0.2, 0.1, 0.5, 0.05} {
		if got := s.Modes[i].Failure.Mean(); got != want {
			t.Errorf("mode %d lasts %v, want %v", i, got, want)
		}
	}
}

func TestMistakesInFailureDataAreNamed(t *testing.T) {
	for fields, words := range map[string]string{
		"forced_outage_rate: 4, mttr: 1":                           "more than the whole",
		"forced_outage_rate: 4%":                                   "needs a repair time",
		"availability: 0, mttr: 1":                                 "never be up",
		"availability: 0.9, mttf: 9, mttr: 1":                      "say the same thing",
		"failure_rate: 1/km/y, mttr: 1":                            "there is no length",
		"failure_rate: 1/km, length: 1, mttr: 1":                   "not a rate per length and time",
		"failure_rate: 1/km/y, length: 3 leagues, mttr: 1":         "not a length",
		"failure: 'weibull(alpha=2, beta=100)', mttr: 1":           "alpha is the shape to some",
		"failure: 'weibull(shape=2, beta=100)', mttr: 1":           "has no beta",
		"failure: 'weibull(shape=2, mean=1, location=2)', mttr: 1": "includes location",
		"mttf: 9, repair: 'lognormal(median=2, sd=1)'":             "lognormal(median, error_factor)",
		"mttf: 9, repair: 'lognormal(median=2, error_factor=0.5)'": "1 or more",
		"mttf: 9, repair: 'lognormal(mu=2d, sigma=1)'":             "ln(hours)",
		"capacity: 2024-05-01":                                     "is a date",
	} {
		_, err := studytest.Load(oneEdge(fields), nil)
		studytest.WantProblems(t, err, words)
	}
	studytest.WantWarning(t, studytest.Must(t, oneEdge("mttf: 1y, repair: 'lognormal(2, 0.5)'")), "read as the mean and sd")
	studytest.WantWarning(t, studytest.Must(t, oneEdge("mttf: 1y, repair: 'lognormal(2h, 0.5h)'")), "")
	studytest.WantWarning(t, studytest.Must(t, oneEdge("failure_rate: 1/y, length: 9km, mttr: 1")), "length has no effect")
}

func TestASweepOfATypeThatRowsOverrideIsWarnedOf(t *testing.T) {
	for path, words := range map[string]string{"types.pump.mttf": "does not reach 1 of the type's 2 rows", "types.pump.capacity": ""} {
		d := studytest.MustDocument(t, studytest.Pumps+"sweep: {grid: {"+path+": [5000, 6000]}}", nil)
		scenarios, _ := d.Scenarios()
		d, _ = d.With(scenarios[0].Overrides...)
		s, err := d.Study()
		if err != nil {
			t.Fatal(err)
		}
		studytest.WantWarning(t, s, words)
	}
	studytest.WantWarning(t, studytest.Must(t, studytest.Edited("crew: day", "crew: day, mttf: 1y"), "types.pump.mttf=2y"), "has no effect")
}
