package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/sim/events"
	"github.com/availsim/availsim/sim/reliability"
)

// These are the metrics of a study with money.
const (
	LostRevenue   = "lost_revenue"
	OperatingCost = "operating_cost"
	CapitalCost   = "capital_cost"
	TotalCost     = "total_cost"
)

// Each owner has these figures. The last two are what probes find that it would regain if it were whole.
const (
	repairsFigure = iota
	regainedVolumeFigure
	regainedRevenueFigure
	moneyFigures
)

// treasury counts money, discounted to time 0.
type treasury struct {
	sim      *Simulation
	discount model.Discount
	// prices has one for each demand, or is nil if they all have the same, which is then price.
	prices          []float64
	price           float64
	capital, upkeep float64
	// bills has what each of the plant's sources costs when it begins: the modes, then the tasks. It is nil if none costs anything.
	bills []bill
}

type bill struct {
	owner model.Owner
	sum   float64
}

func newTreasury(sim *Simulation) feature {
	s := sim.Study
	if s.Money == nil {
		return nil
	}
	t := &treasury{sim: sim, discount: s.Money.Discount()}
	t.capital, t.upkeep = s.Money.Fixed(s.Horizon)
	for _, v := range s.Demands() {
		t.prices = append(t.prices, s.Money.PriceAt(v))
	}
	if t.price = slices.Max(t.prices); slices.Min(t.prices) == t.price {
		t.prices = nil
	}
	for i := range s.Modes {
		t.bills = append(t.bills, bill{s.Modes[i].Owner, s.Modes[i].RepairCost})
	}
	for i := range s.Maintenance {
		t.bills = append(t.bills, bill{s.MaintenanceOwner(i), s.Maintenance[i].Cost})
	}
	if !slices.ContainsFunc(t.bills, func(b bill) bool { return b.sum > 0 }) {
		t.bills = nil
	}
	return t
}

func (t *treasury) layout() (string, int, []Metric) {
	unit := t.sim.Study.Money.Currency
	return "money", t.sim.Study.Owners() * moneyFigures, []Metric{{LostRevenue, unit}, {OperatingCost, unit}, {CapitalCost, unit}, {TotalCost, unit}}
}

// uneven reports whether some units of volume are worth more than others.
func (t *treasury) uneven() bool { return t.price > 0 && (t.prices != nil || t.discount != 0) }

func (t *treasury) newRecorder(r *Runner, figures *sheet) recorder {
	c := &cashier{treasury: t, runner: r, figures: figures, appraises: t.uneven(), sampled: t.sim.Study.IsRandom(), key: reliability.Key("money")}
	if t.bills != nil {
		r.plant.Began = c.pay
	}
	return c
}

type cashier struct {
	*treasury
	runner  *Runner
	figures *sheet
	// open is set within a replication that counts. lost is in units times ticks, times price.
	open       bool
	lost, paid float64

	appraises, sampled bool
	probes             int
	stream             reliability.Stream
	key                uint64
}

func (c *cashier) start() {
	c.open, c.lost, c.paid, c.probes = true, 0, 0, 0
	c.stream.Start(c.key, reliability.Replication(c.sim.Study.Seed, c.runner.replication))
}

func (c *cashier) pay(source int, at events.Time) {
	if b := c.bills[source]; c.open && at >= 0 && b.sum > 0 {
		sum := b.sum * c.discount.At(at)
		c.paid += sum
		c.figures.add(int(b.owner)*moneyFigures+repairsFigure, sum)
	}
}

func (c *cashier) hear(s *shortSpan) {
	if c.price == 0 {
		return
	}
	rate, length := c.rate(s.depth), c.discount.Over(s.from, s.to)
	if c.lost += rate * length; c.appraises {
		c.appraise(*s, rate, length)
	}
}

// rate returns how fast revenue is lost in the dispatcher's present state, which is short by depth.
func (c *cashier) rate(depth float64) (rate float64) {
	if c.prices == nil || depth == 0 {
		return c.price * depth
	}
	for _, s := range c.runner.net.Shortages() {
		rate += c.prices[s.Demand] * s.Unserved
	}
	return rate
}

// appraise learns when, and to whom, each owner loses volume: it makes each whole in turn, in a sample of spans, as blame does.
func (c *cashier) appraise(s shortSpan, rate, discounted float64) {
	const probesEach, eventsEach = 64, 64
	p, net := c.runner.plant, c.runner.net
	down, chance := p.Ledger.Down, 1.0
	if c.sampled {
		credit := float64(probesEach + p.Events/eventsEach - int64(c.probes))
		if chance = min(max(credit, leastCredit)/float64(spansCovered*len(down)), 1); c.stream.Uniform() > chance {
			return
		}
	}
	c.probes += len(down)
	for _, owner := range down {
		changes := p.Without(owner)
		for _, change := range changes {
			net.SetShare(change.Component, change.Share)
		}
		depth := max(s.step.required-float64(net.Outcome().Throughput()), 0)
		c.figures.add(int(owner)*moneyFigures+regainedVolumeFigure, (s.depth-depth)*s.length()/chance)
		c.figures.add(int(owner)*moneyFigures+regainedRevenueFigure, (rate-c.rate(depth))*discounted/chance)
		for _, change := range changes {
			net.SetShare(change.Component, p.Shares[change.Component])
		}
	}
}

func (c *cashier) finish(b *Block) {
	c.open = false
	lost, operating := c.sim.volume(c.lost), c.upkeep+c.paid
	b.Values = append(b.Values, lost, operating, c.capital, lost+operating+c.capital)
}

// Summary returns that of a metric, or nil if the study has none of that name.
func (r *Result) Summary(metric string) *Summary {
	if i := slices.IndexFunc(r.Summaries, func(s Summary) bool { return s.Name == metric }); i >= 0 {
		return &r.Summaries[i]
	}
	return nil
}

// boundUnseenRevenue prices the loss that the run cannot rule out.
func (r *Result) boundUnseenRevenue() {
	for _, f := range r.features {
		if t, ok := f.(*treasury); ok {
			unserved := r.Summaries[Unserved]
			unseen := (unserved.High - unserved.Mean) * t.price * t.discount.Over(0, r.Study.Horizon) / float64(r.Study.Horizon)
			r.Summary(LostRevenue).High += unseen
			r.Summary(TotalCost).High += unseen
		}
	}
}

// worth returns what a unit of an owner's avoidable loss is worth. Where probes saw none, as when it only
// drains a store or holds up a crew, that is the mean over all that goes unserved.
func (t *treasury) worth(r *Result, figures []stats.Moments) float64 {
	if !t.uneven() {
		return t.price
	}
	if volume := r.figure(figures[regainedVolumeFigure]).Mean; volume > 0 {
		return r.figure(figures[regainedRevenueFigure]).Mean / volume
	}
	if unserved := r.Summaries[Unserved].Mean; unserved > 0 {
		return r.Summary(LostRevenue).Mean / unserved
	}
	return 0
}

// rows come in the order of their avoidable revenue, greatest first.
func (t *treasury) rows(r *Result, scenario string, figures []stats.Moments, add func(output.Row)) {
	type name struct{ kind, id string }
	s, places := t.sim.Study, map[name]int{}
	var rows []output.Cost
	row := func(kind, id string) *output.Cost {
		if _, known := places[name{kind, id}]; !known {
			places[name{kind, id}], rows = len(rows), append(rows, output.Cost{Scenario: scenario, ID: id, Kind: kind, Currency: s.Money.Currency})
		}
		return &rows[places[name{kind, id}]]
	}
	avoidable := map[name]stats.Estimate{}
	for _, c := range r.Components {
		avoidable[name{c.Kind, c.ID}] = c.Avoidable
	}
	for _, owner := range t.sim.culprits {
		c, own := row(s.Identify(owner)), figures[int(owner)*moneyFigures:]
		repairs, loss, worth := r.figure(own[repairsFigure]), avoidable[name{c.Kind, c.ID}], t.worth(r, own)
		c.Repairs, c.RepairsSE, c.AvoidableRevenue, c.AvoidableRevenueSE = repairs.Mean, repairs.SE, loss.Mean*worth, loss.SE*math.Abs(worth)
	}
	for _, o := range s.Money.Outlays {
		c := row(o.Kind, o.ID)
		c.Capital, c.Upkeep = o.Capital, o.Annual*t.discount.Years(s.Horizon)
	}
	slices.SortStableFunc(rows, func(a, b output.Cost) int { return cmp.Compare(b.AvoidableRevenue, a.AvoidableRevenue) })
	for _, c := range rows {
		add(c)
	}
}
