package display

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/static"
)

const (
	busiestShown = 10
	flowDigits   = 15
)

// Flow returns the answer to a static question.
func Flow(a *static.Answer) string {
	var p page
	amount := func(x float64) string { return WithUnit(Number(x, flowDigits), a.Study.FlowUnit) }
	switch name := a.Study.Name; {
	case a.Status == static.Unbounded:
		p.linef("%s: the flow is unbounded. Nothing limits this path: %s.", name, List(a.Proof))
	case a.Status == static.Infeasible:
		p.infeasible(a, amount)
	case a.Objective == static.Feasible:
		p.linef("%s: feasible. All the demand, %s, can be met.", name, amount(a.Value))
	case a.Objective == static.Min:
		p.linef("%s: the least flow that keeps every minimum is %s.", name, amount(a.Value))
		if a.Value > 0 {
			p.linef("It is forced by the minimums of %s.", List(a.Proof))
		}
	default:
		p.maximum(a, amount)
	}
	if a.Objective == static.Feasible {
		method := "the general one, a maximum flow"
		if a.Linear {
			method = "the linear-time one of Haeupler and Tarjan"
		}
		p.linef("Method: %s.", method)
	}
	p.faults(a.Faults, amount)
	p.changes(a)
	p.busiest(a)
	p.assumptions(a.Study)
	return p.String()
}

func (p *page) maximum(a *static.Answer, amount func(float64) string) {
	if math.IsNaN(a.Before) {
		p.linef("%s: the maximum flow is %s.", a.Study.Name, amount(a.Value))
	} else {
		p.linef("%s: the flow goes from %s to %s.", a.Study.Name, amount(a.Before), amount(a.Value))
		p.linef("Displaced %s; rerouted %s; shed %s.", amount(a.Displaced), amount(a.Rerouted), amount(a.Shed))
	}
	if len(a.Proof) > 0 {
		p.linef("Bottleneck: %s.", List(a.Proof))
	}
}

func (p *page) infeasible(a *static.Answer, amount func(float64) string) {
	p.linef("%s: infeasible.", a.Study.Name)
	switch {
	case a.Trapped == nil:
		p.linef("These cannot carry their own minimum: %s.", List(a.Proof))
		return
	case a.Starved:
		p.linef("Together, these nodes must give out %s but can get only %s: %s.", amount(a.Need), amount(a.Room), List(a.Trapped))
	default:
		p.linef("Together, these nodes must take in %s but can pass on only %s: %s.", amount(a.Need), amount(a.Room), List(a.Trapped))
	}
	p.linef("At their border: %s.", List(a.Proof))
}

func (p *page) faults(f *static.Faults, amount func(float64) string) {
	if f == nil {
		return
	}
	held := ""
	if len(f.HeldOpen) > 0 {
		held = " Held open meanwhile: " + List(f.HeldOpen) + "."
	}
	p.paragraph("Until it is isolated, the fault stops its zone, which leaves " + amount(f.ZoneLoss) + " unserved: " + List(f.Zone) + "." + held)
	p.paragraph("Until it is repaired, it stops its section, which leaves " + amount(f.SectionLoss) + " unserved: " + List(f.Section) + ".")
}

func (p *page) changes(a *static.Answer) {
	rows := [][]string{{"edge", "before", "after"}}
	for _, e := range a.Edges {
		if e.Flow != e.Before {
			rows = append(rows, []string{e.ID, Number(e.Before, flowDigits), Number(e.Flow, flowDigits)})
		}
	}
	if len(rows) > 1 {
		p.paragraph("Flows that change:")
		p.table(rows)
	}
}

func (p *page) busiest(a *static.Answer) {
	use := func(e static.EdgeFlow) float64 { return math.Abs(e.Flow) / e.Capacity }
	busy := slices.DeleteFunc(slices.Clone(a.Edges), func(e static.EdgeFlow) bool { return use(e) == 0 || e.Flow == 0 })
	slices.SortStableFunc(busy, func(a, b static.EdgeFlow) int {
		return cmp.Or(cmp.Compare(use(b), use(a)), cmp.Compare(math.Abs(b.Flow), math.Abs(a.Flow)))
	})
	rows := [][]string{{"edge", "flow", "capacity", "utilisation"}}
	for _, e := range busy[:min(len(busy), busiestShown)] {
		rows = append(rows, []string{e.ID, Number(e.Flow, flowDigits), Number(e.Capacity, flowDigits), Percent(use(e), 3)})
	}
	if len(rows) > 1 {
		p.paragraph("Busiest edges (in one of possibly many such flows):")
		p.table(rows)
	}
}

func (p *page) assumptions(s *model.Study) {
	var assumed []string
	if len(s.Profiles) > 0 {
		assumed = append(assumed, "every profile is at its peak")
	}
	if len(s.Stores()) > 0 {
		assumed = append(assumed, "stores are not used")
	}
	if len(s.Priorities()) > 1 {
		assumed = append(assumed, "the flows take no account of priorities")
	}
	if assumed != nil {
		p.paragraph("Here " + List(assumed) + ".")
	}
}

// FlowJSON returns the object that flow --json prints.
func FlowJSON(a *static.Answer) (string, error) {
	flows := make(map[string]number, len(a.Edges))
	for _, e := range a.Edges {
		flows[e.ID] = number(e.Flow)
	}
	method := ""
	if a.Objective == static.Feasible {
		method = map[bool]string{true: "haeupler-tarjan", false: "max-flow"}[a.Linear]
	}
	type stopped struct {
		IDs      []string `json:"ids"`
		HeldOpen []string `json:"held_open,omitempty"`
		Unserved number   `json:"unserved"`
	}
	var zone, section *stopped
	if f := a.Faults; f != nil {
		zone, section = &stopped{f.Zone, f.HeldOpen, number(f.ZoneLoss)}, &stopped{f.Section, nil, number(f.SectionLoss)}
	}
	return encode(struct {
		Status   string            `json:"status"`
		Value    number            `json:"value"`
		Shed     number            `json:"shed"`
		Rerouted number            `json:"rerouted"`
		Method   string            `json:"method,omitempty"`
		Cut      []string          `json:"cut"`
		Nodes    []string          `json:"nodes,omitempty"`
		Flows    map[string]number `json:"flows"`
		Zone     *stopped          `json:"zone,omitempty"`
		Section  *stopped          `json:"section,omitempty"`
	}{a.Status, number(a.Value), number(a.Shed), number(a.Rerouted), method, orEmpty(a.Cut), a.Trapped, flows, zone, section})
}
