// Package tilt draws states of independent modes, and a step of the profiles with each, from a mixture that favours losses.
// A draw is weighted by its true chance over its chance in the mixture, so the mean is unbiased.
//
// Each part of the mixture has its own chance for every mode and every band of steps. It starts from one way to lose flow,
// and is fitted to the losses that are drawn, by the cross-entropy method.
package tilt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/availsim/availsim/internal/simulation/steady/gauge"
)

// mostChance keeps every state possible under every part.
const mostChance = 0.97

// Mixture does not change once it is made.
type Mixture struct {
	cycle *gauge.Cycle
	// chances are the true ones. Band k is the steps from edges[k] to edges[k+1], which have shares[k] of the time.
	chances, shares []float64
	edges           []int
	parts, seeds    []part
	// The logarithm of a part's chance of a state, over the true one, is its base plus its lift for each failed mode.
	bases []float64
	lifts [][]float64 // by mode, then by part
}

type part struct {
	weight       float64
	modes, bands []float64
}

// Seed is one way to lose flow: a guess at its chance, and at each mode's chance of being failed in it.
type Seed struct {
	Chance float64
	Modes  []float64
}

// New returns a mixture of the seeds and of the true chances.
func New(cycle *gauge.Cycle, chances []float64, seeds []Seed) *Mixture {
	m := &Mixture{cycle: cycle, chances: chances, edges: []int{0}}
	for first := 0; first < len(cycle.Steps); {
		end, share := min(first+1+first/2, len(cycle.Steps)), 0.0
		for _, step := range cycle.Steps[first:end] {
			share += step.Share
		}
		m.edges, m.shares, first = append(m.edges, end), append(m.shares, share), end
	}
	bands := make([]float64, len(m.shares))
	for k, share := range m.shares {
		bands[k] = (share + 2/float64(len(bands))) / 3
	}
	const natural = 0.1
	total := 0.0
	for _, s := range seeds {
		total += math.Sqrt(s.Chance)
	}
	m.seeds = []part{{natural, chances, bands}}
	for _, s := range seeds {
		m.seeds = append(m.seeds, part{(1 - natural) * math.Sqrt(s.Chance) / total, m.bounded(s.Modes), bands})
	}
	return m.with(m.seeds)
}

// bounded makes no failure rarer than it is.
func (m *Mixture) bounded(modes []float64) []float64 {
	for i, chance := range m.chances {
		modes[i] = max(min(modes[i], mostChance), chance)
		if chance == 0 {
			modes[i] = 0
		}
	}
	return modes
}

func (m *Mixture) with(parts []part) *Mixture {
	next, total := *m, 0.0
	next.parts, next.bases, next.lifts = slices.Clone(parts), make([]float64, len(parts)), make([][]float64, len(m.chances))
	for _, p := range parts {
		total += p.weight
	}
	for j, p := range parts {
		next.parts[j].weight /= total
		for mode, chance := range m.chances {
			up, down := 0.0, 0.0
			if p.modes[mode] != chance {
				up, down = math.Log1p(-p.modes[mode])-math.Log1p(-chance), math.Log(p.modes[mode]/chance)
			}
			next.bases[j], next.lifts[mode] = next.bases[j]+up, append(next.lifts[mode], down-up)
		}
	}
	return &next
}

// Fit returns the mixture that is nearest to some losses. Each part is drawn back towards its seed, as by a few more losses,
// and keeps some of its first weight, so that a way to lose flow that these did not show is still tried.
func (m *Mixture) Fit(losses []Hit) *Mixture {
	const prior, kept = 5, 0.25
	var total gauge.Loss
	for _, h := range losses {
		total.Add(h.Loss, 1)
	}
	sums, squares := make([]part, len(m.parts)), make([]float64, len(m.parts))
	for j := range sums {
		sums[j] = part{modes: make([]float64, len(m.chances)), bands: make([]float64, len(m.shares))}
	}
	densities := make([]float64, len(m.parts))
	for _, h := range losses {
		worth := h.Loss.Unavailability / total.Unavailability
		if total.Shortfall > 0 {
			worth = (worth + h.Loss.Shortfall/total.Shortfall) / 2
		}
		m.weigh(h.Failed, h.band, densities)
		for j, responsibility := range densities {
			s, w := &sums[j], worth*responsibility
			s.weight, s.bands[h.band], squares[j] = s.weight+w, s.bands[h.band]+w, squares[j]+w*w
			for _, mode := range h.Failed {
				s.modes[mode] += w
			}
		}
	}
	for j, seed := range m.seeds {
		s := &sums[j]
		pull := max(prior*squares[j]/(s.weight+1e-100), s.weight/20, 1e-100)
		for _, each := range [][2][]float64{{s.modes, seed.modes}, {s.bands, seed.bands}} {
			floats.AddScaled(each[0], pull, each[1])
			floats.Scale(1/(s.weight+pull), each[0])
		}
		s.weight, s.modes = (1-kept)*s.weight+kept*seed.weight, m.bounded(s.modes)
	}
	return m.with(sums)
}

// weigh returns the weight of a draw, and fills in each part's share of its chance.
func (m *Mixture) weigh(failed []int, band int, densities []float64) float64 {
	copy(densities, m.bases)
	for _, mode := range failed {
		floats.Add(densities, m.lifts[mode])
	}
	top := floats.Max(densities)
	for j := range m.parts {
		densities[j] = math.Exp(densities[j]-top) * m.parts[j].weight * m.parts[j].bands[band]
	}
	total := floats.Sum(densities)
	floats.Scale(1/total, densities)
	return m.shares[band] * math.Exp(-top) / total
}
