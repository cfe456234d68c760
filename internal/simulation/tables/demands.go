package tables

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/availsim/availsim/internal/input/model"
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
	return &serviceRecorder{service: v, view: view, figures: figures, accounts: make([]account, v.parties()), states: make([]regionState, len(v.regions))}
}

// serviceRecorder books each stretch of a demand once it has ended, and each region's time whenever one of its demands changes.
type serviceRecorder struct {
	*service
	view     history.View
	feed     *shortageFeed
	weather  int
	figures  *accumulator
	accounts []account
	// opened lists the accounts that this replication has used.
	opened []int
	states []regionState
}

type account struct {
	unserved            float64
	short, out          events.Time
	shortfalls, outages int
	// These are where its last shortfall and its last outage ended.
	shortUntil, outUntil events.Time
}

// regionState has held since some moment. A region is out if one of its demands is, and none gets anything.
type regionState struct {
	since        events.Time
	demandsShort int
	out          bool
	// judgedAt saves looking at its demands again for each of several stretches that begin together.
	judgedAt events.Time
}

func (r *serviceRecorder) readFrom(feed *shortageFeed) {
	r.feed = feed
	if len(r.regions) == 0 {
		feed.listen(len(r.demands), r.onEnded, nil)
	} else {
		feed.listen(len(r.demands), r.onEnded, r.onBegun)
	}
}

func (r *serviceRecorder) start(replication int) {
	r.weather = r.setup.Study.WeatherOf(replication)
	for _, party := range r.opened {
		r.accounts[party] = account{}
	}
	r.opened = r.opened[:0]
}

func (r *serviceRecorder) onEnded(stretches []stretch, at events.Time) {
	for i := range stretches {
		s := &stretches[i]
		volume := s.Unserved * float64(at-s.from)
		r.book(int(s.Demand), s.from, at, s.Out)
		r.accounts[s.Demand].unserved += volume
		if region := r.regionOf[s.Demand]; region != model.None {
			state := r.bookRegion(region, at)
			r.accounts[region].unserved += volume
			// Unless another stretch begins, the demand is served in full, or else the step or the shortfall has ended.
			state.demandsShort, state.out = state.demandsShort-1, false
		}
	}
}

func (r *serviceRecorder) onBegun(stretches []stretch) {
	for i := range stretches {
		s := &stretches[i]
		if region := r.regionOf[s.Demand]; region != model.None {
			state := r.bookRegion(region, s.from)
			if state.judgedAt != s.from || state.demandsShort == 0 {
				state.judgedAt, state.out = s.from, s.Out && !slices.ContainsFunc(r.members[region-len(r.demands)], r.getsSomething)
			}
			state.demandsShort++
		}
	}
}

func (r *serviceRecorder) getsSomething(demand int) bool {
	if s := r.feed.stretchOf(int32(demand)); s != nil {
		return !s.Out
	}
	return r.setup.Net.Wanted(r.arcs[demand], r.view.Factors()) > 0
}

// bookRegion books a region's time up to a moment, and returns its state, which may then change.
func (r *serviceRecorder) bookRegion(region int, until events.Time) *regionState {
	state := &r.states[region-len(r.demands)]
	if state.demandsShort > 0 && state.since < until {
		r.book(region, state.since, until, state.out)
	}
	state.since = until
	return state
}

// book adds a time in which a party is short. One that starts where the last ended goes on with the same shortfall.
func (r *serviceRecorder) book(party int, from, to events.Time, out bool) {
	a := &r.accounts[party]
	if a.shortfalls == 0 {
		r.opened, a.shortUntil, a.outUntil = append(r.opened, party), -1, -1
	}
	if a.shortUntil != from {
		a.shortfalls++
	}
	a.short, a.shortUntil = a.short+to-from, to
	if !out {
		return
	}
	if a.outUntil != from {
		a.outages++
	}
	a.out, a.outUntil = a.out+to-from, to
}

func (r *serviceRecorder) finish(values []float64) []float64 {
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
