package display

import (
	"slices"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/output"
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

// leadingComponents returns those to fix first. If their losses have a price, they are ranked by it, and each has its worth.
func leadingComponents(r *engine.Result) (leading []engine.Component, worth []string) {
	if r.Study.Money != nil {
		for _, cost := range engine.RowsOf[output.Cost](r, "") {
			if cost.AvoidableRevenue <= 0 || len(leading) == componentsShown {
				break
			}
			i := slices.IndexFunc(r.Components, func(c engine.Component) bool { return c.Kind == cost.Kind && c.ID == cost.ID })
			leading = append(leading, r.Components[i])
			worth = append(worth, Interval(Around(cost.AvoidableRevenue, cost.AvoidableRevenueSE, r.Replications), cost.Currency))
		}
	}
	if leading == nil {
		leading = r.Components[:min(len(r.Components), componentsShown)]
	}
	return leading, worth
}
