package display

import (
	"encoding/json"
	"math"
	"strings"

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
