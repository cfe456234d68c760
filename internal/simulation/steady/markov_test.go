package steady_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const toyUnits = 4

// toy is parallel units with exponential times. Some share a crew, some a spare, and the first few may be a standby set,
// which may need the last unit.
type toy struct {
	size, life, repair            [toyUnits]float64
	priority                      [toyUnits]int
	crewed, spared                [toyUnits]bool
	demand                        float64
	crew, stock, members          int
	lead, switching, startFailure float64
	needsLast                     bool
}

func randomToy(r *rand.Rand) toy {
	p := toy{crew: 1 + r.IntN(2), stock: r.IntN(2), members: []int{0, 2, 3}[r.IntN(3)], lead: 5 + 50*r.Float64(), switching: 0.01 + r.Float64()}
	p.startFailure, p.needsLast = []float64{0, 0.02}[r.IntN(2)], p.members > 0 && r.IntN(2) == 0
	scale, spares := math.Pow(10, 2+4*r.Float64()), r.IntN(2) == 0
	for u := range toyUnits {
		p.size[u], p.life[u], p.repair[u] = float64(3+r.IntN(3)), scale*(1+3*r.Float64()), 1+20*r.Float64()
		p.priority[u], p.crewed[u], p.spared[u] = 1+r.IntN(2), u == 0 || r.IntN(4) > 0, spares && r.IntN(2) == 0
	}
	p.demand = float64(2 + r.IntN(5))
	return p
}

func (p *toy) String() string {
	text := fmt.Sprintf("horizon: 1y\ncrews: [{id: c, size: %d}]\nspares: [{id: p, stock: %d, lead_time: exponential(%v)}]\n", p.crew, p.stock, p.lead)
	text += fmt.Sprintf("nodes: [{id: s, supply: 100}, {id: t, demand: %v}]\nedges:\n", p.demand)
	for u := range toyUnits {
		text += fmt.Sprintf("- {id: u%d, from: s, to: t, capacity: %v, mttf: %v, mttr: %v", u, p.size[u], p.life[u], p.repair[u])
		if p.crewed[u] {
			text += ", crew: c"
		}
		if p.spared[u] {
			text += ", spare: p"
		}
		text += fmt.Sprintf(", repair_priority: %d}\n", p.priority[u])
	}
	if members := strings.Join([]string{"u0", "u1", "u2"}[:p.members], ", "); p.members > 0 {
		text += fmt.Sprintf("standby: [{id: b, members: [%s], switch_time: exponential(%v), start_failure: %v}]\n", members, p.switching, p.startFailure)
	}
	if p.needsLast {
		text += "needs: [{id: n, members: [u0], of: [u3]}]\n"
	}
	return text
}

// toyState has the queues as strings of units. Active is the member that runs or starts, or -1.
type toyState struct {
	down, mending     [toyUnits]bool
	forSpare, forCrew string
	orders, shelf     int
	active            int
	starting          bool
}

func (p *toy) join(queue string, u int) string {
	at := len(queue)
	for at > 0 && p.priority[queue[at-1]] > p.priority[u] {
		at--
	}
	return queue[:at] + string(rune(u)) + queue[at:]
}

func (p *toy) toCrew(s *toyState, u int) {
	if p.crewed[u] {
		s.forCrew = p.join(s.forCrew, u)
	} else {
		s.mending[u] = true
	}
}

func (p *toy) failed(s toyState, u int) toyState {
	if s.down[u] = true; p.spared[u] {
		s.orders, s.forSpare = s.orders+1, p.join(s.forSpare, u)
	} else {
		p.toCrew(&s, u)
	}
	return s
}

func (p *toy) settled(s toyState) toyState {
	for ; s.shelf > 0 && s.forSpare != ""; s.shelf, s.forSpare = s.shelf-1, s.forSpare[1:] {
		p.toCrew(&s, int(s.forSpare[0]))
	}
	free := p.crew
	for u, mending := range s.mending {
		if mending && p.crewed[u] {
			free--
		}
	}
	for ; free > 0 && s.forCrew != ""; free, s.forCrew = free-1, s.forCrew[1:] {
		s.mending[s.forCrew[0]] = true
	}
	stopped := func(u int) bool { return s.down[u] || u == 0 && p.needsLast && s.down[3] }
	if s.active >= 0 && stopped(s.active) {
		s.active, s.starting = -1, false
	}
	for u := 0; u < p.members && s.active < 0; u++ {
		if !stopped(u) {
			s.active, s.starting = u, true
		}
	}
	return s
}

func (p *toy) runs(s toyState, u int) bool {
	return !s.down[u] && (u >= p.members || u == s.active && !s.starting)
}

func (p *toy) moves(s toyState, move func(to toyState, rate float64)) {
	for u := range toyUnits {
		if next := s; s.mending[u] {
			next.down[u], next.mending[u] = false, false
			move(next, 1/p.repair[u])
		} else if p.runs(s, u) {
			move(p.failed(s, u), 1/p.life[u])
		}
	}
	if next := s; s.orders > 0 {
		next.orders, next.shelf = s.orders-1, s.shelf+1
		move(next, float64(s.orders)/p.lead)
	}
	if next := s; s.starting {
		next.starting = false
		move(next, (1-p.startFailure)/p.switching)
		move(p.failed(next, s.active), p.startFailure/p.switching)
	}
}

func (p *toy) exact() (unavailability, shortfall float64) {
	states := []toyState{{shelf: p.stock, active: min(p.members, 1) - 1}}
	rates := map[[2]int]float64{}
	for i := 0; i < len(states); i++ {
		p.moves(states[i], func(to toyState, rate float64) {
			if to = p.settled(to); rate > 0 {
				if !slices.Contains(states, to) {
					states = append(states, to)
				}
				rates[[2]int{i, slices.Index(states, to)}] += rate
			}
		})
	}
	flow := func(s toyState) (total float64) {
		for u, size := range p.size {
			if p.runs(s, u) {
				total += size
			}
		}
		return min(total, p.demand)
	}
	for i, chance := range stationary(len(states), rates) {
		if unavailability += chance * (flow(states[0]) - flow(states[i])) / flow(states[0]); flow(states[i]) < p.demand {
			shortfall += chance
		}
	}
	return unavailability, shortfall
}

// stationary is the elimination of Grassmann, Taksar and Heyman, which never subtracts, and so keeps the digits of tiny chances.
func stationary(n int, rates map[[2]int]float64) []float64 {
	q := make([][]float64, n)
	for i := range q {
		q[i] = make([]float64, n)
	}
	for at, rate := range rates {
		q[at[0]][at[1]] = rate
	}
	for k := n - 1; k > 0; k-- {
		out := 0.0
		for _, rate := range q[k][:k] {
			out += rate
		}
		for i := range k {
			q[i][k] /= out
			for j := 0; j < k && q[i][k] > 0; j++ {
				q[i][j] += q[i][k] * q[k][j]
			}
		}
	}
	chances, total := []float64{1}, 1.0
	for k := 1; k < n; k++ {
		chance := 0.0
		for i := range k {
			chance += chances[i] * q[i][k]
		}
		chances, total = append(chances, chance), total+chance
	}
	for i := range chances {
		chances[i] /= total
	}
	return chances
}

func TestRandomPlantsAgreeWithTheirMarkovChains(t *testing.T) {
	for seed := range uint64(*plants) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			p := randomToy(rand.New(rand.NewPCG(seed, 1)))
			unavailability, shortfall := p.exact()
			r := analyse(t, p.String(), "precision=5%")
			near(t, r.Unavailability, unavailability)
			if near(t, r.Shortfall, shortfall); t.Failed() {
				t.Log(p.String())
			}
			t.Logf("%.3g is off by %.2f se", unavailability, (r.Unavailability.Mean-unavailability)/r.Unavailability.SE)
		})
	}
}
