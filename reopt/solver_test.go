package reopt_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/testkit/flowtest"
	"github.com/availsim/availsim/reopt"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestEveryChangeOfBoundsAgreesWithEveryCut(t *testing.T) {
	recoveries := 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		g := flowtest.Random(r, 2+r.IntN(6), seed%3 == 0)
		solvers := []*reopt.Solver{must(reopt.NewMax(g)), must(reopt.NewMin(g))}
		wasFeasible := true
		for step := range 60 {
			for range 1 + r.IntN(3) {
				i := r.IntN(len(g.Edges))
				e := &g.Edges[i]
				if seed%3 != 1 && !e.Undirected && r.IntN(3) == 0 {
					e.Min = max(0, r.Int64N(8)-4)
				} else {
					e.Capacity = flowtest.Capacity(r)
				}
				for _, s := range solvers {
					s.SetMin(i, e.Min)
					s.SetCapacity(i, e.Capacity)
				}
			}
			for i, s := range solvers {
				got, err := s.Solution()
				if err = flowtest.Check(g, i == 0, got, err); err != nil {
					t.Fatalf("seed %d, step %d, solver %d: %v\n%+v", seed, step, i, err, g)
				}
			}
			_, feasible := solvers[0].Value()
			if feasible && !wasFeasible {
				recoveries++
			}
			wasFeasible, solvers[0] = feasible, solvers[0].Clone()
		}
	}
	if recoveries < 100 {
		t.Errorf("only %d passages out of infeasibility", recoveries)
	}
}

// churn fails, derates and repairs edges at random, keeping a few down at a time.
func churn(r *rand.Rand, g *flow.Graph, s *reopt.Solver) func() {
	full, down := slices.Clone(g.Edges), make([]int, 1+len(g.Edges)/20)
	return func() {
		slot := &down[r.IntN(len(down))]
		g.Edges[*slot].Capacity = full[*slot].Capacity
		s.SetCapacity(*slot, g.Edges[*slot].Capacity)
		s.Value()
		*slot = r.IntN(len(g.Edges))
		g.Edges[*slot].Capacity = full[*slot].Capacity * r.Int64N(2) / 2
		s.SetCapacity(*slot, g.Edges[*slot].Capacity)
		s.Value()
	}
}

func TestLongHistoriesOnMeshesKeepTheCertificate(t *testing.T) {
	for seed := range uint64(4) {
		r := rand.New(rand.NewPCG(seed, 2))
		g := flowtest.Grid(r, 12)
		s := must(reopt.NewMax(g))
		step := churn(r, g, s)
		for i := range 40_000 { // enough searches for their numbers to wrap round
			if step(); i > 300 && i%199 != 0 {
				continue
			}
			got, err := s.Solution()
			want := must(maxflow.Max(g, "edmonds-karp"))
			if err = errors.Join(err, flow.Verify(g, got)); err != nil || got.Value != want.Value {
				t.Fatalf("seed %d, step %d: value %d, want %d: %v", seed, i, got.Value, want.Value, err)
			}
		}
	}
}

func TestEventsAllocateNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	g := flowtest.Grid(r, 12)
	step := churn(r, g, must(reopt.NewMax(g)))
	if n := testing.AllocsPerRun(1, func() { // AllocsPerRun warms up with one call
		for range 10_000 {
			step()
		}
	}); n > 2 {
		t.Errorf("%v allocations in 20,000 events", n)
	}
}

// Theorem 4: in a tree, a failure loses just what the edge carried.
func TestFullLossInATree(t *testing.T) {
	const nodes = 200
	r := rand.New(rand.NewPCG(1, 4))
	g := &flow.Graph{Nodes: nodes + 1, Source: nodes, Sink: 0}
	for v := 1; v < nodes; v++ {
		g.Edges = append(g.Edges, flow.Edge{From: v, To: r.IntN(v), Capacity: 10_000}, flow.Edge{From: g.Source, To: v, Capacity: r.Int64N(20)})
	}
	s := must(reopt.NewMax(g))
	intact := must(s.Solution())
	for i, e := range g.Edges {
		s.SetCapacity(i, 0)
		if got, _ := s.Value(); got != intact.Value-intact.Flows[i] {
			t.Fatalf("edge %d carried %d of %d, but %d is left", i, intact.Flows[i], intact.Value, got)
		}
		s.SetCapacity(i, e.Capacity)
	}
}

func BenchmarkEvent(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 5))
	g := flowtest.Grid(r, 71)
	step := churn(r, g, must(reopt.NewMax(g)))
	for b.Loop() {
		step()
	}
}
