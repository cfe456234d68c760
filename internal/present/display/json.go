package display

import (
	"encoding/json"
	"math"
	"strings"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/stats"
)

// number is null where it is not known.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n) + 0)
}

type estimate struct {
	Mean number `json:"mean"`
	SE   number `json:"se"`
	Low  number `json:"ci_low"`
	High number `json:"ci_high"`
}

func newEstimate(e stats.Estimate) estimate {
	return estimate{number(e.Mean), number(e.SE), number(e.Low), number(e.High)}
}

func orEmpty[T any](s []T) []T { return append([]T{}, s...) }

func encode[T any](object T) (string, error) {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(object)
	return out.String(), err
}

type summary struct {
	estimate
	Q10    number  `json:"q10"`
	Q50    number  `json:"q50"`
	Q90    number  `json:"q90"`
	CVaR95 *number `json:"cvar95,omitempty"`
	Unit   string  `json:"unit"`
}

func newSummaries(summaries []engine.Summary) map[string]summary {
	metrics := map[string]summary{}
	for _, s := range summaries {
		var tail *number
		if s.Name == "unserved" {
			tail = new(number(s.CVaR95))
		}
		metrics[s.Name] = summary{newEstimate(s.Estimate), number(s.Q10), number(s.Q50), number(s.Q90), tail, s.Unit}
	}
	return metrics
}
