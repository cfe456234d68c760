package screen

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/nodesplit"
)

const hours = 48

// hourly is the steps of a study whose profiles all have a value for each hour.
type hourly struct{ *model.Study }

func (hourly) Len() int { return hours }

func (h hourly) Fill(step int, factors []float64) {
	for i := range h.Profiles {
		factors[2*i], factors[2*i+1] = h.Profiles[i].In(0)[step], h.Profiles[i].In(0)[step]
	}
}

func (h hourly) Column(profile int) iter.Seq2[int, []float64] {
	values := h.Profiles[profile].In(0)
	return func(yield func(int, []float64) bool) { _ = yield(0, values[:10]) && yield(10, values[10:]) }
}

// grid writes a few meshed areas in a row, with ties that are thin or stout. Loads, some supplies and some lines follow profiles.
func grid(r *rand.Rand) string {
	var profiles, nodes, edges strings.Builder
	for i, least := range []int{40, 40, 0, 70} {
		values := make([]string, hours)
		for hour := range values {
			values[hour] = fmt.Sprint(float64(least+r.IntN(101-least)) / 100)
		}
		fmt.Fprintf(&profiles, "  p%d: {step: 1, values: [%s]}\n", i, strings.Join(values, ", "))
	}
	edge := func(from, to, capacity int) {
		fmt.Fprintf(&edges, "- {id: e%d, from: n%d, to: n%d, directed: %t, capacity: %d, mttf: 9, mttr: 1, remaining: %v%s}\n",
			edges.Len(), from, to, r.IntN(12) == 0, capacity, float64(r.IntN(2))/2, []string{"", "", ", profile: p3"}[r.IntN(3)])
	}
	areas, size, tie := 1+r.IntN(3), 4+r.IntN(6), []int{3, 12, 60}[r.IntN(3)]
	scarcity := 1 + r.IntN(2) // so that some grids lack supply, and others lines
	for v := range areas * size {
		role := fmt.Sprintf("demand: %d, profile: p%d", 10+r.IntN(30), r.IntN(2))
		if v%size%2 == 0 {
			role = fmt.Sprintf("supply: %d%s", (30+r.IntN(70))/scarcity, []string{"", "", ", profile: p2", ", capacity: 80"}[r.IntN(4)])
		}
		fmt.Fprintf(&nodes, "- {id: n%d, %s, mttf: 9, mttr: 1, remaining: %v}\n", v, role, float64(r.IntN(2))/2)
		first := v - v%size
		edge(v, first+(v+1)%size, 25+r.IntN(90))
		edge(v, first+(v+1+r.IntN(size-1))%size, 10+r.IntN(60))
		if v == first && v > 0 {
			edge(v, v-1, tie)
		}
	}
	return fmt.Sprintf("horizon: %d\nprofiles:\n%snodes:\n%sedges:\n%s", hours, &profiles, &nodes, &edges)
}

func isMet(t *testing.T, net *scaled.Network, state *solver.State, step int) bool {
	t.Helper()
	hourly{net.Study}.Fill(step, state.Factors)
	solution, err := maxflow.Max(net.GraphIn(&state.State), maxflow.Default)
	if err != nil {
		t.Fatal(err)
	}
	wanted := 0.0
	for _, arc := range net.OfRole(nodesplit.Demand) {
		wanted += net.Wanted(arc, state.Factors)
	}
	return float64(solution.Value) == wanted
}

// countParts notes which parts of the argument a prover has used.
func countParts(p *Prover, counts map[string]int) {
	made := func(t cellTest) bool { return t.solver != nil }
	for _, proof := range p.proofs {
		for part, used := range map[string]bool{
			"several subnetworks": len(p.proofs) > 1,
			"several hubs":        proof.hubs > 1,
			"cells with hubs":     slices.ContainsFunc(proof.withHubs, made),
			"cells alone":         slices.ContainsFunc(proof.alone, made),
			"families":            slices.ContainsFunc(proof.cuts, func(s *memberSolver) bool { return s != nil }),
		} {
			if used {
				counts[part]++
			}
		}
	}
}

func TestStepsThatAreProvedAreMet(t *testing.T) {
	var met, short, proved int
	parts := map[string]int{}
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 7))
		study := studytest.Must(t, grid(r))
		net, err := scaled.New(study, scaled.Question{})
		if err != nil {
			t.Fatal(err)
		}
		screen, err := New(net, hourly{study})
		if err != nil {
			t.Fatal(err)
		}
		state, failed := solver.NewState(net), make([]float64, study.Components())
		study.EachShare(func(c model.Owner, share float64) { failed[c] = share })
		prover := screen.NewProver(&state.Log)
		var down []int32
		for change := range 25 {
			for from, until := r.IntN(hours/2), -1; from < hours; from++ {
				if from > until {
					until = prover.MetUntil(from, hours)
				}
				switch reallyMet := isMet(t, net, &state, from); {
				case from < until && !reallyMet:
					t.Fatalf("seed %d, change %d: step %d was proved, but falls short", seed, change, from)
				case from < until:
					met, proved = met+1, proved+1
				case reallyMet:
					met++
				default:
					short++
				}
			}
			if len(down) > r.IntN(4) {
				state.Log.Set(down[0], 1)
				down = down[1:]
			} else {
				c := int32(r.IntN(len(failed)))
				state.Log.Set(c, failed[c])
				down = append(down, c)
			}
		}
		countParts(prover, parts)
	}
	t.Log(met, short, proved, parts)
	if proved < met*3/4 || min(met, short) < 10_000 {
		t.Errorf("%d steps were short and %d met, of which %d were proved", short, met, proved)
	}
	if len(parts) < 5 {
		t.Errorf("only these parts of the argument were used: %v", parts)
	}
}
