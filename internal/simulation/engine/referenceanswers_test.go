package engine_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/simulation/engine"
	"github.com/availsim/availsim/output"
)

// explain charges a span's loss to its causes, and shares out its throughput.
func (r *reference) explain(span *refSpan, rates map[int]float64) {
	if r.baseline || r.suppressed != model.None || r.FiniteDemand() && span.throughput > span.demand-tiny {
		return
	}
	defer func(level map[int]float64) { r.level = level }(maps.Clone(r.level))
	for v, rate := range rates {
		r.level[v] += rate * (span.to - span.from) / 2
	}
	causes := r.causes()
	slices.SortStableFunc(causes, func(a, b refCause) int { return cmp.Compare(math.Round(a.began*1e5), math.Round(b.began*1e5)) })
	span.falls, span.uncaused = map[[3]string]float64{}, r.throughputWith(nil)
	before := span.uncaused
	for k, cause := range causes {
		after := r.throughputWith(causes[:k+1])
		if cause.still {
			cause.stage = "waiting_for_crew"
		}
		span.falls[[3]string{cause.id, cause.mode, cause.stage}] += before - after
		before = after
	}
	last := [3]string{"(switching)", "", "switching"}
	for _, cause := range slices.Backward(causes) {
		if cause.stage == "undetected" && slices.ContainsFunc(cause.members, func(c model.Owner) bool { return r.duty[c] == "run" }) {
			last = [3]string{cause.id, cause.mode, cause.stage}
		}
	}
	span.falls[last] += before - span.throughput
	if r.Sharing == model.NoSharing {
		return
	}
	span.gets = r.allocations()
	for _, v := range r.Demands() {
		span.wants = append(span.wants, r.Nodes[v].Demand*r.factor(r.Nodes[v].Profile))
	}
}

func (r *reference) allocations() []float64 {
	floors := make([]float64, len(r.Demands()))
	if r.Sharing == model.Local {
		floors = r.fairShares(floors, true)
	}
	return r.fairShares(floors, false)
}

func (r *reference) demandFactor(v int) float64 {
	if &r.Nodes[v] == r.trickling {
		return 1e-3
	}
	return r.factor(r.Nodes[v].Profile)
}

func (r *reference) findInterrupted(span *refSpan, rates map[int]float64) {
	defer func(level map[int]float64) { r.level, r.trickling = level, nil }(maps.Clone(r.level))
	for v, rate := range rates {
		r.level[v] += rate * (span.to - span.from) / 2
	}
	for i, v := range r.Demands() {
		switch n := &r.Nodes[v]; {
		case n.Customers == 0 || r.baseline || r.suppressed != model.None:
			span.interrupted = append(span.interrupted, false)
		case r.factor(n.Profile) > 0:
			span.interrupted = append(span.interrupted, span.gets != nil && span.gets[i] < tiny)
		default:
			r.trickling = n
			span.interrupted = append(span.interrupted, r.allocations()[i] < tiny)
		}
	}
}

// addIndices adds those of IEEE 1366.
func addIndices(m map[string]float64, s *model.Study, spans []refSpan) {
	customerYears := 0.0
	for _, n := range s.Nodes {
		customerYears += n.Customers * s.Horizon.Hours() / 8760
	}
	for i, v := range s.Demands() {
		weight, hours := s.Nodes[v].Customers/customerYears, 0.0
		for k, span := range spans {
			if !span.interrupted[i] {
				continue
			}
			hours += span.to - span.from
			if k+1 < len(spans) && spans[k+1].interrupted[i] {
				continue
			}
			index := "maifi"
			if hours > s.Momentary.Hours()+tiny {
				index, m["saidi"] = "saifi", m["saidi"]+weight*hours
			}
			if span.to-hours > tiny {
				m[index] += weight
			}
			hours = 0
		}
	}
}

func (r *reference) throughputWith(causes []refCause) float64 {
	shares, unmet := slices.Repeat([]float64{1}, r.Components()), make([]bool, len(r.Needs))
	lower := func(members []model.Owner, share float64) {
		for _, c := range members {
			shares[c] = min(shares[c], share)
		}
	}
	for _, cause := range causes {
		lower(cause.members, cause.share)
	}
	r.supposed = shares
	defer func() { r.supposed = nil }()
	r.inOrder(func(i int) bool {
		if unmet[i] = r.lacks(&r.Needs[i], unmet); unmet[i] {
			lower(r.Needs[i].Members, r.Needs[i].Remaining)
		}
		return false
	}, func(int) bool { return false }, func(i int) bool {
		able := slices.DeleteFunc(slices.Clone(r.Standby[i].Members), func(c model.Owner) bool { return shares[c] == 0 })
		lower(able[min(r.Standby[i].Duty, len(able)):], 0)
		return false
	})
	span, _, _ := r.dispatch()
	return span.throughput
}

// mostTo returns the most that some demands, given as bits, can get together.
func (r *reference) mostTo(set int, islands bool) float64 {
	m, source, sink := r.supplied()
	for _, v := range r.Stores() {
		if r.level[v] > tiny {
			m[source][2*v] += min(r.Nodes[v].Storage.DrawRate, 1e5)
		}
	}
	for _, e := range r.Edges {
		if islands && r.Nodes[e.From].Region != r.Nodes[e.To].Region {
			m[2*e.From+1][2*e.To], m[2*e.To+1][2*e.From] = 0, 0
		}
	}
	for i, v := range r.Demands() {
		m[2*v+1][sink] = float64(set>>i&1) * r.rated(model.Owner(v), r.Nodes[v].Demand, r.demandFactor(v))
	}
	return m.fill(source, sink)
}

// fairShares raises the share of a class's demands together, and holds each once some set that it is in can get no more.
func (r *reference) fairShares(floors []float64, islands bool) []float64 {
	demands, gets := r.Demands(), slices.Clone(floors)
	most := make([]float64, 1<<len(demands))
	for set := range most {
		most[set] = r.mostTo(set, islands)
	}
	// tight returns the demands in the sets that are given more than they can get.
	tight := func() (over int) {
		for set := range most {
			given := 0.0
			for i := range demands {
				given += float64(set>>i&1) * gets[i]
			}
			if given > most[set]+1e-11 {
				over |= set
			}
		}
		return over
	}
	for _, priority := range r.Priorities() {
		var rising []int
		for i, v := range demands {
			if r.Nodes[v].Priority == priority && r.demandFactor(v) > 0 {
				rising = append(rising, i)
			}
		}
		raise := func(level float64) {
			for _, i := range rising {
				n := r.Nodes[demands[i]]
				gets[i] = max(floors[i], level*n.Demand*r.demandFactor(demands[i]))
			}
		}
		for len(rising) > 0 {
			low, high := 0.0, 1.5
			for range 50 {
				if raise((low + high) / 2); tight() == 0 {
					low = (low + high) / 2
				} else {
					high = (low + high) / 2
				}
			}
			raise(max(low-1e-11, 0))
			rising = slices.DeleteFunc(rising, func(i int) bool {
				gets[i] += 1e-8
				defer func() { gets[i] -= 1e-8 }()
				return tight() != 0
			})
		}
	}
	return gets
}

// expected returns the metrics of a study by name, and likewise the figures of its losses, demands and regions.
func expected(s *model.Study, weather int) map[string]float64 {
	r, baseline := runReference(s, weather, false, model.None), runReference(s, weather, true, model.None)
	m, wasShort := r.metrics, false
	days, wasLacking, since := map[int]bool{}, map[string]bool{}, 0.0
	var requiredVolume, baselineVolume float64
	for _, span := range baseline.spans {
		baselineVolume += span.throughput * (span.to - span.from)
	}
	for _, span := range r.spans {
		length, required, wanted := span.to-span.from, span.demand, span.wanted
		if !s.FiniteDemand() {
			same := baseline.spans[int(span.from+tiny)]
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
			m["shortfalls"], since = m["shortfalls"]+1, span.from
		}
		if short {
			days[int((span.from+tiny)/24)] = true
			m["longest_shortfall_hours"], m["peak_shortfall"] = max(m["longest_shortfall_hours"], span.to-since), max(m["peak_shortfall"], required-span.throughput)
			m[fmt.Sprint([3]string{"(network)", "", "network"})] += (required - span.uncaused) * length
			for key, fall := range span.falls {
				m[fmt.Sprint(key)] += fall * length
			}
		}
		wasLacking = addService(m, s, span, wasLacking)
		if wasShort = short; short && span.throughput < tiny {
			m["outage_hours"] += length
		}
		for class, priority := range s.Priorities() {
			m[fmt.Sprint("unserved_priority_", priority)] += max(wanted[class]-span.served[class], 0) * length
		}
	}
	addIndices(m, s, r.spans)
	m["shortfall_days"] = float64(len(days))
	m["availability"], m["demand_met"] = m["delivered"]/baselineVolume, m["delivered"]/requiredVolume
	m["mean_throughput"] = m["delivered"] / s.Horizon.Hours()
	m["mean_min_throughput"] = m["least volume"] / (s.Horizon.Hours() - m["infeasible_hours"])
	return m
}

// deliveredWithout returns the volume delivered if an owner never fails or begins.
func deliveredWithout(s *model.Study, weather int, suppressed model.Owner) (volume float64) {
	for _, span := range runReference(s, weather, false, suppressed).spans {
		volume += span.throughput * (span.to - span.from)
	}
	return volume
}

// addService returns the names of the counts whose spans are open.
func addService(m map[string]float64, s *model.Study, span refSpan, open map[string]bool) map[string]bool {
	gets, wants, stillOpen := map[string]float64{}, map[string]float64{}, map[string]bool{}
	for i := range span.gets {
		n := s.Nodes[s.Demands()[i]]
		for _, party := range []string{n.ID, n.Region} {
			gets[party], wants[party] = gets[party]+span.gets[i], wants[party]+span.wants[i]
		}
	}
	for party := range wants {
		m[party+" unserved"] += (wants[party] - gets[party]) * (span.to - span.from)
		for name, holds := range map[string]bool{" shortfall": gets[party] < wants[party]-tiny, " outage": gets[party] < tiny && wants[party] > 0} {
			if stillOpen[party+name] = holds; holds {
				m[party+name+"_hours"] += span.to - span.from
			}
			if holds && !open[party+name] {
				m[party+name+"s"]++
			}
		}
	}
	return stillOpen
}

// figuresOf names the figures of a result as expected does.
func figuresOf(r *engine.Result) map[string]float64 {
	figures := map[string]float64{}
	service := func(party string, s output.Service) {
		maps.Copy(figures, map[string]float64{
			party + " unserved": s.Unserved, party + " shortfall_hours": s.ShortfallHours, party + " shortfalls": s.Shortfalls,
			party + " outage_hours": s.OutageHours, party + " outages": s.Outages,
		})
	}
	for row := range r.Rows("") {
		switch row := row.(type) {
		case output.Loss:
			figures[fmt.Sprint([3]string{row.ID, row.Mode, row.Stage})] = row.Loss
		case output.Demand:
			service(row.ID, row.Service)
		case output.Region:
			service(row.ID, row.Service)
		}
	}
	return figures
}
