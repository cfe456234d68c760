package output

// Cost is a row of costs, which a study with money has: the discounted sums per replication that go with one thing.
// A scenario's rows sum to its capital_cost and, with Upkeep and Repairs together, to its operating_cost.
type Cost struct {
	Scenario string  `column:"scenario"`
	ID       string  `column:"id"`
	Kind     string  `column:"kind"`
	Currency string  `column:"currency"`
	Capital  float64 `column:"capital_cost,the row's currency"`
	Upkeep   float64 `column:"upkeep,the row's currency"`
	// Repairs is what its failures cost, or the starts of a task.
	Repairs   float64 `column:"repairs,the row's currency"`
	RepairsSE float64 `column:"repairs_se,the row's currency"`
	// AvoidableRevenue is what its avoidable loss is worth. Those of different rows overlap.
	AvoidableRevenue   float64 `column:"avoidable_revenue,the row's currency"`
	AvoidableRevenueSE float64 `column:"avoidable_revenue_se,the row's currency"`
}

func (Cost) table() string { return "costs" }
