package decode

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/sim/reliability"
)

// The warnings here are for rules that a reader of the study would not assume, where they change its figures.
// Most concern a default, and writing the key out silences them.

// aboutHours writes a time to two digits, in hours or days.
func aboutHours(hours float64) string {
	if hours > 72 {
		return quantity.Format(quantity.Round(hours/24, 2)) + " d"
	}
	return quantity.Format(quantity.Round(hours, 2)) + " h"
}

// warnOfTheStart is for a sound study with a horizon.
func warnOfTheStart(d draft, top *schema.Record) {
	const shortWarmup, flattering = 0.5, 0.1
	s := d.study
	switch longest, what := longestRecovery(s); {
	case s.SteadyStart:
	case s.Warmup > 0 && s.Warmup.Hours() < shortWarmup*longest:
		d.warnAt(top.PosOf("warmup"), "the warm-up of %s is too short to settle %s, which takes %s; lengthen warmup to %s or more",
			quantity.FormatDuration(s.Warmup.Hours()), what, aboutHours(longest), aboutHours(3*longest))
	case s.Warmup == 0 && top.PosOf("start") == top.Pos && downtimeMissedFromNew(s) > flattering: // a default has the place of the study
		remedy := "`start: steady`"
		if !s.Features().Within(steadyStartFeatures) {
			remedy = "a warmup of " + aboutHours(3*longest)
		}
		d.warnAt(top.PosOf("horizon"), "everything is up at time 0, so this horizon sees %.0f%% less downtime than the long run does; add %s, or `start: new` if that is meant",
			100*downtimeMissedFromNew(s), remedy)
	}
}

// longestRecovery returns the longest mean repair or lead time, in hours of the calendar, and says which it is.
func longestRecovery(s *model.Study) (hours float64, what string) {
	paces, slowest, ofSpare := make([]float64, len(s.Crews)), model.None, false
	for i, crew := range s.Crews {
		paces[i] = 1
		if crew.Pace != model.None {
			paces[i] = s.Profiles[crew.Pace].MeanFactor(s.Profiles[crew.Pace].Cycle(0))
		}
	}
	for i := range s.Modes {
		m, down := &s.Modes[i], s.Modes[i].MeanDown()
		if m.Crew != model.None && paces[m.Crew] > 0 {
			down /= paces[m.Crew]
		}
		if down > hours {
			hours, slowest, ofSpare = down, i, false
		}
		if earlier := m.Options().Follows; earlier != model.None && s.Modes[earlier].Options().NeverRepaired && m.Failure.Mean() > hours {
			hours, slowest, ofSpare = m.Failure.Mean(), i, false
		}
		if m.Spare != model.None && s.Spares[m.Spare].LeadTime.Mean() > hours {
			hours, slowest, ofSpare = s.Spares[m.Spare].LeadTime.Mean(), i, true
		}
	}
	switch {
	case slowest == model.None:
		return 0, ""
	case ofSpare:
		return hours, "the lead time of spare " + strconv.Quote(s.Spares[s.Modes[slowest].Spare].ID)
	}
	kind, id := s.Identify(s.Modes[slowest].Owner)
	return hours, "the repair of " + kind + " " + strconv.Quote(id)
}

// downtimeMissedFromNew returns the part of their long-run downtime that the modes with exponential lives lack over the horizon.
func downtimeMissedFromNew(s *model.Study) float64 {
	var longRun, missed float64
	for i := range s.Modes {
		m := &s.Modes[i]
		if earlier := m.Options().Follows; earlier != model.None {
			if first := &s.Modes[earlier]; first.Options().NeverRepaired { // then it is one life in two stages
				stages := first.Failure.Mean() + m.Failure.Mean()
				settlings := s.Horizon.Hours() * (1/first.Failure.Mean() + 1/m.Failure.Mean())
				down := m.MeanDown() / (stages + m.MeanDown())
				longRun, missed = longRun+down, missed+down*-math.Expm1(-settlings)/settlings
			}
			continue
		}
		longRun += m.Unavailability()
		if life, exponential := m.Failure.(reliability.Exponential); exponential && m.MeanDown() > 0 {
			settlings := s.Horizon.Hours() * (1/float64(life) + 1/m.MeanDown())
			missed += m.Unavailability() * -math.Expm1(-settlings) / settlings
		}
	}
	if missed == 0 {
		return 0
	}
	return missed / longRun
}

// warnOfTask is for a task that has just been read.
func warnOfTask(d draft, r *schema.Record, task *model.Maintenance) {
	s, stops := d.study, task.Remaining == 0 && model.MeanOf(task.Duration) > 0
	anyMode := func(has func(m model.Mode) bool) bool {
		return slices.ContainsFunc(task.Members, func(c model.Owner) bool { return slices.ContainsFunc(s.ModesOf(c), has) })
	}
	ages := anyMode(func(m model.Mode) bool {
		_, exponential := m.Failure.(reliability.Exponential)
		return !exponential || m.Options().NeverRepaired
	})
	switch {
	case d.problems.Len() > 0:
	case task.First >= s.Horizon && r.Find("first") == nil && (stops || !s.RunsInWarmup(task)) && d.timed:
		d.warnf(r, r.PosOf("every"), "it never happens, since it is first due one `every` after time 0, and the horizon ends by then; give `first`, or lengthen the horizon")
	case task.Renews && !ages && anyMode(func(model.Mode) bool { return true }):
		d.warnf(r, r.PosOf("renews"), "renews has no effect, since an exponential life does not age; give a law such as weibull, or remove it")
	case r.Find("renews") == nil && !task.Inspects && stops && anyMode(wearsOut):
		d.warnf(r, r.Pos, "its members wear out, but it leaves them as old as they were; add `renews: true` if it overhauls them, or else `renews: false`")
	}
	if stops && r.Find("stagger") == nil && areTwins(s, task.Members) {
		d.warnf(r, r.Pos, "it stops all its parallel members at once; add a `stagger` of its duration or more to take them in turn, or else `stagger: 0`")
	}
}

// wearsOut reports a random life of which clearly less is left at its median than at first.
func wearsOut(m model.Mode) bool {
	median := m.Failure.Quantile(0.5)
	return model.IsRandom(m.Failure) && m.Failure.Remaining(median, 0.5) < 0.9*median
}

// areTwins reports two or more edges that all join the same two nodes, or nodes that are all copies of one row.
func areTwins(s *model.Study, members []model.Owner) bool {
	if len(members) < 2 {
		return false
	}
	first := members[0]
	return !slices.ContainsFunc(members, func(c model.Owner) bool {
		if min(c, first) >= s.EdgeOwner(0) {
			a, b := &s.Edges[first-s.EdgeOwner(0)], &s.Edges[c-s.EdgeOwner(0)]
			return a.From != b.From || a.To != b.To
		}
		return stem(s.Part(c).ID) == "" || stem(s.Part(c).ID) != stem(s.Part(first).ID) || s.Part(c).Pos != s.Part(first).Pos
	})
}

// stem returns the id of the row that a copy would have come from.
func stem(id string) string { return id[:max(strings.LastIndexByte(id, '-'), 0)] }

func warnOfInstantRepair(d draft, r *schema.Record, m *model.Mode) {
	ramps := func(c model.Owner) bool { return d.study.Part(c).Ramp != nil }
	if m.MeanDown() == 0 && m.Remaining == 0 && m.Custom == nil && !m.HoldsResources() && slices.ContainsFunc(d.study.Members(m.Owner), ramps) {
		d.warnf(r, r.PosOf("repair"), "a stop that lasts no time begins no ramp_up; for a trip with a slow restart, write `repair: 1s`")
	}
}

func warnOfStandby(d draft, r *schema.Record, set *model.Standby) {
	if r.Find("switch_time") == nil && slices.ContainsFunc(set.Members, func(c model.Owner) bool { return d.study.Part(c).Ramp != nil }) {
		d.warnf(r, r.Pos, "a reserve takes over at once, since ramp_up follows only a stop; give the time to start as `switch_time`, which may be 0")
	}
}

func warnOfNeed(d draft, r *schema.Record, need *model.Need) {
	if r.Find("at_least") == nil && len(need.OfNeeds) == 0 && areTwins(d.study, need.Of) {
		d.warnf(r, r.PosOf("of"), "it needs every one of these like units; if some are spare, say how many it takes with `at_least`")
	}
}

func warnOfMTBF(d draft, r *schema.Record, m *model.Mode) {
	const noticeable = 0.05
	if failure := r.Find("failure"); failure.Key == "mtbf" && m.Unavailability() > noticeable {
		d.warnf(r, failure.Pos, "mtbf is read as the mean time up; if yours includes the repair, give it less the repair time as mttf, and otherwise rename it mttf")
	}
}

// warnOfProfiles is for profiles that would scale something unlimited.
func warnOfProfiles(d draft) {
	s, scales := d.study, map[int]bool{}
	for c := range model.Owner(s.Components()) {
		p := s.Part(c)
		if p.Profile == model.None || c >= s.EdgeOwner(0) && p.Capacity < unlimited || c < s.EdgeOwner(0) && s.Nodes[c].Supply+s.Nodes[c].Demand < unlimited {
			continue
		}
		if _, known := scales[p.Profile]; !known {
			scales[p.Profile] = slices.ContainsFunc(s.Profiles[p.Profile].Values[0], func(x float64) bool { return x != 0 && x != 1 })
		}
		if scales[p.Profile] {
			kind, id := s.Identify(c)
			d.warnf(d.named(kind, id), p.Pos, "its profile multiplies a flow that is unlimited, so only a value of 0 has any effect; give the flow a number")
		}
	}
}

// perDay matches the trade's names for flows per day or per year, which do not end in a slash and a time.
var perDay = regexp.MustCompile(`(?i)(^[km]*(b|bo|bw|boe|bbl|t|g|l|s?cf|s?cm)p?d$|^[km]*t?p[ay]$|\bper (day|year|annum)$)`)

// warnOfVolumes is for stores and prices. Unstated lists the stores whose first level is the default.
func warnOfVolumes(d draft, top *schema.Record, unstated []int) {
	const muchOfTheDemand = 0.05
	s := d.study
	unit, hours := quantity.VolumeUnit(s.FlowUnit)
	if (len(s.Stores()) > 0 || s.Money != nil && s.Money.Price > 0) && hours == 1 && perDay.MatchString(s.FlowUnit) {
		d.warnAt(top.PosOf("flow_unit"), "volumes are in %s, which is the flow for one hour; if yours are per day or year, write the unit with a slash, as in bbl/d", unit)
	}
	var stored, supplied, wanted float64
	for _, v := range unstated {
		stored += s.Nodes[v].Storage.Volume
	}
	for v := 0; v < len(s.Nodes) && stored > 0; v++ {
		n, volumePerFlow := &s.Nodes[v], (s.Warmup+s.Horizon).Hours()/hours
		if n.Profile != model.None {
			volumePerFlow *= s.Profiles[n.Profile].MeanFactor(s.Horizon)
		}
		supplied, wanted = supplied+n.Supply*volumePerFlow, wanted+n.Demand*volumePerFlow
	}
	if stored > muchOfTheDemand*wanted && supplied < wanted { // so the long run would not fill them again
		n := &s.Nodes[unstated[0]]
		d.warnf(d.named(schema.NodeForm.Noun, n.ID), n.Pos, "stores start full, which gives %.0f%% of the demand for nothing; give each its `initial` share, which may be 1",
			100*min(stored/wanted, 1))
	}
}
