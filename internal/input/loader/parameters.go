package loader

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/tree"
)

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
	var kinds []schema.Kind
	column := map[string]int{}
	base, _ := d.resolved() // Study reports the problem
	for i, s := range scenarios {
		for _, o := range s.Overrides {
			if _, known := column[o.Path]; !known {
				_, k := base.lookUp(o.Path)
				column[o.Path], kinds = len(parameters), append(kinds, k)
				parameters = append(parameters, Parameter{Path: o.Path, Texts: make([]string, len(scenarios))})
			}
			parameters[column[o.Path]].Texts[i] = o.value.Written()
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

func (p *Parameter) readNumbers(k schema.Kind) bool {
	if !k.IsNumeric() {
		return false
	}
	numbers := slices.Repeat([]float64{math.NaN()}, len(p.Texts))
	for i, s := range p.Texts {
		if s == "" || s == "null" {
			continue
		}
		var err error
		numbers[i], err = schema.NumberOf(s, k)
		if err != nil {
			return false
		}
	}
	p.Numbers = numbers
	return true
}

func (d *Document) fillInherited(parameters []Parameter, i int, s Scenario) {
	changed, _ := d.With(s.Overrides...) // checking the scenario reports the problem
	e, _ := changed.resolved()
	for _, p := range parameters {
		if p.Texts[i] == "" {
			if v, _ := e.lookUp(p.Path); v.Shape != tree.Absent {
				p.Texts[i] = v.Written()
			}
		}
	}
}
