package engine_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
)

// matrix is a residual network. Node v of a study enters at 2v and leaves at 2v+1; the terminals follow.
type matrix [][]float64

func newMatrix(size int) matrix {
	m := make(matrix, size)
	for i := range m {
		m[i] = make([]float64, size)
	}
	return m
}

// fill sends all that fits from one node to another.
func (m matrix) fill(from, to int) (total float64) {
	var send func(v int, amount float64, seen []bool) float64
	send = func(v int, amount float64, seen []bool) float64 {
		if seen[v] = true; v == to {
			return amount
		}
		for w := range m {
			if !seen[w] && m[v][w] > tiny {
				if sent := send(w, min(amount, m[v][w]), seen); sent > 0 {
					m[v][w], m[w][v] = m[v][w]-sent, m[w][v]+sent
					return sent
				}
			}
		}
		return 0
	}
	for {
		sent := send(from, never, make([]bool, len(m)))
		if total += sent; sent == 0 {
			return total
		}
	}
}

func (r *reference) factor(profile int) float64 {
	if profile == model.None {
		return 1
	}
	p := r.Profiles[profile]
	step, steps := int(math.Floor((r.now+tiny)/p.Step.Hours())), len(p.In(r.weather))
	return p.Gain * p.In(r.weather)[(step%steps+steps)%steps]
}

// rated returns what is left of a rating, with a plain large number for unlimited.
func (r *reference) rated(c model.Owner, rating, factor float64) float64 {
	return min(rating, 1e5) * factor * r.share(c)
}

// supplied returns the network with its supplies, but no demand and no store.
func (r *reference) supplied() (m matrix, source, sink int) {
	m = newMatrix(2*len(r.Nodes) + 4)
	source, sink = 2*len(r.Nodes), 2*len(r.Nodes)+1
	for v, n := range r.Nodes {
		m[2*v][2*v+1], m[source][2*v] = r.rated(model.Owner(v), n.Capacity, 1), r.rated(model.Owner(v), n.Supply, r.factor(n.Profile))
	}
	for i, e := range r.Edges {
		capacity := r.rated(r.EdgeOwner(i), e.Capacity, r.factor(e.Profile))
		if m[2*e.From+1][2*e.To] += capacity; !e.Directed {
			m[2*e.To+1][2*e.From] += capacity
		}
	}
	return m, source, sink
}

// serve opens the demands class by class.
func (r *reference) serve(m matrix, source, sink int) (span refSpan) {
	for _, priority := range r.Priorities() {
		wanted := 0.0
		for v, n := range r.Nodes {
			if n.Priority == priority && n.Demand > 0 {
				m[2*v+1][sink] += r.rated(model.Owner(v), n.Demand, r.factor(n.Profile))
				wanted += n.Demand * r.factor(n.Profile)
			}
		}
		served := 0.0
		if source != model.None {
			served = m.fill(source, sink)
		}
		span.served, span.wanted = append(span.served, served), append(span.wanted, wanted)
		span.throughput, span.demand = span.throughput+served, span.demand+wanted
	}
	return span
}

func (r *reference) rankStores() {
	if r.drawOrder != nil && math.Abs(r.now-math.Round(r.now)) > tiny {
		return
	}
	order := func(hours func(s *model.Storage, level float64) float64) []int {
		key := func(v int) float64 { return -math.Round(1e5 * hours(r.Nodes[v].Storage, r.level[v])) }
		stores := r.Stores()
		if r.StoreOrder == model.LongestFirst {
			slices.SortStableFunc(stores, func(a, b int) int { return cmp.Compare(key(a), key(b)) })
		}
		return stores
	}
	r.drawOrder = order(func(s *model.Storage, level float64) float64 { return level / s.DrawRate })
	r.fillOrder = order(func(s *model.Storage, level float64) float64 { return (s.Volume - level) / s.FillRate })
}

// dispatch builds one flow step by step, as the rules say, so it also shows that draws and fills fit together.
func (r *reference) dispatch() (span refSpan, rates map[int]float64, least float64) {
	withStores, source, sink := r.supplied()
	m, _, _ := r.supplied()
	r.serve(m, source, sink)
	rates = map[int]float64{}
	for _, v := range r.drawOrder {
		if r.level[v] > tiny {
			rate := min(r.Nodes[v].Storage.DrawRate, 1e5)
			withStores[source][2*v] += rate
			m[source][2*v] += rate
			rates[v] = -m.fill(source, sink)
			m[source][2*v] -= rate + rates[v]
			rates[v] /= r.Nodes[v].Storage.DrawEfficiency
		}
	}
	for _, v := range r.fillOrder {
		if store := r.Nodes[v].Storage; r.level[v] < store.Volume-tiny {
			m[2*v+1][sink] += min(store.FillRate, 1e5)
			filled := m.fill(source, sink)
			m[2*v+1][sink] -= min(store.FillRate, 1e5) - filled
			rates[v] += filled * store.FillEfficiency
		}
	}
	span = r.serve(withStores, source, sink)
	if r.StoreOrder == model.Downstream {
		rates = r.seriesRates()
	}
	if r.HasMinimums() {
		if most, lowest, feasible := r.withMinimums(); feasible {
			span.throughput, least = most, lowest
		} else {
			least = -1
		}
	}
	return span, rates, least
}

// seriesRates solves from scratch for each number of stores that take.
func (r *reference) seriesRates() map[int]float64 {
	hops := slices.Repeat([]float64{never}, len(r.Nodes))
	for _, v := range r.Demands() {
		hops[v] = 0
	}
	for range r.Nodes {
		for _, e := range r.Edges {
			if hops[e.From] = min(hops[e.From], hops[e.To]+1); !e.Directed {
				hops[e.To] = min(hops[e.To], hops[e.From]+1)
			}
		}
	}
	stores, rates := r.Stores(), map[int]float64{}
	slices.SortStableFunc(stores, func(a, b int) int { return cmp.Compare(hops[a], hops[b]) })
	carried := func(taking int) float64 {
		m, source, sink := r.supplied()
		r.serve(m, model.None, sink)
		for k, v := range stores {
			if store := r.Nodes[v].Storage; k < taking && r.level[v] < store.Volume-tiny {
				m[2*v+1][sink] += min(store.FillRate, 1e5)
			} else if k >= taking && r.level[v] > tiny {
				m[source][2*v] += min(store.DrawRate, 1e5)
			}
		}
		return m.fill(source, sink)
	}
	for k, v := range stores {
		rate := carried(k+1) - carried(k)
		rates[v] = max(rate, 0)*r.Nodes[v].Storage.FillEfficiency + min(rate, 0)/r.Nodes[v].Storage.DrawEfficiency
	}
	return rates
}

func (r *reference) withMinimums() (most, least float64, feasible bool) {
	m, source, sink := r.supplied()
	r.serve(m, model.None, sink)
	offer, take, needed := sink+1, sink+2, 0.0
	for i, e := range r.Edges {
		if c := r.EdgeOwner(i); r.rated(c, 1, 1) > 0 {
			if e.MinFlow > r.rated(c, e.Capacity, r.factor(e.Profile))+tiny {
				return 0, 0, false
			}
			m[2*e.From+1][2*e.To] -= e.MinFlow
			m[offer][2*e.To] += e.MinFlow
			m[2*e.From+1][take] += e.MinFlow
			needed += e.MinFlow
		}
	}
	m[sink][source] = 1e6
	if math.Abs(m.fill(offer, take)-needed) > tiny {
		return 0, 0, false
	}
	start := m[source][sink]
	m[sink][source], m[source][sink] = 0, 0
	most = start + m.fill(source, sink)
	return most, most - m.fill(sink, source), true
}
