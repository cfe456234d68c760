package report

import (
	"slices"
	"testing"
	"time"

	"github.com/availsim/availsim/internal/input/model"
)

func TestAWaterfallStepsFromRequiredToDelivered(t *testing.T) {
	// The level dips to 912 before the gain, so the scale runs from 912 - 16 to 1000.
	got := waterfall(920, 80, []namedLoss{{"a", 48}, {"b", 40}, {"gain", -8}})
	want := []bar{
		{"Required", "1,000", "", 0, 100, true}, {"a", "-48", "60%", 53.85, 46.15, false}, {"b", "-40", "50%", 15.38, 38.46, false},
		{"gain", "8", "-10%", 15.38, 7.69, false}, {"Delivered", "920", "", 0, 23.08, true},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestLesserLossesAreSummed(t *testing.T) {
	sums := map[string]float64{}
	for i, name := range "abcdefghijk" {
		sums[string(name)] = float64(i + 1)
	}
	if got := leadingLosses(sums); got[0] != (namedLoss{"k", 11}) || got[len(got)-1] != (namedLoss{"3 others", 6}) {
		t.Errorf("got %v", got)
	}
}

func TestTicksFallOnRoundDates(t *testing.T) {
	s := &model.Study{StartDate: time.Date(2024, time.February, 28, 6, 30, 0, 0, time.UTC)}
	for hours, want := range map[float64][]string{
		0.25:      {"28 Feb 06:30"},
		24:        {"28 Feb 12:00", "28 Feb 18:00", "29 Feb 00:00", "29 Feb 06:00"},
		72:        {"29 Feb 2024", "1 Mar 2024", "2 Mar 2024"},
		8760:      {"Apr 2024", "Jul 2024", "Oct 2024", "Jan 2025"},
		20 * 8760: {"2025", "2030", "2035", "2040"},
	} {
		var labels []string
		for _, tick := range dateTicks(s, hours) {
			labels = append(labels, tick.Label)
		}
		if !slices.Equal(labels, want) {
			t.Errorf("%v h: %q", hours, labels)
		}
	}
	if first := dateTicks(s, 72)[0]; first.Value != 17.5 {
		t.Errorf("the first midnight is at %v h", first.Value)
	}
}
