package report

import (
	"fmt"
	"math"
	"time"

	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/output"
)

const months, hoursPerDay = 12, 24

// riskMap has a row for each month that the horizon reaches.
type riskMap struct {
	Months  []riskMonth
	Hours   [hoursPerDay]struct{}
	Largest string
}

type riskMonth struct {
	Name, Total string
	Cells       []riskCell
}

type riskCell struct{ Fill, Hint string }

func (b *builder) addRisk() {
	var rows []output.Risk
	var largest float64
	scan(b, months*hoursPerDay, func(row output.Risk) {
		rows = append(rows, row)
		if row.Probability > largest {
			largest = row.Probability
		}
	})
	if largest == 0 || len(rows) < months*hoursPerDay {
		return
	}
	m := &riskMap{Largest: display.Percent(largest, 2)}
	for i := range months {
		month, hours, reached := riskMonth{Name: time.Month(i + 1).String()[:3]}, 0.0, false
		for _, row := range rows[i*hoursPerDay:][:hoursPerDay] {
			when := fmt.Sprintf("%s, %02d:00", month.Name, row.Hour)
			cell := riskCell{"#ffffff", when + ": outside the horizon"}
			if !math.IsNaN(row.Probability) {
				cell = riskCell{lossColours.at(row.Probability/largest, "#eef1f4"), when + ": " + display.Percent(row.Probability, 2)}
				hours, reached = hours+row.ShortfallHours, true
			}
			month.Cells = append(month.Cells, cell)
		}
		month.Total = display.Number(hours, 2)
		if reached {
			m.Months = append(m.Months, month)
		}
	}
	b.page.Risk = m
}
