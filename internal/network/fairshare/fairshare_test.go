package fairshare

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/nodesplit"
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

func prepare(t *testing.T, text string) (*Network, *solver.State) {
	t.Helper()
	net, err := scaled.New(studytest.Must(t, text), scaled.Question{})
	if err != nil {
		t.Fatal(err)
	}
	n, err := New(net)
	if err != nil {
		t.Fatal(err)
	}
	state := solver.NewState(net)
	return n, &state
}

func TestTheTwoAllocatorsAgree(t *testing.T) {
	short := 0
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 5))
		n, state := prepare(t, shortMesh(r))
		chosen, divided := n.NewAllocator(state, nil), newByComponent(n, state, nil)
		if _, isIncremental := chosen.(*incremental); !isIncremental {
			continue
		}
		var down []int32
		for step := range 150 {
			for range 1 + r.IntN(2)*r.IntN(6) {
				c, share := int32(r.IntN(n.net.Study.Components())), 0.0
				if len(down) > r.IntN(12) {
					c, share, down = down[0], 1, down[1:]
				} else {
					down = append(down, c)
				}
				state.Log.Set(c, share)
			}
			got, want := chosen.Shortages(), divided.Shortages()
			short += len(want)
			if !slices.EqualFunc(got, want, func(a, b Shortage) bool {
				return a.Demand == b.Demand && a.Out == b.Out && math.Abs(a.Unserved-b.Unserved) < 1e-9
			}) {
				t.Fatalf("seed %d, step %d:\n%v, want\n%v", seed, step, got, want)
			}
			if step%10 == 0 {
				if err := Check(n.net, state, got, divided.solver.ValueWithStores()); err != nil {
					t.Fatalf("seed %d, step %d: %v", seed, step, err)
				}
			}
		}
	}
	if short < 20_000 {
		t.Errorf("only %d shortages were compared", short)
	}
}

// smallStudy has at most five demands, and stores. Its kind is 0 for local sharing, 1 for demands that fail in part, or 2 for neither.
func smallStudy(r *rand.Rand, kind int) string {
	text := fmt.Sprintf("horizon: 1\nsharing: %s\nnodes:\n", []string{"local", "proportional", "proportional"}[kind])
	nodes := 4 + r.IntN(5)
	for v := range nodes {
		role := fmt.Sprintf("demand: %d, priority: %d", 2+r.IntN(20), min(kind, 1)*r.IntN(2))
		switch {
		case v == 0 || v > 5:
			role = fmt.Sprintf("supply: %d", 5+r.IntN(25))
		case v > 1 && r.IntN(4) == 0:
			role = fmt.Sprintf("storage: {volume: 9, draw_rate: %d, fill_rate: 3}, capacity: 30", 1+r.IntN(9))
		}
		text += fmt.Sprintf("- {id: n%d, region: r%d, %s, mttf: 9, mttr: 1, remaining: %v}\n", v, r.IntN(2), role, []float64{0.5, 0.5, 0}[kind])
	}
	text += "edges:\n"
	for i := range nodes + r.IntN(nodes) {
		text += fmt.Sprintf("- {id: e%d, from: n%d, to: n%d, directed: %t, capacity: %d, mttf: 9, mttr: 1}\n",
			i, i%nodes, (i+1+r.IntN(nodes-1))%nodes, r.IntN(4) == 0, 1+r.IntN(20))
	}
	return text
}

// progressiveFilling raises the level of each class in turn, and stops a demand when some set that holds it is tight:
// when the set has all of its own maximum flow. It tries every set, and shares no code with the allocators.
func progressiveFilling(t *testing.T, net *scaled.Network, state *solver.State, floors []float64, isolated bool) []float64 {
	t.Helper()
	s, arcs := net.Study, net.OfRole(nodesplit.Demand)
	most := make([]float64, 1<<len(arcs))
	for set := range most {
		g := net.GraphIn(&state.State)
		for i, a := range net.OfRole(nodesplit.Draw) {
			if !state.Empty[i] {
				g.Edges[a].Capacity = net.Capacity(a, &state.State)
			}
		}
		for i, a := range arcs {
			g.Edges[a].Capacity *= int64(set >> i & 1)
		}
		for a, e := range g.Edges {
			if from, to := net.NodeOf[e.From], net.NodeOf[e.To]; isolated && from >= 0 && to >= 0 && s.Nodes[from].Region != s.Nodes[to].Region {
				g.Edges[a].Capacity = 0
			}
		}
		solution, err := maxflow.Max(g, maxflow.Default)
		if err != nil {
			t.Fatal(err)
		}
		most[set] = float64(solution.Value)
	}
	// tight marks the demands of every set that has at least its maximum flow, plus a margin.
	tight := func(gets []float64, margin float64) (marked int) {
		for set := range most {
			sum := 0.0
			for i := range gets {
				sum += gets[i] * float64(set>>i&1)
			}
			if sum >= most[set]+margin {
				marked |= set
			}
		}
		return marked
	}
	gets := slices.Clone(floors)
	for _, priority := range s.Priorities() {
		for range arcs {
			stopped := tight(gets, -1e-9)
			at := func(level float64) []float64 {
				raised := slices.Clone(gets)
				for i, a := range arcs {
					if stopped>>i&1 == 0 && s.Nodes[net.Arcs[a].Owner].Priority == priority {
						raised[i] = max(gets[i], level*net.Wanted(a, state.Factors))
					}
				}
				return raised
			}
			level := 0.0
			for step := 1.0; step > 1e-15; step /= 2 {
				if tight(at(level+step), 1e-11) == 0 && level+step <= 1 {
					level += step
				}
			}
			gets = at(level)
		}
	}
	return gets
}

func TestAllocationsAreThoseOfProgressiveFilling(t *testing.T) {
	var short [3]int
	raisedByFloors := 0
	for seed := range uint64(150) {
		r, kind := rand.New(rand.NewPCG(seed, 6)), int(seed%3)
		n, state := prepare(t, smallStudy(r, kind))
		net, allocator := n.net, n.NewAllocator(state, nil)
		if _, isIncremental := allocator.(*incremental); isIncremental != (kind == 2) {
			t.Fatalf("seed %d: the allocator is %T", seed, allocator)
		}
		for step := range 12 {
			c, share := r.IntN(net.Study.Components()), float64(r.IntN(2))
			if c < len(net.Study.Nodes) && kind < 2 {
				share = max(share, 0.5)
			}
			state.Log.Set(int32(c), share)
			for i := range state.Empty {
				state.Empty[i] = r.IntN(2) == 0
			}
			noFloors := make([]float64, len(n.demands))
			want := progressiveFilling(t, net, state, noFloors, false)
			if kind == 0 {
				plain := want
				want = progressiveFilling(t, net, state, progressiveFilling(t, net, state, noFloors, true), false)
				if !slices.EqualFunc(plain, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
					raisedByFloors++
				}
			}
			shortages, unserved, throughput := allocator.Shortages(), make([]float64, len(want)), 0.0
			short[kind] += len(shortages)
			for _, s := range shortages {
				unserved[s.Demand] = s.Unserved
			}
			for i, d := range n.demands {
				throughput += want[i]
				if got := net.Wanted(d.arc, state.Factors) - unserved[i]; !(math.Abs(got-want[i]) < 1e-6) {
					t.Fatalf("seed %d, step %d: demand %d gets %v, want %v", seed, step, i, got, want[i])
				}
			}
			if err := Check(net, state, shortages, int64(math.Round(throughput))); err != nil {
				t.Fatalf("seed %d, step %d: %v", seed, step, err)
			}
		}
	}
	if slices.Min(short[:]) < 500 || raisedByFloors < 50 {
		t.Errorf("only %v shortages were compared, and floors mattered in %d states", short, raisedByFloors)
	}
}

func TestCheckCatchesAWrongAllocationWithTheRightSum(t *testing.T) {
	n, state := prepare(t, `
horizon: 1
sharing: proportional
nodes: [{id: s, supply: 15}, {id: a, demand: 10}, {id: b, demand: 20}]
edges: [{from: s, to: a}, {from: s, to: b}]`)
	for _, c := range []struct {
		shortages  []Shortage
		throughput int64
		fault      string
	}{
		{[]Shortage{{0, false, 5}, {1, false, 10}}, 15, "<nil>"},
		{[]Shortage{{0, false, 5.00001}, {1, false, 9.99999}}, 15, `demand "a"`},
		{[]Shortage{{1, false, 15}}, 15, `demand "a"`},
		{[]Shortage{{0, false, 5}, {1, true, 10}}, 15, `demand "b"`},
		{[]Shortage{{0, false, 5}, {1, false, math.NaN()}}, 15, `demand "b"`},
		{[]Shortage{{0, false, 5}, {1, false, 10}}, 16, "the throughput is 16"},
	} {
		if got := fmt.Sprint(Check(n.net, state, c.shortages, c.throughput)); !strings.Contains(got, c.fault) {
			t.Errorf("%v: got %s, want %s", c.shortages, got, c.fault)
		}
	}
}
