package display_test

import (
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/steady"
)

func TestSamplingThatFoundNoLossGivesOnlyABound(t *testing.T) {
	none := stats.Estimate{SE: 4e-14, High: 8e-14}
	text := display.Steady(&steady.Result{Study: &model.Study{}, Method: steady.RareEvent, Unavailability: none, Shortfall: none})
	if strings.Contains(text, "100%") || !strings.Contains(text, "under 8e-14") {
		t.Error(text)
	}
}
