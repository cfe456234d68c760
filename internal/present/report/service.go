package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/output"
)

const servedListed = 10

type serviceSection struct {
	Rule    string
	Tables  []serviceTable
	Network *drawing
}

type serviceTable struct {
	Noun, Caption string
	Rows          []serviceRow
}

type serviceRow struct {
	Name, Met, Unserved, Short, Shortfalls, Out string
	Bar                                         float64
}

// served is a demand or a region.
type served struct {
	id string
	output.Service
}

// worstFirst returns those that lose something, by the share of their demand that is met.
func worstFirst(all []served) []served {
	short := slices.DeleteFunc(slices.Clone(all), func(s served) bool { return !(s.Unserved > 0 && s.DemandMet < 1) })
	slices.SortStableFunc(short, func(a, b served) int { return cmp.Compare(a.DemandMet, b.DemandMet) })
	return short
}

func (b *builder) addService() {
	var demands, regions []served
	scan(b, math.MaxInt, func(row output.Demand) { demands = append(demands, served{row.ID, row.Service}) })
	scan(b, math.MaxInt, func(row output.Region) { regions = append(regions, served{row.ID, row.Service}) })
	short := worstFirst(demands)
	if len(short) == 0 || len(demands) == 1 {
		return
	}
	section := &serviceSection{Rule: "A shortfall is shared as evenly as the network and the priorities allow.", Network: b.draw(b.serviceView(short))}
	if b.study.Sharing == model.Local {
		section.Rule = "Each region serves its own demands first; help from the others is shared as evenly as the network allows."
	}
	if worst := worstFirst(regions); len(regions) > 1 && len(worst) > 0 {
		section.Tables = append(section.Tables, b.serviceTable("region", worst, len(regions)))
	}
	section.Tables = append(section.Tables, b.serviceTable("demand", short, len(demands)))
	b.page.Service = section
}

func (b *builder) serviceTable(noun string, short []served, all int) serviceTable {
	t := serviceTable{Noun: noun}
	if len(short) < all {
		t.Caption = "No loss was seen in " + display.Count(all-len(short)) + " of the " + display.Counted(all, noun) + ". "
	}
	if len(short) > servedListed {
		t.Caption += "All " + display.Count(all) + " are in " + noun + "s.parquet."
	}
	for _, s := range short[:min(len(short), servedListed)] {
		t.Rows = append(t.Rows, serviceRow{
			Name: s.id, Met: b.demandMet(s), Bar: percentOf(1-s.DemandMet, 1-short[0].DemandMet),
			Unserved: display.Interval(display.Around(s.Unserved, s.UnservedSE, b.replications), ""),
			Short:    display.Number(s.ShortfallHours, 3), Shortfalls: display.Number(s.Shortfalls, 3), Out: display.Number(s.OutageHours, 3),
		})
	}
	return t
}

func (b *builder) demandMet(s served) string {
	return display.Interval(display.Around(s.DemandMet, s.DemandMetSE, b.replications), "%")
}

// serviceView colours each demand by the share of it that goes unserved or, where there are faults, by its hours out.
func (b *builder) serviceView(short []served) view {
	s, ranks := b.study, make(map[string]int, len(short))
	measure, harm := "Share of demand unserved", func(d served) float64 { return 1 - d.DemandMet }
	write, hint := func(share float64) string { return display.Percent(share, 2) }, func(d served) string { return b.demandMet(d) + " met" }
	if s.Protection != nil && slices.ContainsFunc(short, func(d served) bool { return d.OutageHours > 0 }) {
		measure, harm = "Hours out", func(d served) float64 { return d.OutageHours }
		write, hint = func(hours float64) string { return display.Number(hours, 3) + " h" }, func(d served) string { return write(d.OutageHours) + " out" }
		short = slices.SortedStableFunc(slices.Values(short), func(a, b served) int { return cmp.Compare(harm(b), harm(a)) })
	}
	worst := harm(short[0])
	for rank, d := range short {
		ranks[d.id] = rank
	}
	spots := make([][]int, min(len(short), spotsDrawn))
	for v := range s.Nodes {
		if rank, loses := ranks[s.Nodes[v].ID]; loses && rank < len(spots) {
			spots[rank] = []int{v}
		}
	}
	return view{
		measure: measure, largest: write(worst), colours: serviceColours, around: "the worst-served demands", trims: true,
		spots: func() [][]int { return spots },
		paint: func(c model.Owner) (float64, string, bool) {
			kind, id := s.Identify(c)
			if rank, loses := ranks[id]; loses && c < s.EdgeOwner(0) {
				return harm(short[rank]) / worst, kind + " " + id + ": " + hint(short[rank]), false
			}
			return 0, kind + " " + id, false
		},
	}
}
