package fairshare

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// weakChain writes regions in a row. One whose unit is down stays short, with or without help from its neighbours.
func weakChain(sharing string, regions int) string {
	var nodes, edges strings.Builder
	for i := range regions {
		fmt.Fprintf(&nodes, "- {id: unit%d, at: bus%[1]d, supply: 14, mttf: 9, mttr: 1}\n", i)
	}
	for i := range regions {
		fmt.Fprintf(&nodes, "- {id: bus%d, region: r%[1]d, demand: 10}\n", i)
		if i > 0 {
			fmt.Fprintf(&edges, "- {from: bus%d, to: bus%d, directed: false, capacity: 3}\n", i-1, i)
		}
	}
	return "horizon: 1\nsharing: " + sharing + "\nnodes:\n" + nodes.String() + "edges:\n" + edges.String()
}

func TestAChangeCostsNothingForTheDemandsThatStayShort(t *testing.T) {
	const regions, steps = 600, 500
	for _, sharing := range []string{"local", "proportional"} {
		r := rand.New(rand.NewPCG(1, 7))
		n, state := prepare(t, weakChain(sharing, regions))
		allocator, known := n.NewAllocator(state, nil), map[int32]Shortage{}
		workedOut, short := 0, 0
		for step := range steps {
			state.Log.Set(int32(r.IntN(regions)), float64(r.IntN(2)))
			for _, change := range allocator.Changes() {
				known[change.Demand] = change
			}
			switch a := allocator.(type) {
			case *byComponent:
				workedOut += len(a.updated)
			case *incremental:
				workedOut += len(a.listed)
			}
			var shortages []Shortage
			for _, s := range known {
				if s.Unserved > 0 {
					shortages = append(shortages, s)
				}
			}
			short += len(shortages)
			if step%25 != 0 {
				continue
			}
			if err := Check(n.net, state, shortages, n.pattern.Fork(state, nil).ValueWithStores()); err != nil {
				t.Fatalf("%s, step %d: %v", sharing, step, err)
			}
		}
		if workedOut > regions+4*steps || short < 50*steps {
			t.Errorf("%s: %d allocations were worked out, for %d shortages", sharing, workedOut, short)
		}
	}
}
