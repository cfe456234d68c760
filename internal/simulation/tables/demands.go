package tables

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/fairshare"
	"github.com/availsim/availsim/internal/network/timeline"
	"github.com/availsim/availsim/internal/simulation/history"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/nodesplit"
	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/sim/events"
)

// Each demand and each region has these figures.
const (
	unservedFigure = iota
	unmetFigure
	shortHoursFigure
	shortfallsFigure
	outageHoursFigure
	outagesFigure
	serviceFigures
)

// service says how well each demand and each region is served. They are its parties: the demands, then the regions.
type service struct {
	setup   *history.Setup
	demands []int
	regions []string
	// regionOf is the party of each demand's region, or None. members lists each region's demands.
	regionOf []int
	members  [][]int
	arcs     []int32
	// required is each party's volume in each weather, in units times ticks.
	required [][]float64
}

func newService(setup *history.Setup) table {
	s := setup.Study
	if s.Sharing == model.NoSharing {
		return nil
	}
	v := &service{setup: setup, demands: s.Demands(), arcs: setup.Net.OfRole(nodesplit.Demand)}
	places := map[string]int{"": model.None}
	for i, node := range v.demands {
		n := &s.Nodes[node]
		if _, known := places[n.Region]; !known {
			places[n.Region], v.regions, v.members = len(v.demands)+len(v.regions), append(v.regions, n.Region), append(v.members, nil)
		}
		v.regionOf = append(v.regionOf, places[n.Region])
		if n.Region != "" {
			region := places[n.Region] - len(v.demands)
			v.members[region] = append(v.members[region], i)
		}
	}
	for _, year := range setup.Years {
		v.required = append(v.required, v.requiredIn(year))
	}
	return v
}

func (v *service) parties() int { return len(v.demands) + len(v.regions) }

func (v *service) requiredIn(t *timeline.Timeline) []float64 {
	s, ones := v.setup.Study, t.NewFactors()
	required, ticks := make([]float64, v.parties()), make([]float64, len(t.Steps))
	for i := range ticks {
		ticks[i] = float64(t.TicksIn(i))
	}
	weighted := map[int]float64{model.None: float64(s.Horizon)}
	for i, node := range v.demands {
		profile := s.Nodes[node].Profile
		if _, known := weighted[profile]; !known {
			weighted[profile] = floats.Dot(t.Column(profile), ticks)
		}
		required[i] = v.setup.Net.Rating(v.arcs[i], ones) * weighted[profile]
		if v.regionOf[i] != model.None {
			required[v.regionOf[i]] += required[i]
		}
	}
	return required
}

func (v *service) layout() layout {
	return layout{name: "service", figures: v.parties() * serviceFigures}
}

func (v *service) newRecorder(view history.View, figures *accumulator) recorder {
	return &serviceRecorder{service: v, view: view, figures: figures, accounts: make([]account, v.parties())}
}

// serviceRecorder books a stretch of spans at once, if the shortages stay the same through it.
type serviceRecorder struct {
	*service
	view     history.View
	weather  int
	figures  *accumulator
	accounts []account
	// opened lists the accounts that this replication has used.
	opened []int
	// short lists the parties that are short in the stretch not yet booked, which lies in one step: some demands, then their regions.
	short        []fairshare.Shortage
	demandsShort int
	step         int
	from, to     events.Time
}

type account struct {
	unserved            float64
	short, out          events.Time
	shortfalls, outages int
	// These are where its last shortfall and its last outage ended.
	shortUntil, outUntil events.Time
	// place is a region's entry among those short, counted from 1, while the list is made.
	place int
}

func (r *serviceRecorder) start(replication int) {
	r.weather = r.setup.Study.WeatherOf(replication)
	for _, party := range r.opened {
		r.accounts[party] = account{}
	}
	r.opened, r.short, r.from, r.to = r.opened[:0], r.short[:0], -1, -1
}

func (r *serviceRecorder) OnShortfall(s *history.Span) {
	shortages := r.view.Shortages()
	// Another step may change which demands want anything, and so whether a region is out.
	if s.From != r.to || s.Step != r.step || !slices.Equal(shortages, r.short[:r.demandsShort]) {
		r.book()
		r.short, r.demandsShort, r.from, r.step = append(r.short[:0], shortages...), len(shortages), s.From, s.Step
		r.addRegions()
	}
	r.to = s.To
}

// addRegions lists a region as out if every demand in it that wants something is.
func (r *serviceRecorder) addRegions() {
	demands := r.demandsShort
	for _, s := range r.short[:demands] {
		if region := r.regionOf[s.Demand]; region != model.None {
			a := &r.accounts[region]
			if a.place == 0 {
				r.short = append(r.short, fairshare.Shortage{Demand: int32(region), Out: true})
				a.place = len(r.short)
			}
			sum := &r.short[a.place-1]
			sum.Unserved, sum.Out = sum.Unserved+s.Unserved, sum.Out && s.Out
		}
	}
	servedInFull := func(i int) bool {
		_, short := slices.BinarySearchFunc(r.short[:demands], i, func(s fairshare.Shortage, i int) int { return int(s.Demand) - i })
		return !short && r.setup.Net.Wanted(r.arcs[i], r.view.Factors()) > 0
	}
	for i := demands; i < len(r.short); i++ {
		s := &r.short[i]
		r.accounts[s.Demand].place = 0
		s.Out = s.Out && !slices.ContainsFunc(r.members[int(s.Demand)-len(r.demands)], servedInFull)
	}
}

func (r *serviceRecorder) book() {
	for _, s := range r.short {
		a := &r.accounts[s.Demand]
		if a.shortfalls == 0 {
			r.opened, a.shortUntil, a.outUntil = append(r.opened, int(s.Demand)), -1, -1
		}
		if a.shortUntil != r.from {
			a.shortfalls++
		}
		a.unserved, a.short, a.shortUntil = a.unserved+s.Unserved*float64(r.to-r.from), a.short+r.to-r.from, r.to
		if !s.Out {
			continue
		}
		if a.outUntil != r.from {
			a.outages++
		}
		a.out, a.outUntil = a.out+r.to-r.from, r.to
	}
}

func (r *serviceRecorder) finish(values []float64) []float64 {
	r.book()
	for _, party := range r.opened {
		a := &r.accounts[party]
		for figure, x := range [serviceFigures]float64{
			unservedFigure: r.setup.Volume(a.unserved), unmetFigure: min(a.unserved/r.required[r.weather][party], 1),
			shortHoursFigure: a.short.Hours(), shortfallsFigure: float64(a.shortfalls), outageHoursFigure: a.out.Hours(), outagesFigure: float64(a.outages),
		} {
			r.figures.add(party*serviceFigures+figure, x)
		}
	}
	return values
}

func (v *service) rows(f findings, add func(output.Row)) {
	for party := range v.parties() {
		var e [serviceFigures]stats.Estimate
		for figure := range e {
			e[figure] = f.mean(party*serviceFigures + figure)
		}
		row := output.Service{
			Unserved: e[unservedFigure].Mean, UnservedSE: e[unservedFigure].SE, DemandMet: 1 - e[unmetFigure].Mean, DemandMetSE: e[unmetFigure].SE,
			ShortfallHours: e[shortHoursFigure].Mean, ShortfallHoursSE: e[shortHoursFigure].SE,
			Shortfalls: e[shortfallsFigure].Mean, ShortfallsSE: e[shortfallsFigure].SE,
			OutageHours: e[outageHoursFigure].Mean, OutageHoursSE: e[outageHoursFigure].SE, Outages: e[outagesFigure].Mean, OutagesSE: e[outagesFigure].SE,
		}
		if party >= len(v.demands) {
			add(output.Region{Scenario: f.scenario, ID: v.regions[party-len(v.demands)], Service: row})
			continue
		}
		n := &v.setup.Study.Nodes[v.demands[party]]
		add(output.Demand{Scenario: f.scenario, ID: n.ID, Region: n.Region, Customers: n.Customers, Service: row})
	}
}
