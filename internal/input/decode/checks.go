package decode

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/series"

	"github.com/availsim/availsim/internal/base/residual"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/internal/input/tree"
)

// steadyStartFeatures are those under which each mode's long-run state can be drawn on its own. A crew's profile is refused with its crew.
const steadyStartFeatures = model.UsesProfiles | model.UsesNeeds | model.UsesMinFlow | model.UsesCrewProfiles | model.UsesStorage

// checkCombinations refuses features that cannot be used together.
func checkCombinations(d draft, top *schema.Record) {
	s := d.study
	if unknown := s.Features().Beyond(steadyStartFeatures); s.SteadyStart && unknown != 0 {
		top.Failf(top.PosOf("start"), "start: steady cannot be used with %s; use start: new, with a warmup of several repair times or more",
			strings.Join(unknown.Names(), ", "))
	}
	if stores := s.Stores(); len(stores) > 0 {
		pos := s.Nodes[stores[0]].Pos
		if !s.FiniteDemand() {
			top.Failf(pos, "storage needs finite demands; give a number in place of each unlimited demand")
		}
		if s.HasMinimums() {
			top.Failf(pos, "min_flow cannot be used together with storage; remove one of them")
		}
	}
	if s.HasMinimums() && len(s.Priorities()) > 1 {
		top.Failf(top.PosOf("edges"), "min_flow cannot be used together with priority classes; remove one of them")
	}
	checkClassCount(d)
	checkSharing(d, top)
}

// checkClassCount blames the first demand of the first class that is past the limit.
func checkClassCount(d draft) {
	const maxClasses = 1000 // each has a solver of the whole network
	s, priorities := d.study, d.study.Priorities()
	if len(priorities) <= maxClasses {
		return
	}
	n := &s.Nodes[slices.IndexFunc(s.Nodes, func(n model.Node) bool { return n.Demand > 0 && n.Priority == priorities[maxClasses] })]
	d.named(schema.NodeForm.Noun, n.ID).Failf(n.Pos, "the demands have %d different priorities, past the limit of 1,000 classes; "+
		"give demands of like importance the same priority, and add `sharing: proportional` for the results of each", len(priorities))
}

func checkSharing(d draft, top *schema.Record) {
	s, pos := d.study, top.PosOf("sharing")
	warnOfIdleCustomers(d)
	switch {
	case s.Sharing == model.NoSharing:
	case s.HasMinimums():
		top.Failf(pos, "sharing cannot be used together with min_flow; remove one of them")
	case !s.FiniteDemand():
		top.Failf(pos, "sharing cannot be used with an unlimited demand, which has no share; give a number in its place")
	case s.Sharing == model.Local && len(s.Priorities()) > 1:
		top.Failf(pos, "sharing: local cannot be used together with priority classes; write proportional, or remove priority")
	case s.Sharing == model.Local:
		for v := range s.Nodes {
			if n := &s.Nodes[v]; n.Region == "" {
				d.named(schema.NodeForm.Noun, n.ID).Failf(n.Pos, "sharing: local needs a region on every node; add `region`, or `at` a node that has one")
			}
		}
	}
}

func warnOfIdleCustomers(d draft) {
	for v := range d.study.Nodes {
		switch n := &d.study.Nodes[v]; {
		case n.Customers == 0:
		case d.study.Sharing == model.NoSharing:
			d.warnf(d.named(schema.NodeForm.Noun, n.ID), n.Pos, "customers has no effect without sharing; add `sharing: proportional`")
		case n.Demand == 0:
			d.warnf(d.named(schema.NodeForm.Noun, n.ID), n.Pos, "its customers are not counted, since it has no demand")
		}
	}
}

func checkEventCount(s *model.Study, top *schema.Record) {
	if expected := s.ExpectedEvents(); expected > maxEvents {
		top.Failf(top.PosOf("horizon"), "a replication would have about %.2g events, past the limit of 1e11; "+
			"check the units of the shortest failure and repair times, or shorten the horizon", expected)
	}
}

// checkConnections catches a forgotten or reversed edge, and a table's row of totals read as a node.
func checkConnections(d draft) {
	s := d.study
	joined := make([]bool, len(s.Nodes))
	for i := range s.Edges {
		joined[s.Edges[i].From], joined[s.Edges[i].To] = true, true
	}
	onPath := onPaths(s)
	for v := range s.Nodes {
		n := &s.Nodes[v]
		switch r := d.named(schema.NodeForm.Noun, n.ID); {
		case joined[v] && onPath != nil && !onPath[v]:
			d.warnf(r, n.Pos, "it lies on no path from a supply to a demand; check the directions of its edges")
		case joined[v] || n.Supply+n.Demand == 0 || len(s.Nodes) == 1:
		case n.Pos.Columns != nil && series.Totals.MatchString(n.ID):
			r.Failf(n.Pos, "it has no edge, and looks like a row of totals; remove the row")
		default:
			d.warnf(r, n.Pos, "it has a supply or a demand but no edge; connect it or remove it")
		}
	}
}

// onPaths marks the nodes that lie between a supply and a demand, a store being both. It returns nil if either is lacking.
func onPaths(s *model.Study) []bool {
	var supplies, demands []int32
	for v := range s.Nodes {
		n := &s.Nodes[v]
		if n.Supply > 0 || n.Storage != nil {
			supplies = append(supplies, int32(v))
		}
		if n.Demand > 0 || n.Storage != nil {
			demands = append(demands, int32(v))
		}
	}
	if supplies == nil || demands == nil {
		return nil
	}
	links := make([]residual.Link, len(s.Edges))
	for i := range s.Edges {
		e := &s.Edges[i]
		links[i] = (residual.Link{From: int32(e.From), To: int32(e.To), High: 1})
		if !e.Directed {
			links[i].Low = -1
		}
	}
	tree := residual.NewTree(residual.New(len(s.Nodes), links))
	tree.Grow(1, residual.None, supplies...)
	marked := tree.Reached()
	tree.GrowBack(1, demands...)
	for v, drained := range tree.Reached() {
		marked[v] = marked[v] && drained
	}
	return marked
}

// checkUnits refuses headings in a unit other than the study's, since flows and volumes are never converted.
func checkUnits(d draft, flowUnits, volumeUnits []tree.Value) {
	plain := strings.NewReplacer(" ", "", "³", "3", "^", "", "·", "", "MVA", "MW", "kVA", "kW")
	check := func(what, unit string, headings []tree.Value) string {
		for _, heading := range headings {
			if unit == "" {
				unit = heading.Text
			}
			if !strings.EqualFold(plain.Replace(heading.Text), plain.Replace(unit)) {
				d.problems.Addf(heading.Pos, "the column is in %s but other %s are in %s, and %[2]s are not converted; use one unit throughout",
					heading.Text, what, unit)
			}
		}
		return unit
	}
	volumeUnit := ""
	if flowUnit := check("flows", d.study.FlowUnit, flowUnits); flowUnit != "" {
		volumeUnit, _ = quantity.VolumeUnit(flowUnit)
	}
	check("volumes", volumeUnit, volumeUnits)
}

// checkShareOf refuses a partial share of a component that has no finite rating.
func checkShareOf(s *model.Study, r *schema.Record, members []model.Owner, share float64) {
	if share == 0 || share == 1 {
		return
	}
	rated := func(rating float64) bool { return 0 < rating && rating < unlimited }
	for _, c := range members {
		if s.Part(c).Capacity < unlimited || int(c) < len(s.Nodes) && (rated(s.Nodes[c].Supply) || rated(s.Nodes[c].Demand)) {
			continue
		}
		kind, id := s.Identify(c)
		r.Failf(r.PosOf("remaining"), "remaining is a share of a rating, but %s %q is unlimited; give it a capacity", kind, id)
	}
}
