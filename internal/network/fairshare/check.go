package fairshare

import (
	"fmt"
	"math"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/nodesplit"
)

// Check returns an error unless some shortages are, up to rounding, those of one division of the whole network in a state,
// and leave the demands a throughput between them. It uses no reduced graph, no deficit components and nothing that was kept.
func Check(net *scaled.Network, state *solver.State, shortages []Shortage, throughput int64) error {
	arcs := net.OfRole(nodesplit.Demand)
	floors := make([]float64, len(arcs))
	if net.Study.Sharing == model.Local {
		floors = divideWhole(net, state, floors, betweenRegions(net))
	}
	var wanted, unserved float64
	for _, arc := range arcs {
		wanted += net.Wanted(arc, state.Factors)
	}
	listed := make([]Shortage, len(arcs))
	for _, s := range shortages {
		listed[s.Demand], unserved = s, unserved+s.Unserved
	}
	for i, fair := range divideWhole(net, state, floors, func(int32) bool { return false }) {
		// A level may be out by a fine unit in fewestFineUnits, and a sum by the rounding of its largest terms.
		wants := net.Wanted(arcs[i], state.Factors)
		gets, tolerance := wants-listed[i].Unserved, 2*fair/fewestFineUnits+1e-11*wanted
		if agrees := math.Abs(gets-fair) <= tolerance && (listed[i].Out == (fair == 0) || wants <= tolerance); !agrees {
			return fmt.Errorf("demand %q was allocated %v (out: %t), and by a division from scratch %v", net.Study.Nodes[net.Arcs[arcs[i]].Owner].ID, gets, listed[i].Out, fair)
		}
	}
	if math.Abs(wanted-unserved-float64(throughput)) > 1e-11*wanted {
		return fmt.Errorf("the demands' allocations come to %v, and the throughput is %d", wanted-unserved, throughput)
	}
	return nil
}

// divideWhole returns every demand's allocation when some arcs are closed. The source starts with more than can flow.
func divideWhole(net *scaled.Network, state *solver.State, floors []float64, closed func(arc int32) bool) []float64 {
	g, shift := &net.Graph, divisionBits(net)
	d := division{excess: make([]int64, g.Nodes), allocations: make([]float64, len(floors)), fine: math.Ldexp(1, shift), spare: true}
	d.excess[g.Source] = net.Limit << shift
	var demand, store int32
	for a := range int32(len(g.Edges)) {
		e, role, open := g.Edges[a], net.Arcs[a].Role, !closed(a)
		if role == nodesplit.Draw {
			open, store = !state.Empty[store], store+1
		}
		if role == nodesplit.Demand {
			d.addClaim(net, &state.State, demand, a, int32(e.From), floors[demand])
			demand++
		} else if open && role != nodesplit.Fill {
			d.addLink(int32(e.From), int32(e.To), net.Capacity(a, &state.State)<<shift, e.Undirected)
		}
	}
	d.run()
	return d.allocations
}
