package report

import (
	"slices"
	"testing"

	"gonum.org/v1/plot/plotter"
)

// Scenario 2 changes another parameter, so a line through it would blame this one for its gain.
func TestOnlyScenariosThatAgreeInAllElseAreJoined(t *testing.T) {
	points := plotter.XYs{{X: 1, Y: 0}, {X: 2, Y: 5}, {X: 1, Y: 100}}
	if got := families(points, []parameter{{levels: []float64{0, 0, 6}}}); len(got) != 1 || !slices.Equal(got[0], points[:2]) {
		t.Errorf("got %v", got)
	}
}

func TestCrowdedLabelsYieldToTheGreatestLoss(t *testing.T) {
	got := arrangeLabels([]label{{Text: "least"}, {Text: "most", share: 1}, {Text: "some", share: 0.5}}, []drawnNode{{}})
	if len(got) != 2 || got[0].Text != "most" || got[0].Y <= 0 || got[1].Y >= 0 {
		t.Errorf("got %v", got)
	}
}

func TestTicksPartFiveNines(t *testing.T) {
	var labels []string
	for _, tick := range roundTicks(99.99831, 99.99849) {
		labels = append(labels, tick.Label)
	}
	if want := []string{"99.99835", "99.9984", "99.99845"}; !slices.Equal(labels, want) {
		t.Errorf("got %q", labels)
	}
}
