package output

// Risk is a row of risk, which a study with a calendar has: the time short in one hour of the day, in one month.
type Risk struct {
	Scenario       string  `column:"scenario"`
	Month          int     `column:"month"`
	Hour           int     `column:"hour"`
	ShortfallHours float64 `column:"shortfall_hours,h"`
	SE             float64 `column:"shortfall_hours_se,h"`
	Probability    float64 `column:"shortfall_probability"`
}

func (Risk) table() string { return "risk" }
