package output

// Service is how well a demand or a region is served: means per replication, each with its standard error.
type Service struct {
	Unserved         float64 `column:"unserved,volume"`
	UnservedSE       float64 `column:"unserved_se,volume"`
	DemandMet        float64 `column:"demand_met"`
	DemandMetSE      float64 `column:"demand_met_se"`
	ShortfallHours   float64 `column:"shortfall_hours,h"`
	ShortfallHoursSE float64 `column:"shortfall_hours_se,h"`
	Shortfalls       float64 `column:"shortfalls"`
	ShortfallsSE     float64 `column:"shortfalls_se"`
	OutageHours      float64 `column:"outage_hours,h"`
	OutageHoursSE    float64 `column:"outage_hours_se,h"`
	Outages          float64 `column:"outages"`
	OutagesSE        float64 `column:"outages_se"`
}

// Demand is a row of demands, which a study with sharing has.
type Demand struct {
	Scenario  string  `column:"scenario"`
	ID        string  `column:"id"`
	Region    string  `column:"region"`
	Customers float64 `column:"customers"`
	Service
}

// Region is a row of regions, which a study with sharing has if some demand lies in one.
type Region struct {
	Scenario string `column:"scenario"`
	ID       string `column:"id"`
	Service
}

func (Demand) table() string { return "demands" }
func (Region) table() string { return "regions" }
