package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/output"
)

// costSection has the rows of two tables, whose first rows are their headings.
type costSection struct {
	Outlays, Avoidable [][]string
	Hidden             int
}

func (b *builder) addCosts() {
	const listed = 10
	var paid []output.Cost
	avoidable := b.causes.ByWorth(listed)
	sum := func(c output.Cost) float64 { return c.Capital + c.Upkeep + c.Repairs }
	scan(b, math.MaxInt, func(c output.Cost) {
		if sum(c) > 0 {
			paid = append(paid, c)
		}
	})
	if len(paid)+len(avoidable) == 0 || b.study.Money == nil {
		return
	}
	section, currency := &costSection{Hidden: max(len(paid)-listed, 0)}, b.study.Money.Currency
	figure := func(mean, se float64) string { return display.Interval(display.Around(mean, se, b.replications), "") }
	slices.SortStableFunc(paid, func(a, b output.Cost) int { return cmp.Compare(sum(b), sum(a)) })
	for i, c := range paid[:len(paid)-section.Hidden] {
		if i == 0 {
			section.Outlays = [][]string{{display.Titled("What is paid for", currency), "Capital", "Upkeep", "Repairs and maintenance"}}
		}
		section.Outlays = append(section.Outlays, []string{c.Kind + " " + c.ID, display.Number(c.Capital, 6), display.Number(c.Upkeep, 4), figure(c.Repairs, c.RepairsSE)})
	}
	for i, c := range avoidable {
		if i == 0 {
			section.Avoidable = [][]string{{display.Titled("If it never failed", currency), "Revenue regained", "Repairs and maintenance saved"}}
		}
		section.Avoidable = append(section.Avoidable, []string{c.Name, c.Figure(c.Worth, ""), display.Interval(c.Repairs, "")})
	}
	b.page.Costs = section
}
