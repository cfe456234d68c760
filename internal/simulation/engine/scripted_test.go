package engine_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

// independentStudy writes links that fail each on its own or share crews, by laws that give ties, bursts, long tapes and none.
func independentStudy(seed uint64) string {
	a := &author{Rand: rand.New(rand.NewPCG(seed, 3))}
	fmt.Fprintf(a, "horizon: %d\nwarmup: %d\nreplications: 3\n%s%s%s", []int{30, 1000, 12000}[seed%3], a.IntN(2)*13,
		[]string{"start: steady\n", ""}[min((seed+2)%5, 1)], a.maybe(4, "sharing: proportional\n"), a.maybe(3, "losses: exact\n"))
	crewed := seed%5 < 3
	if crewed {
		fmt.Fprintf(a, "crews: [{id: c0}, {id: c1, size: %d}]\n", 1+a.IntN(3))
	}
	a.WriteString("nodes: [{id: n0, supply: 30}, {id: n1}, {id: n2, demand: 6}, {id: n3, demand: 14}]\nedges:\n")
	lives := []string{"exponential(mean=9)", "exponential(mean=400)", "weibull(shape=1.7, scale=60)", "weibull(shape=0.2, scale=9)", "fixed(20)", "gamma(shape=2, mean=50)"}
	repairs := []string{"exponential(mean=2)", "fixed(5)", "weibull(shape=0.1, scale=0.01)"}
	if seed%2 == 0 {
		lives, repairs = lives[:2], repairs[:1]
	}
	if crewed && seed%2 == 1 {
		lives, repairs = []string{"fixed(20)", "fixed(15)", "weibull(shape=1.7, scale=60)"}, repairs[:2]
	}
	for i := range 3 + a.IntN(8) {
		crew := ""
		if crewed {
			crew = []string{"", ", crew: c0", ", crew: c1", ", crew: c1"}[a.IntN(4)]
		}
		fmt.Fprintf(a, "- {id: e%d, from: n%d, to: n%d, capacity: %d, failure: %q, repair: %q%s}\n", i, a.IntN(i%3+1), i%3+1, 4+a.IntN(12),
			lives[a.IntN(len(lives))], repairs[a.IntN(len(repairs))], a.maybe(4, ", remaining: 0.4")+crew)
	}
	return a.String()
}

// A traced replication is played event by event.
func TestAScriptChangesNoFigure(t *testing.T) {
	for seed := range *seeds / 10 {
		sim := prepare(t, studytest.Must(t, independentStudy(seed)))
		traced := block(t, sim, 3, engine.Options{Trace: 3})
		traced.Trace = nil
		if scripted := block(t, sim, 3, engine.Options{Verify: seed%12 < 2}); fmt.Sprint(scripted) != fmt.Sprint(traced) {
			t.Fatalf("seed %d: a script gives\n%v\nand the queue\n%v", seed, scripted, traced)
		}
	}
}
