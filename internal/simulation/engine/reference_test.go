package engine_test

import (
	"fmt"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
)

// reference is a plain, slow simulator for studies whose laws are all fixed. It shares only the
// model with the engine: it counts clocks down in floats, and solves every state from scratch.
type reference struct {
	*model.Study
	flawless bool
	weather  int
	now      float64
	modes    []refMode
	// A queue holds modes, and a time is hours left.
	crewQueue, spareQueue [][]int
	crewFree, shelf       []int
	orders                [][]float64
	taskNext, taskLeft    []float64
	duty                  map[model.Owner]string
	startLeft             map[model.Owner]float64
	level                 map[int]float64
	drawOrder, fillOrder  []int
	stopped               bool
	metrics               map[string]float64
	// spans records the throughput, and the throughput of each class, for comparison with the required flow.
	spans []refSpan
}

type refMode struct {
	phase string // up, waiting or repair
	left  float64
}

type refSpan struct {
	from, to, throughput, demand float64
	served, wanted               []float64
}

const tiny = 1e-7

var never = math.Inf(1)

func runReference(s *model.Study, weather int, flawless bool) *reference {
	r := &reference{
		Study: s, weather: weather, flawless: flawless, now: -s.Warmup.Hours(), metrics: map[string]float64{},
		duty: map[model.Owner]string{}, startLeft: map[model.Owner]float64{}, level: map[int]float64{},
		crewQueue: make([][]int, len(s.Crews)), spareQueue: make([][]int, len(s.Spares)), orders: make([][]float64, len(s.Spares)),
	}
	for _, m := range s.Modes {
		r.modes = append(r.modes, refMode{"up", m.Failure.Mean()})
	}
	for _, c := range s.Crews {
		r.crewFree = append(r.crewFree, c.Size)
	}
	for _, spare := range s.Spares {
		r.shelf = append(r.shelf, spare.Stock)
	}
	for _, m := range s.Maintenance {
		r.taskNext, r.taskLeft = append(r.taskNext, m.First.Hours()-r.now), append(r.taskLeft, never)
	}
	for _, b := range s.Standby {
		for i, c := range b.Members {
			if r.duty[c] = "run"; i >= b.Duty {
				r.duty[c] = "idle"
			}
		}
	}
	for _, v := range s.Stores() {
		r.level[v] = s.Nodes[v].Storage.Volume * s.Nodes[v].Storage.Initial
	}
	for r.now < s.Horizon.Hours()-tiny {
		for again := true; again; {
			again = !flawless && (r.fireOne() || r.manageStandby())
		}
		r.pass()
	}
	return r
}

// share is what failures and maintenance leave of a component.
func (r *reference) share(c model.Owner) float64 {
	share := 1.0
	for i, m := range r.Modes {
		if r.modes[i].phase != "up" && slices.Contains(r.Members(m.Owner), c) {
			share = min(share, m.Remaining)
		}
	}
	for i, m := range r.Maintenance {
		if r.taskLeft[i] != never && slices.Contains(m.Members, c) {
			share = min(share, m.Remaining)
		}
	}
	return share
}

func (r *reference) standsBy(c model.Owner) bool { return r.duty[c] != "" && r.duty[c] != "run" }

func (r *reference) ages(c model.Owner) bool {
	for i, m := range r.Maintenance {
		if r.taskLeft[i] != never && m.Remaining == 0 && slices.Contains(m.Members, c) {
			return false
		}
	}
	return !r.standsBy(c) && (c >= r.GroupOwner(0) || r.AgeWhenStopped || !r.stopped)
}

func (r *reference) fail(i int) {
	r.modes[i] = refMode{"waiting", never}
	if k := r.Modes[i].Spare; k != model.None {
		r.spareQueue[k], r.orders[k] = append(r.spareQueue[k], i), append(r.orders[k], r.Spares[k].LeadTime.Mean())
		r.handOut(k)
	} else {
		r.seekCrew(i)
	}
}

func (r *reference) handOut(k int) {
	if r.shelf[k] > 0 && len(r.spareQueue[k]) > 0 {
		r.shelf[k]--
		r.seekCrew(r.spareQueue[k][0])
		r.spareQueue[k] = r.spareQueue[k][1:]
	}
}

func (r *reference) seekCrew(i int) {
	if k := r.Modes[i].Crew; k != model.None {
		if r.crewFree[k] == 0 {
			r.crewQueue[k] = append(r.crewQueue[k], i)
			return
		}
		r.crewFree[k]--
	}
	r.modes[i] = refMode{"repair", model.MeanOf(r.Modes[i].Delay) + r.Modes[i].Repair.Mean()}
}

func (r *reference) repair(i int) {
	r.modes[i] = refMode{"up", r.Modes[i].Failure.Mean()}
	if k := r.Modes[i].Crew; k != model.None {
		if r.crewFree[k]++; len(r.crewQueue[k]) > 0 {
			r.seekCrew(r.crewQueue[k][0])
			r.crewQueue[k] = r.crewQueue[k][1:]
		}
	}
}

// fireOne handles the first thing that is due, in the documented order.
func (r *reference) fireOne() bool {
	if i := slices.IndexFunc(r.modes, func(m refMode) bool { return m.left < tiny }); i >= 0 {
		if r.modes[i].phase == "up" {
			r.fail(i)
		} else {
			r.repair(i)
		}
		return true
	}
	for k, orders := range r.orders {
		if len(orders) > 0 && orders[0] < tiny {
			r.orders[k] = orders[1:]
			r.shelf[k]++
			r.handOut(k)
			return true
		}
	}
	return r.fireTask() || r.fireStart()
}

func (r *reference) fireTask() bool {
	for k, task := range r.Maintenance {
		if r.taskLeft[k] < tiny {
			r.taskLeft[k] = never
			for i, m := range r.Modes {
				if task.Renews && r.modes[i].phase == "up" && slices.Contains(task.Members, m.Owner) {
					r.modes[i].left = m.Failure.Mean()
				}
			}
			return true
		}
		if r.taskNext[k] < tiny {
			r.taskNext[k], r.taskLeft[k] = task.Every.Hours(), task.Duration.Mean()
			return true
		}
	}
	return false
}

func (r *reference) fireStart() bool {
	for _, b := range r.Standby {
		for _, c := range b.Members {
			if r.duty[c] != "start" || r.startLeft[c] >= tiny || r.share(c) == 0 {
				continue
			}
			if first, _ := r.ModeRange(c); b.StartFailure == 1 && r.modes[first].phase == "up" {
				r.fail(first)
			}
			if r.duty[c] = "run"; r.share(c) == 0 {
				r.duty[c] = "idle"
			}
			return true
		}
	}
	return false
}

func (r *reference) manageStandby() (started bool) {
	for _, b := range r.Standby {
		busy := 0
		for _, c := range b.Members {
			if r.share(c) == 0 {
				r.duty[c] = "idle"
			} else if r.duty[c] != "idle" {
				busy++
			}
		}
		for _, c := range b.Members {
			if busy < b.Duty && r.duty[c] == "idle" && r.share(c) > 0 {
				r.duty[c], r.startLeft[c], busy, started = "start", b.SwitchTime.Mean(), busy+1, true
			}
		}
	}
	return started
}

// countdowns returns every clock that is running, with its pace.
func (r *reference) countdowns() map[*float64]float64 {
	clocks := map[*float64]float64{}
	if r.flawless {
		return nil
	}
	for i := range r.modes {
		if r.modes[i].phase != "up" {
			clocks[&r.modes[i].left] = 1
		} else if r.ages(r.Modes[i].Owner) {
			clocks[&r.modes[i].left] = r.factor(r.Modes[i].Pace)
		}
	}
	for k := range r.orders {
		for i := range r.orders[k] {
			clocks[&r.orders[k][i]] = 1
		}
	}
	for k := range r.taskNext {
		clocks[&r.taskNext[k]], clocks[&r.taskLeft[k]] = 1, 1
	}
	return clocks
}

// pass lets time run until anything changes, and at most to the next whole hour, where profiles step.
func (r *reference) pass() {
	r.rankStores()
	span, rates, least := r.dispatch()
	r.stopped = span.throughput < tiny
	length := math.Floor(r.now+tiny) + 1 - r.now
	clocks := r.countdowns()
	for left, pace := range clocks {
		length = min(length, *left/pace)
	}
	for c, left := range r.startLeft {
		if r.duty[c] == "start" {
			length = min(length, left)
		}
	}
	for v, rate := range rates {
		if rate > tiny {
			length = min(length, (r.Nodes[v].Storage.Volume-r.level[v])/rate)
		} else if rate < -tiny {
			length = min(length, r.level[v]/-rate)
		}
	}
	if r.now > -tiny {
		span.from, span.to = r.now, r.now+length
		r.spans = append(r.spans, span)
		r.measure(length, rates, least)
	}
	for left, pace := range clocks {
		*left -= length * pace
	}
	for c := range r.startLeft {
		r.startLeft[c] -= length
	}
	for v, rate := range rates {
		r.level[v] += rate * length
	}
	r.now += length
}

func (r *reference) measure(length float64, rates map[int]float64, least float64) {
	for v, level := range r.level {
		if level < tiny && rates[v] < tiny {
			r.metrics["store_"+r.Nodes[v].ID+"_empty_hours"] += length
		}
	}
	for k, c := range r.Crews {
		r.metrics["crew_"+c.ID+"_utilisation"] += float64(c.Size-r.crewFree[k]) / float64(c.Size) * length / r.Horizon.Hours()
	}
	if least == -1 {
		r.metrics["infeasible_hours"] += length
	} else {
		r.metrics["least volume"] += least * length
	}
}

// expected returns the metrics of a study, by name.
func expected(s *model.Study, weather int) map[string]float64 {
	r, flawless := runReference(s, weather, false), runReference(s, weather, true)
	m, wasShort := r.metrics, false
	var requiredVolume, flawlessVolume float64
	for _, span := range flawless.spans {
		flawlessVolume += span.throughput * (span.to - span.from)
	}
	for _, span := range r.spans {
		length, required, wanted := span.to-span.from, span.demand, span.wanted
		if !s.FiniteDemand() {
			same := flawless.spans[int(span.from+tiny)]
			required, wanted = same.throughput, same.served
		}
		short := span.throughput < required-tiny
		m["delivered"] += span.throughput * length
		m["unserved"] += max(required-span.throughput, 0) * length
		requiredVolume += required * length
		if short {
			m["shortfall_hours"] += length
		}
		if short && !wasShort {
			m["shortfalls"]++
		}
		if wasShort = short; short && span.throughput < tiny {
			m["outage_hours"] += length
		}
		for class, priority := range s.Priorities() {
			m[fmt.Sprint("unserved_priority_", priority)] += max(wanted[class]-span.served[class], 0) * length
		}
	}
	m["availability"], m["demand_met"] = m["delivered"]/flawlessVolume, m["delivered"]/requiredVolume
	m["mean_throughput"] = m["delivered"] / s.Horizon.Hours()
	m["mean_min_throughput"] = m["least volume"] / (s.Horizon.Hours() - m["infeasible_hours"])
	return m
}
