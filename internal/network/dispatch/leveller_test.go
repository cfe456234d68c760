package dispatch

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

// shortMesh writes a mesh that is somewhat short of supply, with few distinct ratings, so that levels often tie.
func shortMesh(r *rand.Rand) string {
	side, classes, spread := 2+r.IntN(14), 1+r.IntN(2)*r.IntN(4), 1+r.IntN(2)*20
	var nodes, edges strings.Builder
	for v := range side * side {
		role := []string{
			fmt.Sprintf(", demand: %d, priority: %d", 8+r.IntN(spread), r.IntN(classes)), "",
			fmt.Sprintf(", supply: %d", 40+r.IntN(3*spread)), ", capacity: 30.5",
		}[[]int{0, 0, 0, 0, 1, 1, 2, 3}[r.IntN(8)]]
		if v < 2 {
			role = []string{", supply: 60", ", demand: 8"}[v]
		}
		fmt.Fprintf(&nodes, "- {id: n%d, mttf: 9, mttr: 1%s}\n", v, role)
		for _, w := range []int{v + 1, v + side} {
			if w < side*side && (v == 0 || r.IntN(6) > 0) {
				fmt.Fprintf(&edges, "- {from: n%d, to: n%d, directed: %t, capacity: %v, mttf: 9, mttr: 1}\n",
					v, w, r.IntN(8) == 0, []float64{16, 40, float64(8 + r.IntN(90)), 1e9}[r.IntN(4)])
			}
		}
	}
	return "horizon: 1\nsharing: proportional\nnodes:\n" + nodes.String() + "edges:\n" + edges.String()
}

func TestALevellerSharesAsADivisionFromScratchDoes(t *testing.T) {
	short := 0
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 5))
		study := studytest.Must(t, shortMesh(r))
		net, err := scaled.New(study, scaled.Question{})
		if err != nil {
			t.Fatal(err)
		}
		pattern, err := New(net)
		if err != nil {
			t.Fatal(err)
		}
		levelled, divided := pattern.Fork(0, false), pattern.Fork(0, false)
		if divided.sharing.whole.leveller = nil; levelled.sharing.whole.leveller == nil {
			continue
		}
		var down []model.Owner
		for step := range 150 {
			for range 1 + r.IntN(2)*r.IntN(6) {
				c, share := model.Owner(r.IntN(study.Components())), 0.0
				if down = append(down, c); len(down) > 1+r.IntN(12) {
					c, share, down = down[0], 1, down[1:len(down)-1]
				}
				levelled.SetShare(c, share)
				divided.SetShare(c, share)
			}
			got, want := levelled.Shortages(), divided.Shortages()
			if short += len(want); !slices.EqualFunc(got, want, func(a, b Shortage) bool {
				return a.Demand == b.Demand && a.Out == b.Out && math.Abs(a.Unserved-b.Unserved) < 1e-9
			}) {
				t.Fatalf("seed %d, step %d:\n%v, want\n%v", seed, step, got, want)
			}
		}
	}
	if short < 20_000 {
		t.Errorf("only %d shortages were compared", short)
	}
}
