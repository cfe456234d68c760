package engine_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

// author writes random studies. Its times are small whole hours, so that ties are common.
type author struct {
	*rand.Rand
	strings.Builder
	plain bool
}

func (a *author) maybe(oneIn int, format string, args ...any) string {
	if a.IntN(oneIn) > 0 {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

func (a *author) extra(oneIn int, format string, args ...any) string {
	if a.plain {
		return ""
	}
	return a.maybe(oneIn, format, args...)
}

func (a *author) mode(rated bool) string {
	text := fmt.Sprintf("failure: fixed(%d), repair: %d", 4+a.IntN(40), 1+a.IntN(6)) +
		a.extra(3, ", crew: c") + a.extra(5, ", spare: k") + a.maybe(5, ", delay: 2") + a.maybe(6, ", failure_profile: w")
	if rated {
		text += a.maybe(3, ", remaining: 0.%d", 1+a.IntN(9))
	}
	return text
}

func (a *author) failures(rated, always bool) string {
	if !always && a.IntN(3) == 0 {
		return ""
	}
	return ", " + a.mode(rated) + a.maybe(4, ", modes: [{%s}]", a.mode(rated))
}

// mixedStudy pads the network, if asked, until it is too large for the dispatcher's memo.
func mixedStudy(seed uint64, padded bool) string {
	a := &author{Rand: rand.New(rand.NewPCG(seed, 1)), plain: seed%4 == 0}
	minimums, unlimited, nodes := seed%5 == 1, seed%7 == 2, 3+a.IntN(4)
	fmt.Fprintf(a, "horizon: 120\nperiod: 50\nreplications: 2\nreruns: 0\nwarmup: %d\n%s", a.IntN(2)*9, a.extra(4, "age_when_stopped: false\n"))
	fmt.Fprintf(a, "crews: [{id: c, size: %d}]\nspares: [{id: k, stock: %d, lead_time: %d}]\n", 1+a.IntN(2), a.IntN(2), a.IntN(12))
	a.WriteString(a.maybe(2, "store_order: longest\n"))
	fmt.Fprintf(a, "profiles: {p: {step: 2, column: p, file: %s}, q: {step: 3, values: [0.6, 0, 1]}, w: {step: 4, column: w, file: %[1]s}}\nnodes:\n",
		[]string{"mild.csv", "[mild.csv, harsh.csv]"}[a.IntN(2)])
	for v := range nodes {
		role := a.maybe(3, ", supply: %d", 3+a.IntN(9)) + a.maybe(3, ", demand: %d", 1+a.IntN(4))
		switch v {
		case 0:
			role = ", supply: 12.5"
		case nodes - 1:
			role = map[bool]string{true: ", demand: unlimited", false: ", demand: 3"}[unlimited]
		}
		if role != "" {
			role += a.maybe(3, ", profile: %c", "ppq"[a.IntN(3)])
		}
		if !minimums {
			role += a.maybe(2, ", priority: %d", 1+a.IntN(3))
		}
		if !minimums && !unlimited {
			role += a.extra(3, ", storage: {volume: %d, initial: 0.5%s%s%s%s}", a.IntN(30), a.maybe(2, ", fill_rate: 2"), a.maybe(2, ", draw_rate: 3"),
				a.maybe(3, ", fill_efficiency: 0.8"), a.maybe(3, ", draw_efficiency: 0.5"))
		}
		capacity := a.maybe(3, ", capacity: %d", 3+a.IntN(12))
		fmt.Fprintf(a, "- {id: n%d%s%s%s}\n", v, role, capacity, a.failures(capacity != "", false))
	}
	a.WriteString("edges:\n")
	for i := range nodes + 1 + a.IntN(6) {
		from, to := a.IntN(nodes), a.IntN(nodes)
		if i < nodes-1 {
			from, to = a.IntN(i+1), i+1
		}
		kind := a.maybe(3, ", directed: false")
		if minimums && kind == "" {
			kind = a.maybe(3, ", min_flow: %d", 1+a.IntN(2))
		}
		if i < 3 || a.IntN(3) > 0 {
			kind += fmt.Sprintf(", capacity: %d%s%s", 2+a.IntN(10), a.maybe(8, ", profile: q"), a.failures(true, i < 3))
		}
		fmt.Fprintf(a, "- {id: e%d, from: n%d, to: n%d%s}\n", i, from, to, kind)
	}
	for i := 0; i < 100 && padded; i++ {
		a.WriteString("- {from: n0, to: n0, failure: fixed(1y), repair: 1}\n")
	}
	a.WriteString(a.maybe(2, "groups: [{id: g, members: [e0, e2], %s}]\n", a.mode(true)))
	a.WriteString(a.extra(2, "maintenance: [{id: m, members: [e1, e2], every: %d, duration: 3, renews: %t%s}, {id: w, members: [n1, e1], first: 0, every: 31, duration: 2}]\n",
		8+a.IntN(20), a.IntN(2) == 0, a.maybe(2, ", remaining: 0.5")))
	a.WriteString(a.extra(2, "standby: [{id: b, members: [e0, e1, e2], duty: %d, switch_time: %d, start_failure: %d}]\n", 1+a.IntN(2), a.IntN(3), a.IntN(4)/3))
	return a.String()
}

func loadMixed(t *testing.T, text string, sets ...string) *model.Study {
	t.Helper()
	s, err := studytest.Load(text, studytest.Files{
		"mild.csv": "p,w\n1,1\n0.5,2\n1.25,0\n0.2,0.5\n0.3,1\n", "harsh.csv": "p,w\n0.4,0\n1.5,4\n1,1\n",
	}, sets...)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return s
}

func TestMixedStudiesAgreeWithThePlainReference(t *testing.T) {
	compared := 0
	for seed := range uint64(600) {
		text := mixedStudy(seed, false)
		s := loadMixed(t, text)
		want := [2]map[string]float64{expected(s, 0), expected(s, s.WeatherOf(1))}
		sim, err := engine.Prepare(context.Background(), loadMixed(t, mixedStudy(seed, seed%3 == 0)))
		if err != nil {
			if availability := want[0]["availability"] + want[1]["availability"]; !math.IsNaN(availability) && !math.IsInf(availability, 0) {
				t.Fatalf("seed %d: %v\n%s", seed, err, text)
			}
			continue
		}
		compared++
		for i, got := range block(t, sim, 2, engine.Options{Verify: seed%10 < 2}).Values {
			replication, name := i/len(sim.Metrics), sim.Metrics[i%len(sim.Metrics)].Name
			unchecked := strings.HasPrefix(name, "spare_") || strings.HasSuffix(name, "_wait") || math.IsNaN(got) && math.IsNaN(want[replication][name])
			if ok := math.Abs(got-want[replication][name]) < 1e-5; !ok && !unchecked {
				t.Fatalf("seed %d, replication %d: %s = %v, want %v\n%s", seed, replication, name, got, want[replication][name], text)
			}
		}
		checkTablesAddUp(t, simulate(t, sim, 1, engine.Options{}))
	}
	if compared < 500 {
		t.Errorf("only %d studies delivered anything", compared)
	}
}

// checkTablesAddUp integrates the exceedance curve, which must give the mean throughput.
func checkTablesAddUp(t *testing.T, r *engine.Result) {
	t.Helper()
	var area, below float64
	for _, level := range r.Levels {
		area, below = area+(level.Throughput-below)*level.Exceedance, level.Throughput
	}
	if want := r.Summaries[engine.MeanThroughput].Mean; math.Abs(area-want) > 1e-9 || len(r.Periods) != 3 {
		t.Fatalf("levels give a mean of %v, want %v; %d periods", area, want, len(r.Periods))
	}
}
