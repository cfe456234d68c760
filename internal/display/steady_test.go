package display_test

import (
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/display"
	"github.com/availsim/availsim/internal/model"
	"github.com/availsim/availsim/internal/stats"
	"github.com/availsim/availsim/internal/steady"
)

func TestSamplingThatFoundNoLossGivesOnlyABound(t *testing.T) {
	none := stats.Estimate{SE: 4e-14, High: 8e-14}
	text := display.Steady(&steady.Result{Study: &model.Study{}, Method: steady.RareEvent, Unavailability: none, Shortfall: none})
	if strings.Contains(text, "100%") || !strings.Contains(text, "under 8e-14") {
		t.Error(text)
	}
}
