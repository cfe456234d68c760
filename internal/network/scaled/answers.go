package scaled

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
)

// EdgeFlows returns the net flow on each of the study's edges, negative when it runs from `to` to `from`.
func (n *Network) EdgeFlows(flows []int64) []int64 {
	net := make([]int64, len(n.Study.Edges))
	for a, arc := range n.Arcs {
		switch i := arc.Owner - n.Study.EdgeOwner(0); arc.Role {
		case Forward:
			net[i] += flows[a]
		case Backward:
			net[i] -= flows[a]
		default:
		}
	}
	return net
}

// Owners returns the components behind some arcs, in order and once each.
func (n *Network) Owners(arcs []int) []model.Owner {
	owners := make([]model.Owner, len(arcs))
	for i, a := range arcs {
		owners[i] = n.Arcs[a].Owner
	}
	return slices.Compact(owners)
}

// Describe names what an arc stands for.
func (n *Network) Describe(a int) string {
	_, id := n.Study.Identify(n.Arcs[a].Owner)
	return [...]string{
		Forward: "edge ", Backward: "edge ", Joint: "node ", Supply: "supply at ", Demand: "demand at ",
		Draw: "store at ", Fill: "store at ",
	}[n.Arcs[a].Role] + id
}

// RequireBounded returns an error that names the path if the throughput is unlimited.
func (n *Network) RequireBounded() error {
	if n.Unbounded == nil {
		return nil
	}
	const shown = 12
	var path []string
	for _, a := range n.Unbounded {
		path = append(path, n.Describe(a))
	}
	if len(path) > shown {
		path = slices.Replace(path, shown-1, len(path)-1, "...")
	}
	return diag.Errorf(n.Study.Part(n.Arcs[n.Unbounded[0]].Owner).Pos,
		"the throughput is unlimited: nothing bounds %s; give one of them a finite value", strings.Join(path, ", "))
}

// NothingDelivered returns the error for a network that delivers nothing when intact, with its likeliest cause.
func (n *Network) NothingDelivered() error {
	remedy := "no path with capacity leads from a supply to a demand; check from and to, or add `directed: false`"
	if len(n.OfRole(Supply)) == 0 {
		remedy = "give some node a supply"
	} else if len(n.OfRole(Demand)) == 0 {
		remedy = "give some node a demand"
	}
	pos := n.Study.Pos
	if len(n.Study.Nodes) > 0 {
		pos = n.Study.Nodes[0].Pos
	}
	return diag.Errorf(pos, "the network delivers nothing even when intact: %s", remedy)
}
