package tables_test

import (
	"math"
	"strings"
	"testing"

	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/testkit/simtest"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/output"
)

// discounted integrates 1.1^(-t/8760) over hours by the midpoint rule.
func discounted(from, to float64) (hours float64) {
	const steps = 100_000
	for i := range steps {
		hours += math.Pow(1.1, -(from+(to-from)*(float64(i)+0.5)/steps)/8760) * (to - from) / steps
	}
	return hours
}

func TestMoneyOfFixedHistories(t *testing.T) {
	const pump = "edges: [{id: p, from: s, to: t, capacity: 10, failure: fixed(8760), repair: 100, repair_cost: 1100}]\n"
	for name, c := range map[string]struct {
		study                    string
		lost, operating, capital float64
	}{
		"discounted": {"horizon: 2y\nprice: 3\ndiscount_rate: 10%\n" + simtest.SourceAndSink + pump, 30 * discounted(8760, 8860), 1000, 0},
		"per day":    {"horizon: 2y\nprice: 3\nflow_unit: Sm3/d\n" + simtest.SourceAndSink + pump, 3 * 10 * 100.0 / 24, 1100, 0},
		"warm-up":    {"horizon: 1000\nwarmup: 8800\nprice: 1\n" + simtest.SourceAndSink + pump, 600, 0, 0},
		"one long span short": {
			"horizon: 30y\nprice: 2\ndiscount_rate: 0.1\n" + simtest.SourceAndSink + "edges: [{from: s, to: t, capacity: 9, annual_cost: 8760}]",
			2 * discounted(0, 30*8760), discounted(0, 30*8760), 0,
		},
		"copies": {
			"horizon: 1y\nnodes: [{id: t, demand: 1}, {id: g, at: t, count: 3, supply: 2, unit_cost: 10, capital_cost: 1, annual_cost: 5},\n" +
				"  {id: h, at: t, supply: 9, capacity: 4, unit_cost: 100}, {id: none, at: t, count: 0, supply: 1, capital_cost: 1e6}]", 0, 15, 463,
		},
		"nothing built": {"horizon: 1y\nnodes: [{id: t, demand: 1, supply: 1}, {id: g, at: t, count: 0, supply: 1, capital_cost: 7}]", 0, 0, 0},
		"resources": {
			"horizon: 2y\nnodes: [{id: t, demand: 1, supply: 1, storage: {volume: 50, unit_cost: 2}}]\n" +
				"crews: [{id: c, size: 3, unit_cost: 1000, annual_cost: 10}]\nspares: [{id: x, stock: 4, lead_time: 1, unit_cost: 10000}]", 0, 60, 43100,
		},
		"tasks and groups": {
			"horizon: 350\n" + simtest.SourceAndSink + "edges: [{id: p, from: s, to: t, count: 2}]\n" +
				"maintenance: [{id: m, members: [p], every: 100, duration: 1, stagger: 10, cost: 7}]\n" +
				"groups: [{id: g, members: [p], failure: fixed(150), repair: 1, repair_cost: 100}]", 0, 221, 0,
		},
		"own prices": {
			"horizon: 10\nprice: 1\nsharing: proportional\nnodes: [{id: s, supply: 5}, {id: a, at: s, demand: 4, price: 100}, {id: b, at: s, demand: 6}]",
			10 * (2*100 + 3), 0, 0,
		},
	} {
		r := simtest.Run(t, c.study, "replications=3")
		for metricName, want := range map[string]float64{
			"lost_revenue": c.lost, "operating_cost": c.operating, "capital_cost": c.capital, "total_cost": c.lost + c.operating + c.capital,
		} {
			studytest.Agree(t, name+": "+metricName, simtest.Metric(t, r, metricName), want, 0)
		}
		var capital, operating float64
		for _, row := range engine.RowsOf[output.Cost](r, "") {
			capital, operating = capital+row.Capital, operating+row.Upkeep+row.Repairs
		}
		studytest.Agree(t, name+": rows of capital", stats.Exact(capital), c.capital, 0)
		studytest.Agree(t, name+": rows of operation", stats.Exact(operating), c.operating, 0)
	}
}

func TestMoneyAgreesWithRatesAndChangesNoOtherResult(t *testing.T) {
	const study = "horizon: 5y\nwarmup: 500\nreplications: 400\n" + simtest.SourceAndSink +
		"crews: [{id: c}]\nedges: [{id: p, from: s, to: t, mttf: 450, mttr: 50, crew: c}]"
	plain, r := simtest.Run(t, study), simtest.Run(t, study, "price=2", "discount_rate=0.1", "edges.p.repair_cost=300")
	studytest.Agree(t, "lost_revenue", simtest.Metric(t, r, "lost_revenue"), 2*10*0.1*discounted(0, 5*8760), 0.01)
	studytest.Agree(t, "operating_cost", simtest.Metric(t, r, "operating_cost"), 300.0/500*discounted(0, 5*8760), 0.01)
	if plain.Summary("total_cost") != nil || plain.Components[0] != r.Components[0] || simtest.Metric(t, plain, "unserved") != simtest.Metric(t, r, "unserved") {
		t.Errorf("with money %v, and without %v", r.Components, plain.Components)
	}
}

// The pipe to the farm loses more volume, and the one to the hospital more money. The late one loses as much, for less.
func TestAvoidableRevenueKnowsWhoLosesAndWhen(t *testing.T) {
	r := simtest.Run(t, `
horizon: 20y
replications: 2000
discount_rate: 0.1
price: 1
sharing: proportional
nodes: [{id: s, supply: 100}, {id: hospital, demand: 1, price: 500}, {id: farm, demand: 50}, {id: mill, demand: 50}]
edges:
  - {id: h, from: s, to: hospital, mttf: 990, mttr: 10}
  - {id: f, from: s, to: farm, mttf: 990, mttr: 10}
  - {id: late, from: s, to: mill, failure: fixed(19y), repair: 1752}`, "nodes.s.supply=101")
	hours := discounted(0, 20*8760)
	want := []struct {
		id      string
		revenue float64
	}{{"h", 500 * 0.01 * hours}, {"f", 50 * 0.01 * hours}, {"late", 50 * discounted(19*8760, 19*8760+1752)}}
	for i, row := range engine.RowsOf[output.Cost](r, "") {
		if row.ID != want[i].id || math.Abs(row.AvoidableRevenue-want[i].revenue) > min(3*row.AvoidableRevenueSE, 0.08*want[i].revenue) {
			t.Errorf("place %d has %s with %g, want %v", i, row.ID, row.AvoidableRevenue, want[i])
		}
	}
}

func TestAnUnseenLossWidensTheCost(t *testing.T) {
	r := simtest.Run(t, "horizon: 1\nreplications: 20\nprice: 5\n"+simtest.SourceAndSink+"edges: [{from: s, to: t, mttf: 1e12, mttr: 1}]")
	if got, want := simtest.Metric(t, r, "total_cost").High, 5*simtest.Metric(t, r, "unserved").High; want == 0 || math.Abs(got/want-1) > 1e-12 {
		t.Errorf("total_cost may reach %g, want %g", got, want)
	}
}

func TestMoneyThatCannotBeMeantIsRefusedOrWarnedOf(t *testing.T) {
	const edge = "horizon: 1\n" + simtest.SourceAndSink + "edges: [{id: p, from: s, to: t}]"
	for set, want := range map[string]string{
		"edges.p.unit_cost=1": "no finite one", "nodes.t.unit_cost=1": "no finite one", "nodes.t.price=1": "needs sharing",
		"price=$5": "not a sum of money", "price=5%": "not a sum of money", "edges.p.capital_cost=-1": "negative", "discount_rate=8": "more than the whole",
	} {
		if _, err := studytest.Load(edge, nil, set); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", set, err, want)
		}
	}
	const table = "version: 2\nhorizon: 1\nflow_unit: MW\ncurrency: EUR\nnodes: n.csv\n"
	for heading, want := range map[string]string{"unit_cost (EUR/kW)": "per kW", "capital_cost (kEUR)": "in kEUR", "unit_cost (EUR/MW)": "", "annual_cost (EUR/y)": ""} {
		s, err := studytest.Load(table, studytest.Files{"n.csv": "id,supply,demand," + heading + "\nn,1,1,5\n"})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: warned of %q, want %q", heading, got, want)
		}
	}
}
