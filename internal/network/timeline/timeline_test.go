package timeline_test

import (
	"slices"
	"testing"

	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/network/timeline"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/sim/events"
)

func TestStepsOfUnlikeLengthsAreCutUntilTheyRepeatTogether(t *testing.T) {
	net, err := scaled.New(studytest.Must(t, `horizon: 29
profiles: {load: {step: 2, values: [1, 2, 3]}, sun: {step: 3, values: [0, 1]}, idle: {step: 7, values: [1]}}
nodes: [{id: s, supply: 9, profile: sun}, {id: t, demand: 2, profile: load}]
edges: [{from: s, to: t}]`), scaled.Question{})
	if err != nil {
		t.Fatal(err)
	}
	years, err := timeline.NewYears(net)
	if err != nil {
		t.Fatal(err)
	}
	var got [][4]float64
	year, factors := years[0], years[0].NewFactors()
	for i, step := range year.Steps {
		year.FillStep(i, factors)
		got = append(got, [4]float64{step.End.Hours(), step.Required, factors[2], year.TicksIn(i).Hours()})
	}
	if want := [][4]float64{{2, 2, 0, 10}, {3, 4, 0, 5}, {4, 4, 1, 5}, {6, 6, 1, 9}}; !slices.Equal(got, want) || year.IndexAt(3*events.Hour) != 2 {
		t.Errorf("the ends, demands, sun and hours are %v, want %v", got, want)
	}
}
