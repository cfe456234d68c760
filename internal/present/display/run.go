package display

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/internal/simulation/importance"
	"github.com/availsim/availsim/internal/simulation/measure"
)

const componentsShown, storesShown = 5, 3

// Meaning returns a few words on a metric.
func Meaning(metric string) string {
	for _, m := range [][2]string{
		{"availability", "of what the intact network delivers"},
		{"demand_met", "of the required volume"},
		{"mean_throughput", "on average"},
		{"delivered", "over the horizon"},
		{"unserved", "below the required flow"},
		{"shortfall_hours", "below the required flow"},
		{"shortfalls", "separate spans below it"},
		{"outage_hours", "with nothing delivered"},
		{measure.ShortfallDays, "with any shortfall"},
		{measure.LongestShortfall, "in one unbroken span"},
		{measure.PeakShortfall, "at the deepest"},
		{measure.SAIFI, "sustained interruptions per customer per year"},
		{measure.SAIDI, "in them, per customer per year"},
		{measure.MAIFI, "momentary interruptions per customer per year"},
		{measure.LostRevenue, "the price of what goes unserved"},
		{measure.OperatingCost, "upkeep, repairs and maintenance"},
		{measure.CapitalCost, "paid at the start"},
		{measure.TotalCost, "lost revenue, operation and capital"},
		{"infeasible_hours", "unable to keep every minimum flow"},
		{"mean_min_throughput", "needed to keep the minimum flows"},
	} {
		if metric == m[0] {
			return m[1]
		}
	}
	return map[string]string{
		"utilisation": "of the crew's time", "wait": "per request", "stockouts": "requests that had to wait", "hours": "empty",
	}[metric[strings.LastIndex(metric, "_")+1:]]
}

func isShare(metric string) bool {
	return metric == "availability" || metric == "demand_met" || strings.HasSuffix(metric, "_utilisation")
}

// Quantile writes one of a metric's quantiles, to enough digits to tell them apart.
func Quantile(s engine.Summary, q float64) string {
	digits := 4
	if spread := (s.Q90 - s.Q10) / s.Q90; spread > 0 {
		digits = 2 - int(math.Floor(math.Log10(spread)))
	}
	if isShare(s.Name) {
		return Percent(q, digits)
	}
	return Number(q, digits)
}

// Figure writes a metric's estimate. It never shows a random one as if it were certain.
func Figure(s engine.Summary, random bool) string {
	unit := s.Unit
	if isShare(s.Name) {
		unit = "%"
	}
	if e := s.Estimate; random && e.SE == 0 && s.Name != measure.CapitalCost && s.Name != measure.OperatingCost {
		e.Low, e.High = e.Mean, e.Mean
		if e.Mean == 0 {
			return "none seen"
		}
		return Interval(e, unit) + " in every replication"
	}
	return Interval(s.Estimate, unit)
}

// Run returns the summary of one study.
func Run(r *engine.Result, complete bool) string {
	var p page
	s := r.Study
	p.linef("%s: %s of %s, seed %d", s.Name, Counted(r.Replications, "replication"), quantity.FormatDuration(s.Horizon.Hours()), s.Seed)
	if !complete {
		p.linef("INCOMPLETE: interrupted before the %s planned.", Count(s.Replications))
	}
	kind := "Means per replication, ± their 95% confidence intervals."
	if !r.IsRandom() {
		kind = "Nothing in the study is random, so the figures are exact."
	}
	p.linef("Intact throughput %s. %s", WithUnit(Number(r.IntactThroughput(), 12), s.FlowUnit), kind)
	p.linef("")
	p.table(metricRows(r))
	p.discounting(r)
	if a := r.Summaries[measure.Availability]; a.Q10 < a.Q90 && r.Replications >= 10 {
		p.paragraph("Eight replications in ten have an availability between " + Quantile(a, a.Q10) + " and " + Quantile(a, a.Q90) + ".")
	}
	p.components(r)
	p.stages(r)
	p.demands(r)
	for _, note := range r.Notes() {
		p.paragraph(note)
	}
	return p.String()
}

// metricRows leaves the longest and the peak shortfall to the tables, and the days too unless the study has a calendar.
func metricRows(r *engine.Result) (rows [][]string) {
	var stores []engine.Summary
	idle := IdleCosts(r.Summaries)
	manyStores := len(r.Study.Stores()) > storesShown
	for _, m := range r.Summaries {
		switch row := []string{m.Name, Figure(m, r.IsRandom()), Meaning(m.Name)}; {
		case m.Name == measure.LongestShortfall || m.Name == measure.PeakShortfall || slices.Contains(idle, m.Name):
		case m.Name == measure.ShortfallDays:
			if r.Study.HasCalendar() {
				rows = slices.Insert(rows, measure.Shortfalls, row)
			}
		case m.Name == measure.SAIDI && r.Summary(measure.SAIFI).Mean > 0:
			rows = append(rows, row, []string{"CAIDI", Number(m.Mean/r.Summary(measure.SAIFI).Mean, 3) + " h", "per sustained interruption: saidi over saifi"})
		case strings.HasPrefix(m.Name, "store_") && manyStores:
			stores = append(stores, m)
		default:
			rows = append(rows, row)
		}
	}
	if len(stores) > 0 {
		m := slices.MaxFunc(stores, func(a, b engine.Summary) int { return cmp.Compare(a.Mean, b.Mean) })
		rows = append(rows, []string{m.Name, Figure(m, r.IsRandom()), "empty, the most of " + Counted(len(stores), "store")})
	}
	return rows
}

func (p *page) components(r *engine.Result) {
	leading, worth := leadingComponents(r)
	rows, regained := [][]string{{"", "avoidable loss", "share", "failures", "down", "method"}}, "volume"
	if worth != nil {
		rows[0], regained = slices.Insert(rows[0], 2, "worth"), "volume, and the revenue,"
	}
	for i, c := range leading {
		if c.Avoidable.Mean > 0 {
			rows = append(rows, []string{
				c.Kind + " " + c.ID, Interval(c.Avoidable, r.Metrics[measure.Delivered].Unit), Percent(c.Share, 2),
				Number(c.Failures, 3), Number(c.DownHours, 3) + " h", string(c.Method),
			})
			if worth != nil {
				rows[len(rows)-1] = slices.Insert(rows[len(rows)-1], 2, worth[i])
			}
		}
	}
	if len(rows) == 1 {
		return
	}
	p.paragraph("What to fix first (the " + regained + " regained if it never failed):")
	p.table(rows)
	if slices.ContainsFunc(leading, func(c engine.Component) bool { return c.Method == importance.Approximate && c.Avoidable.Mean > 0 }) {
		p.paragraph("An approximate figure leaves out knock-on effects on crews, spares, standby, stores and ageing; raise reruns to measure them.")
	}
}

// RunJSON returns the object that run --json prints.
func RunJSON(r *engine.Result, complete bool) (string, error) {
	return encode(struct {
		Name         string             `json:"name"`
		Seed         uint64             `json:"seed"`
		Complete     bool               `json:"complete"`
		Replications int                `json:"replications"`
		Events       int64              `json:"events"`
		Intact       number             `json:"intact_throughput"`
		Metrics      map[string]summary `json:"metrics"`
		Notes        []string           `json:"notes"`
		answers
	}{r.Study.Name, r.Study.Seed, complete, r.Replications, r.Events, number(r.IntactThroughput()), newSummaries(r.Summaries), orEmpty(r.Notes()), newAnswers(r)})
}
