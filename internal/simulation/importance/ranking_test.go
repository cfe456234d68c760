package importance_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/importance"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/output"
)

var weathers = studytest.Files{"harsh.csv": "x\n1\n0.9\n", "mild.csv": "x\n0.5\n0.3\n"}

// knottedPlant has every kind of knock-on effect. Its yard carries no flow, but takes the crew and the spare that others need.
func knottedPlant(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 24))
	between := func(low, high int) int { return low + random.IntN(high-low+1) }
	var units strings.Builder
	const stages = 8
	for stage := range stages {
		for _, side := range "AB" {
			fmt.Fprintf(&units, "- {id: %c%d, from: j%d, to: j%[4]d, capacity: %d, mttf: %d, mttr: %d, crew: c%s}\n", side, stage, stage, stage+1,
				between(7, 13), between(3000, 12000), between(3, 30), []string{"", "", ", spare: kit", ", ramp_up: 20h"}[random.IntN(4)])
		}
	}
	var joints strings.Builder
	for stage := 1; stage < stages; stage++ {
		fmt.Fprintf(&joints, "- {id: j%d}\n", stage)
	}
	return fmt.Sprintf(`horizon: 1y
sharing: proportional
discount_rate: %d%%
profiles: {load: {step: 4380h, column: x, file: [harsh.csv, mild.csv]}}
crews: [{id: c}]
spares: [{id: kit, stock: 1, lead_time: %dh}]
standby: [{id: power, members: [gen1, gen2], switch_time: 2h, start_failure: 0.1}]
needs: [{id: supply, of: [gen1, gen2], at_least: 1, members: [j0]}]
groups: [{id: dip, members: [j0], failure_rate: %d/y, repair: 1min}]
maintenance: [{id: service, members: [A0], every: 2000h, duration: 10h, renews: true}]
nodes:
- {id: j0, supply: 14, ramp_up: %dh}
- {id: j%d, storage: {volume: %d}}
- {id: town, at: j%[5]d, demand: 8, profile: load, price: 1, priority: 2}
- {id: clinic, at: j%[5]d, demand: 4, price: %[7]d}
- {id: gen1, mttf: 2000, mttr: 30, crew: c}
- {id: gen2, mttf: 2000, mttr: 30, crew: c}
- {id: yard, mttf: %d, mttr: %d, crew: c}
- {id: shed, mttf: 1500, mttr: 1, spare: kit}
%sedges:
%s`, between(0, 9), between(50, 500), between(1, 9), between(2, 30), stages, between(1, 60), between(1, 30), between(1000, 4000), between(20, 300), &joints, &units)
}

// pairedGains plays a study with and without an item, as a user would, and returns what that saves in unserved and in lost_revenue.
func pairedGains(t *testing.T, text string, c engine.Component, with []float64) (loss, worth stats.Estimate) {
	t.Helper()
	change := c.Kind + "s." + c.ID + ".failure_rate=0"
	if c.Kind == "maintenance" {
		change = "maintenance." + c.ID + ".first=100y"
	}
	without := losses(t, text, change)
	var gains [2]stats.Moments
	for i := range with {
		gains[i%2].Add(with[i] - without[i])
	}
	return gains[0].Estimate(), gains[1].Estimate()
}

// losses returns the unserved and the lost_revenue of each replication in turn, from replications that no run has used.
func losses(t *testing.T, text string, sets ...string) (values []float64) {
	t.Helper()
	const replications = 1000
	sim := simtest.Prepare(t, studytest.MustLoad(t, text, weathers, sets...))
	all, err := sim.NewSampler(replications, false).Run(t.Context(), engine.Span{First: 1 << 20, Count: replications})
	if err != nil {
		t.Fatal(err)
	}
	revenue := slices.IndexFunc(sim.Metrics, func(m measure.Metric) bool { return m.Name == measure.LostRevenue })
	for row := range slices.Chunk(all, len(sim.Metrics)) {
		values = append(values, row[measure.Unserved], row[revenue])
	}
	return values
}

func TestTheRankingFindsTheTrueLeadersAndItsIntervalsCover(t *testing.T) {
	type truth struct {
		id    string
		worth stats.Estimate
	}
	var compared, missed, hiddenLeaders int
	for seed := range max(*studytest.Studies/100, 4) {
		text := knottedPlant(seed) + fmt.Sprint("seed: ", seed)
		r, with := simtest.Simulate(t, simtest.Prepare(t, studytest.MustLoad(t, text, weathers)), 2), losses(t, text)
		costs := r.CostRows()
		costOf := func(id string) int { return slices.IndexFunc(costs, func(c output.Cost) bool { return c.ID == id }) }
		var truths []truth
		for _, c := range r.Components {
			loss, worth := pairedGains(t, text, c, with)
			cost := costs[costOf(c.ID)]
			truths = append(truths, truth{c.ID, worth})
			if c.Method == importance.Approximate {
				if !math.IsNaN(c.Avoidable.SE) || !math.IsNaN(cost.AvoidableRevenueSE) {
					t.Errorf("seed %d: a rough figure has an error: %+v", seed, c)
				}
				continue
			}
			for _, z := range []float64{
				(c.Avoidable.Mean - loss.Mean) / math.Hypot(c.Avoidable.SE, loss.SE), (cost.AvoidableRevenue - worth.Mean) / math.Hypot(cost.AvoidableRevenueSE, worth.SE),
			} {
				compared++
				if math.Abs(z) > 1.96 {
					missed++
				}
			}
		}
		slices.SortFunc(truths, func(a, b truth) int { return cmp.Compare(b.worth.Mean, a.worth.Mean) })
		for _, leader := range truths[:3] {
			if slices.Contains([]string{"yard", "shed", "dip"}, leader.id) {
				hiddenLeaders++
			}
			isClear := leader.worth.Low > truths[5].worth.High
			if cost := costs[costOf(leader.id)]; isClear && (costOf(leader.id) >= 5 || !(cost.AvoidableRevenueSE < 0.15*cost.AvoidableRevenue)) {
				t.Errorf("seed %d: %s is worth %+v, but comes at place %d with %+v", seed, leader.id, leader.worth, costOf(leader.id)+1, cost)
			}
		}
	}
	t.Logf("%d of %d intervals missed; %d leaders act only through others", missed, compared, hiddenLeaders)
	if missed*8 > compared || hiddenLeaders < 3 {
		t.Fail()
	}
}

func TestEveryWeatherYearCountsAlike(t *testing.T) {
	const text = `horizon: 1y
replications: 8000
crews: [{id: c}]
profiles: {load: {step: 4380h, column: x, file: [harsh.csv, mild.csv]}}
nodes: [{id: town, demand: 10, profile: load}, {id: g, at: town, supply: 10, mttf: 900h, mttr: 100h, crew: c}]`
	r := simtest.Simulate(t, simtest.Prepare(t, studytest.MustLoad(t, text, weathers)), 2)
	studytest.Agree(t, "g", r.Components[0].Avoidable, simtest.Metric(t, r, "unserved").Mean, 0.05)
}

func TestWorthIsThePairedDifferenceByEveryMethod(t *testing.T) {
	// While the line is down, its 10 go to a buyer who pays 99 less, and no volume is lost.
	const text = `horizon: 1y
start: steady
sharing: proportional
discount_rate: 10%
nodes: [{id: plant, supply: 10}, {id: contract, demand: 10, price: 100}, {id: spot, demand: 10, price: 1, priority: 2}]
edges: [{id: line, from: plant, to: contract, mttf: 900h, mttr: 100h}, {id: other, from: plant, to: spot}]`
	want := 876 * 10 * 99 * (1 - 1/1.1) / math.Log(1.1)
	for method, sets := range map[importance.Method][]string{
		importance.ByJump: nil, importance.ByProbe: {"profiles={flat: {step: 1d, values: [1, 1]}}", "nodes.spot.profile=flat"},
		importance.ByRerun: {"start=new", "warmup=1000h", "crews=[{id: c}]", "edges.line.crew=c"},
	} {
		r := simtest.Run(t, text, sets...)
		if c := r.Components[0]; c.Method != method || c.Avoidable.Mean != 0 {
			t.Errorf("%+v, want no volume by %s", c, method)
		}
		cost := r.CostRows()[0]
		studytest.Agree(t, string(method), stats.Estimate{Mean: cost.AvoidableRevenue, SE: cost.AvoidableRevenueSE}, want, 0.05)
	}
}

func TestInterchangeableCopiesShareOneFigure(t *testing.T) {
	const text = `horizon: 1y
crews: [{id: c}]
nodes: [{id: t, demand: 12}, {id: well, count: 40, at: t, supply: 0.3, mttf: 3y, mttr: 100h, crew: c}]`
	r := simtest.Run(t, text, "nodes.well-7.supply=0.31")
	gain := simtest.Metric(t, simtest.Run(t, text, "replications=20000"), "unserved").Mean - simtest.Metric(t, simtest.Run(t, text, "replications=20000", "nodes.well-1.failure_rate=0"), "unserved").Mean
	figures := map[stats.Estimate]int{}
	for _, c := range r.Components {
		if figures[c.Avoidable]++; c.Method != importance.ByRerun {
			t.Errorf("%+v is not rerun", c)
		}
	}
	if len(figures) != 2 {
		t.Errorf("want one figure for the copy that was changed and one for the rest, got %v", figures)
	}
	studytest.Agree(t, "a well", simtest.Run(t, text).Components[0].Avoidable, gain, 0.1)
}

func TestATaskThatPaysTakesNoShare(t *testing.T) {
	r := simtest.Run(t, `horizon: 400
replications: 2
nodes: [{id: mill, supply: 1, failure: fixed(100h), repair: 30h}, {id: t, demand: 1}]
edges: [{id: belt, from: mill, to: t, failure: fixed(270h), repair: 2h}]
maintenance: [{id: service, members: [mill], every: 80h, duration: 1h, renews: true}]`)
	if first, last := r.Components[0], r.Components[2]; first.ID != "belt" || first.Share != 1 || last.Avoidable.Mean >= 0 || !math.IsNaN(last.Share) {
		t.Errorf("%+v", r.Components)
	}
}

func TestCopiesThatDifferKeepTheirOwnFigures(t *testing.T) {
	const text = "horizon: 1y\nversion: 2\nnodes: [{id: bus, demand: 20}, {id: g, at: bus, count: 2, supply: 10, mttf: 900, mttr: 10}]\n"
	for _, own := range []string{"modes: [{component: g-1, id: x, mttf: 100, mttr: 50}]", "series: [{file: output.csv, step: 1d}]"} {
		s := studytest.MustLoad(t, text+own, studytest.Files{"output.csv": "g-1,g-2\n1,0.01\n1,0.02\n"})
		if c := simtest.Simulate(t, simtest.Prepare(t, s), 1).Components; c[0].ID != "g-1" || c[0].Avoidable.Mean < 10*c[1].Avoidable.Mean {
			t.Errorf("with %s: %+v", own, c)
		}
	}
}

func TestALeaderThatThePilotNeverMeetsIsStillRerun(t *testing.T) {
	text := `horizon: 1y
crews: [{id: c}]
nodes: [{id: s, supply: 25, mttf: 150y, mttr: 3000h}, {id: t, demand: 25}]
edges:
- {id: remote, from: s, to: t, capacity: 0, mttf: 1e9y, mttr: 1}
` + strings.Repeat("- {from: s, to: t, capacity: 1, mttf: 1000, mttr: 2, crew: c}\n", 25)
	for seed := range 6 {
		r := simtest.Run(t, text, fmt.Sprint("seed=", seed))
		of := func(id string) engine.Component {
			return r.Components[slices.IndexFunc(r.Components, func(c engine.Component) bool { return c.ID == id })]
		}
		if of("s").Method != importance.ByRerun || !math.IsNaN(of("remote").Avoidable.SE) {
			t.Errorf("seed %d: %+v, and %+v", seed, of("s"), of("remote"))
		}
	}
}
