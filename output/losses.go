package output

// Loss is a row of losses: the volume per replication charged to one cause in one stage. A scenario's rows sum to its unserved.
type Loss struct {
	Scenario string  `column:"scenario"`
	ID       string  `column:"id"`
	Kind     string  `column:"kind"`
	Mode     string  `column:"mode"`
	Type     string  `column:"type"`
	System   string  `column:"system"`
	Stage    string  `column:"stage"`
	Loss     float64 `column:"loss,volume"`
	LossSE   float64 `column:"loss_se,volume"`
	Method   string  `column:"method"`
}

// Shortfall is a row of shortfalls: an unbroken span below the required flow.
type Shortfall struct {
	Scenario      string  `column:"scenario"`
	Replication   int     `column:"replication"`
	StartHours    float64 `column:"start_hours,h"`
	DurationHours float64 `column:"duration_hours,h"`
	Unserved      float64 `column:"unserved,volume"`
	Peak          float64 `column:"peak,flow"`
	// CutOff is set if it touches either end of the horizon.
	CutOff bool `column:"cut_off"`
}

func (Loss) table() string      { return "losses" }
func (Shortfall) table() string { return "shortfalls" }
