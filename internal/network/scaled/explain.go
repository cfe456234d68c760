package scaled

import (
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/nodesplit"
)

// Owners returns the components behind some arcs, in order and once each.
func (n *Network) Owners(arcs []int) (owners []model.Owner) {
	for _, c := range n.Components(arcs) {
		owners = append(owners, model.Owner(c))
	}
	return owners
}

// Describe names what an arc stands for.
func (n *Network) Describe(a int) string {
	_, id := n.Study.Identify(n.Arcs[a].Owner)
	return [...]string{
		nodesplit.Forward: "edge ", nodesplit.Backward: "edge ", nodesplit.Joint: "node ", nodesplit.Supply: "supply at ", nodesplit.Demand: "demand at ",
		nodesplit.Draw: "store at ", nodesplit.Fill: "store at ",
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
	if len(n.OfRole(nodesplit.Supply)) == 0 {
		remedy = "give some node a supply"
	} else if len(n.OfRole(nodesplit.Demand)) == 0 {
		remedy = "give some node a demand"
	}
	pos := n.Study.Pos
	if len(n.Study.Nodes) > 0 {
		pos = n.Study.Nodes[0].Pos
	}
	return diag.Errorf(pos, "the network delivers nothing even when intact: %s", remedy)
}
