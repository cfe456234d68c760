package display

import (
	"slices"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
)

func (p *page) discounting(r *engine.Result) {
	if m := r.Study.Money; m != nil && m.DiscountRate > 0 {
		p.paragraph("Sums of money are discounted to time 0, at " + Percent(m.DiscountRate, 6) + " a year.")
	}
}

// IdleCosts names the metrics of money that get no row: those of revenue and operation, if both are surely 0 in all of some designs.
func IdleCosts(designs ...[]engine.Summary) []string {
	names := []string{measure.LostRevenue, measure.OperatingCost}
	for _, s := range slices.Concat(designs...) {
		if slices.Contains(names, s.Name) && (s.Mean != 0 || s.High > 0) {
			return nil
		}
	}
	return names
}
