package loader

import (
	"math"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
)

func (d *Document) resolved() value { return d.newDecoder().resolve(d.root) }

// lookUp returns the value at a path, and its kind. A bad path is reported when it is set.
func lookUp(root value, path string) (value, kind) {
	p := patcher{root: root}
	if _, err := p.inMapping(root, studyForm, strings.Split(path, ".")); err != nil {
		return value{}, durationKind
	}
	return p.old, p.kind
}

// numberOf reads a quantity in the unit that a bare number has for its kind.
func numberOf(s string, k kind) (float64, error) {
	switch k {
	case durationKind, lawKind:
		return quantity.Duration(s)
	case rateKind:
		mean, err := quantity.MeanOfRate(s)
		return quantity.Round(1/mean, 15), err
	case flowKind, volumeKind:
		return quantity.Flow(s)
	case logarithmKind:
		return logarithm(s)
	default:
		return quantity.Number(s)
	}
}

// Parameter is a path that a sweep varies, with its value in each scenario.
type Parameter struct {
	Path, Unit string
	// Texts is empty where a scenario has no value.
	Texts []string
	// Numbers is nil unless every value is a number. It is NaN where there is none.
	Numbers []float64
}

// Parameters tabulates what the scenarios set. One that leaves a path alone has the value that it inherits.
func (d *Document) Parameters(scenarios []Scenario) []Parameter {
	var parameters []Parameter
	var kinds []kind
	column, base := map[string]int{}, d.resolved()
	for i, s := range scenarios {
		for _, o := range s.Overrides {
			if _, known := column[o.Path]; !known {
				_, k := lookUp(base, o.Path)
				column[o.Path], kinds = len(parameters), append(kinds, k)
				parameters = append(parameters, Parameter{Path: o.Path, Texts: make([]string, len(scenarios))})
			}
			parameters[column[o.Path]].Texts[i] = o.value.written()
		}
	}
	for i, s := range scenarios {
		if len(s.Overrides) < len(parameters) {
			d.fillInherited(parameters, i, s)
		}
	}
	for i := range parameters {
		if p := &parameters[i]; p.readNumbers(kinds[i]) {
			p.Unit = unitOf(d.root, kinds[i])
		}
	}
	return parameters
}

func (p *Parameter) readNumbers(k kind) bool {
	if k <= flagKind || k.isNested() {
		return false
	}
	numbers := slices.Repeat([]float64{math.NaN()}, len(p.Texts))
	for i, s := range p.Texts {
		if s == "" || s == "null" {
			continue
		}
		var err error
		if numbers[i], err = numberOf(s, k); err != nil {
			return false
		}
	}
	p.Numbers = numbers
	return true
}

func (d *Document) fillInherited(parameters []Parameter, i int, s Scenario) {
	changed, _ := d.With(s.Overrides...) // checking the scenario reports the problem
	root := changed.resolved()
	for _, p := range parameters {
		if p.Texts[i] == "" {
			if v, _ := lookUp(root, p.Path); v.shape != absent {
				p.Texts[i] = v.written()
			}
		}
	}
}
