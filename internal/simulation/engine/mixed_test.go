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
	"github.com/availsim/availsim/output"
)

// author writes random studies. Its times are small whole hours, so that ties are common.
type author struct {
	*rand.Rand
	strings.Builder
	// plain leaves out what ties clocks together, and habits brings in the rest of plant behaviour.
	plain, habits bool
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

func (a *author) habit(oneIn int, format string, args ...any) string {
	if !a.habits {
		return ""
	}
	return a.maybe(oneIn, format, args...)
}

func (a *author) mode(rated bool) string {
	text := fmt.Sprintf("failure: fixed(%d), repair: %d", 4+a.IntN(40), 1+a.IntN(6)) +
		a.extra(3, ", crew: c") + a.extra(5, ", spare: k") + a.maybe(5, ", delay: 2") + a.maybe(6, ", failure_profile: w")
	text += a.habit(5, ", hidden: true") + a.habit(3, ", repair_priority: %d", a.IntN(3)) + a.habit(6, ", age: %d", 1+a.IntN(3)) + a.habit(6, ", restores: 0.5")
	if rated && a.IntN(3) == 0 {
		text += fmt.Sprintf(", remaining: 0.%d", 2+a.IntN(8)) + a.habit(2, ", remaining_in_repair: 0.%d", a.IntN(2))
	}
	return text
}

func (a *author) failures(rated, always bool) string {
	if !always && a.IntN(3) == 0 {
		return ""
	}
	while := func() string { return a.habit(3, ", while: %s", []string{"running", "standby", "always"}[a.IntN(3)]) }
	text := ", " + a.mode(rated) + while() + a.maybe(4, ", modes: [{%s%s}]", a.mode(rated), while())
	if rated {
		return text + a.habit(3, ", ramp_up: {duration: %d, remaining: 0.%d}", 1+a.IntN(4), 5*a.IntN(2))
	}
	return text + a.habit(5, ", ramp_up: 2")
}

// mixedStudy pads the network, if asked, until it is too large for the dispatcher's memo.
func mixedStudy(seed uint64, padded bool) string {
	a := &author{Rand: rand.New(rand.NewPCG(seed, 1)), plain: seed%4 == 0, habits: seed%4 > 1}
	minimums, unlimited, nodes := seed%5 == 1, seed%7 == 2, 3+a.IntN(4)
	fmt.Fprintf(a, "horizon: 120\nperiod: 50\nreplications: 2\nreruns: 0\nlosses: exact\nwarmup: %d\n%s", a.IntN(2)*9, a.extra(4, "age_when_stopped: false\n"))
	fmt.Fprintf(a, "crews: [{id: c, size: %d%s}]\nspares: [{id: k, stock: %d, lead_time: %d}]\n", 1+a.IntN(2), a.habit(2, ", profile: w"), a.IntN(2), a.IntN(12))
	sharing := []string{"none", "proportional", "local"}[a.IntN(3)]
	if !minimums && !unlimited {
		fmt.Fprintf(a, "sharing: %s\n", sharing)
	}
	a.WriteString(a.maybe(2, "store_order: longest\n"))
	fmt.Fprintf(a, "profiles: {p: {step: 2, column: p, file: %s}, q: {step: 3, values: [0.6, 0, 1]}, w: {step: 4, column: w, file: %[1]s}}\nnodes:\n",
		[]string{"mild.csv", "[mild.csv, harsh.csv]"}[a.IntN(2)])
	for v := range nodes {
		role := a.maybe(3, ", supply: %d", 3+a.IntN(9)) + a.maybe(2, ", demand: %d", 1+a.IntN(4))
		switch v {
		case 0:
			role = ", supply: 12.5"
		case nodes - 1:
			role = map[bool]string{true: ", demand: unlimited", false: ", demand: 3"}[unlimited]
		}
		if role != "" {
			role += a.maybe(3, ", profile: %c", "ppq"[a.IntN(3)])
		}
		if role += fmt.Sprintf(", region: r%d", a.IntN(2)); !minimums && sharing != "local" {
			role += a.maybe(2, ", priority: %d", 1+a.IntN(3))
		}
		if !minimums && !unlimited {
			role += a.extra(3, ", storage: {volume: %d, initial: 0.5%s%s%s%s}", a.IntN(30), a.maybe(2, ", fill_rate: 2"), a.maybe(2, ", draw_rate: 3"),
				a.maybe(3, ", fill_efficiency: 0.8"), a.maybe(3, ", draw_efficiency: 0.5"))
		}
		capacity := a.maybe(3, ", capacity: %d", 3+a.IntN(12))
		fmt.Fprintf(a, "- {id: n%d%s%s%s}\n", v, role, capacity, a.failures(capacity != "", false))
	}
	for i := 0; i < 3 && a.habits; i++ {
		fmt.Fprintf(a, "- {id: g%d, region: r0%s}\n", i, a.failures(false, true))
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
	a.WriteString(a.maybe(2, "groups: [{id: duct, members: [e0, e2], %s}]\n", a.mode(true)))
	a.WriteString(a.extra(2, "maintenance: [{id: m, members: [e1, e2], every: %d, duration: %d, renews: %t%s%s}, {id: w, members: [n1, e1], first: 0, every: 31, duration: 2}]\n",
		8+a.IntN(20), 3*a.IntN(2), a.IntN(2) == 0, a.maybe(2, ", remaining: 0.5"), a.habit(2, ", inspects: true")+a.habit(2, ", stagger: %d", 1+a.IntN(9))))
	set := func(id, members string) string {
		return fmt.Sprintf("{id: %s, members: [%s], duty: %d, switch_time: %d, start_failure: %d}, ", id, members, 1+a.IntN(2), a.IntN(3), a.IntN(4)/3)
	}
	fmt.Fprintf(a, "standby: [%s%s]\n", a.extra(2, "%s", set("b", "e0, e1, e2")), a.habit(2, "%s", set("power", "g0, g1, g2")))
	a.WriteString(a.habit(1, "needs: [{id: cooling, members: [n1], of: [supply, e2], at_least: %d}, {id: supply, members: [e0, e1], of: [g0, g1, g2], at_least: %d%s}]\n",
		1+a.IntN(4)/3, 1+a.IntN(4)/3, a.maybe(3, ", remaining: 0.5")))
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
	for seed := range *seeds {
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
		r := simulate(t, sim, 1)
		checkTablesAddUp(t, r)
		for name, got := range figuresOf(r) {
			if want := (want[0][name] + want[1][name]) / 2; math.Abs(got-want) > 1e-5 {
				t.Fatalf("seed %d: %s = %v, want %v\n%s", seed, name, got, want, text)
			}
		}
	}
	if compared < int(*seeds*3/4) {
		t.Errorf("only %d studies delivered anything", compared)
	}
}

// checkTablesAddUp requires the exceedance curve to give the mean throughput, and the other tables to sum to the loss.
func checkTablesAddUp(t *testing.T, r *engine.Result) {
	t.Helper()
	sums, below := map[string]float64{}, 0.0
	want := map[string]int{"levels": engine.MeanThroughput, "periods": engine.Unserved, "period hours": engine.ShortfallHours, "losses": engine.Unserved}
	for row := range r.Rows("") {
		switch row := row.(type) {
		case output.Level:
			sums["levels"], below = sums["levels"]+(row.Throughput-below)*row.Exceedance, row.Throughput
		case output.Period:
			sums["periods"], sums["period hours"] = sums["periods"]+row.Unserved, sums["period hours"]+row.ShortfallHours
		case output.Loss:
			sums["losses"] += row.Loss
		case output.Demand:
			sums["demands"], want["demands"] = sums["demands"]+row.Unserved, engine.Unserved
		}
	}
	for table, metric := range want {
		if want := r.Summaries[metric].Mean; math.Abs(sums[table]-want) > 1e-9*(1+want) {
			t.Fatalf("%s come to %v, want %v", table, sums[table], want)
		}
	}
}
