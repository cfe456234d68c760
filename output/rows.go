package output

// Row is a row of one of the tables.
//
// A field's tag gives its column and perhaps a unit, where "flow" and "volume" stand for the study's own.
// A slice of [Cell] holds the columns that depend on the study.
type Row interface{ table() string }

var allTables = []Row{
	Summary{}, Replication{}, Period{}, Level{}, Component{}, Event{}, Scenario{}, Difference{},
	Loss{}, Shortfall{}, Demand{}, Region{}, Risk{}, Cost{},
}

// Tables returns the name of every table that a folder may have.
func Tables() (names []string) {
	for _, row := range allTables {
		names = append(names, row.table())
	}
	return names
}

// Cell is a value in a column that depends on the study.
type Cell struct {
	Column, Unit string
	Number       float64
	// IsWhole says that the column holds whole numbers.
	IsWhole bool
	// IsText says that the column holds Text, which is empty where there is none, and not Number.
	IsText bool
	Text   string
}

// Estimate is a mean, with its standard error and 95% interval.
type Estimate struct {
	Mean   float64 `column:"mean,the row's unit"`
	SE     float64 `column:"se,the row's unit"`
	CILow  float64 `column:"ci_low,the row's unit"`
	CIHigh float64 `column:"ci_high,the row's unit"`
}

// Summary is a row of summary: one metric over the replications.
type Summary struct {
	Scenario string `column:"scenario"`
	Metric   string `column:"metric"`
	Unit     string `column:"unit"`
	Estimate
	Q10          float64 `column:"q10,the row's unit"`
	Q50          float64 `column:"q50,the row's unit"`
	Q90          float64 `column:"q90,the row's unit"`
	Replications int     `column:"replications"`
	// CVaR95 is the mean of the worst 5% of the replications, for unserved alone.
	CVaR95 float64 `column:"cvar95,the row's unit"`
}

// Replication is a row of replications.
type Replication struct {
	Scenario    string `column:"scenario"`
	Replication int    `column:"replication"`
	Metrics     []Cell
}

// Period is a row of periods.
type Period struct {
	Scenario         string  `column:"scenario"`
	Period           int     `column:"period"`
	StartHours       float64 `column:"start_hours,h"`
	EndHours         float64 `column:"end_hours,h"`
	Availability     float64 `column:"availability"`
	SE               float64 `column:"se"`
	Unserved         float64 `column:"unserved,volume"`
	UnservedSE       float64 `column:"unserved_se,volume"`
	ShortfallHours   float64 `column:"shortfall_hours,h"`
	ShortfallHoursSE float64 `column:"shortfall_hours_se,h"`
}

// Level is a row of levels: the share of time for which throughput is at or above a value.
type Level struct {
	Scenario   string  `column:"scenario"`
	Throughput float64 `column:"throughput,flow"`
	Exceedance float64 `column:"exceedance"`
}

// Component is a row of components: what a node, an edge, a group or a maintenance task costs per replication.
type Component struct {
	Scenario            string  `column:"scenario"`
	ID                  string  `column:"id"`
	Kind                string  `column:"kind"`
	Failures            float64 `column:"failures"`
	DownHours           float64 `column:"down_hours,h"`
	AvoidableLoss       float64 `column:"avoidable_loss,volume"`
	AvoidableLossSE     float64 `column:"avoidable_loss_se,volume"`
	AvoidableLossCILow  float64 `column:"avoidable_loss_ci_low,volume"`
	AvoidableLossCIHigh float64 `column:"avoidable_loss_ci_high,volume"`
	Share               float64 `column:"share"`
	Method              string  `column:"method"`
}

// Event is a row of events, which a run with a trace has.
type Event struct {
	Scenario    string  `column:"scenario"`
	Replication int     `column:"replication"`
	TimeHours   float64 `column:"time_hours,h"`
	ID          string  `column:"id"`
	Kind        string  `column:"kind"`
	Mode        string  `column:"mode"`
	Event       string  `column:"event"`
	Throughput  float64 `column:"throughput,flow"`
	Required    float64 `column:"required,flow"`
}

// Scenario is a row of scenarios, which a sweep has.
type Scenario struct {
	Scenario   string `column:"scenario"`
	Parameters []Cell
}

// Difference is a row of differences, which a sweep has: a metric less that of the first scenario, paired by replication.
type Difference struct {
	Scenario string `column:"scenario"`
	Metric   string `column:"metric"`
	Unit     string `column:"unit"`
	Estimate
}

func (Summary) table() string     { return "summary" }
func (Replication) table() string { return "replications" }
func (Period) table() string      { return "periods" }
func (Level) table() string       { return "levels" }
func (Component) table() string   { return "components" }
func (Event) table() string       { return "events" }
func (Scenario) table() string    { return "scenarios" }
func (Difference) table() string  { return "differences" }
