package dispatch

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/nodesplit"
)

// family is the cuts of a zone that have one set of its hubs on the sink's side, and the rest on the source's.
//
// Take a leaf with some edges lifted to their highest and all others at their lowest. At one of its steps, no cut is smaller than there
// by more than the lifted edges fall short of their highest. The bound is tight when those are the edges across the least cut.
type family struct {
	atSink int
	lifted []bool // per edge
	// need is, for each step, the least cut of its leaf that shows the step's demand to be met.
	need []int64
	// These have an entry per leaf, with nothing failed: that least cut, and the headroom at the leaf's worst,
	// which is the better bound where much is to spare.
	least, atWorst []int64
}

func (f *family) headroom(step int, leaf uint8) int64 {
	return max(f.least[leaf]-f.need[step], f.atWorst[leaf])
}

// addFamilies takes a few solves per leaf, and none per step.
func (z *zone) addFamilies() {
	z.headroom = slices.Repeat([]int64{math.MaxInt64}, len(z.leafOf))
	// Lifting follows the least cut near the worst of the leaf of most demand. No edge is at 0 there, which would put it on either side.
	hardest := slices.MaxFunc(z.leaves, func(a, b *cell) int { return cmp.Compare(a.demand, b.demand) })
	factors := slices.Clone(hardest.worst)
	for i, peak := range z.base.factors {
		factors[i] += (peak - factors[i]) / 8
	}
	gauge, usual := z.base.fork(nil), z.graphUnder(z.base.graph, factors)
	for atSink := 1; atSink < 1<<z.hubs; atSink++ {
		z.holdHubs(atSink, gauge.setCapacity)
		z.holdHubs(atSink, func(edge int32, capacity int64) { usual.Edges[edge].Capacity = capacity })
		solution, err := maxflow.Max(usual, maxflow.Default)
		if err != nil { // too large to count, and any choice is sound
			solution.SourceSide = make([]bool, usual.Nodes)
		}
		f := family{atSink: atSink, lifted: make([]bool, len(z.arcs))}
		for edge, a := range z.arcs {
			e := usual.Edges[edge]
			from, to := solution.SourceSide[e.From], solution.SourceSide[e.To]
			f.lifted[edge] = from != to && (from || e.Undirected) && z.net.Rating(a, z.base.factors) < float64(z.net.Limit)
		}
		z.measure(&f, gauge)
		z.findNeeds(&f)
		for step, leaf := range z.leafOf {
			z.headroom[step] = min(z.headroom[step], f.headroom(step, leaf))
		}
		z.families = append(z.families, f)
	}
	z.leastHeadroom = slices.Min(z.headroom)
}

func (f *family) factors(c *cell, edge int32) []float64 {
	if f.lifted[edge] {
		return c.high
	}
	return c.low
}

func (z *zone) measure(f *family, gauge *stage) {
	for _, c := range z.leaves {
		z.setProfiles(gauge, func(int32) []float64 { return c.worst })
		least, _ := gauge.value()
		f.atWorst = append(f.atWorst, least-c.demand)
	}
	for _, c := range z.leaves {
		z.setProfiles(gauge, func(edge int32) []float64 { return f.factors(c, edge) })
		least, _ := gauge.value()
		f.least = append(f.least, least)
	}
}

// findNeeds adds to each step's demand what its lifted edges fall short by, which for a lifted demand leaves just its highest.
// The sums are of unrounded values, which is safe, since rounding only raises a capacity and lowers a demand.
func (z *zone) findNeeds(f *family) {
	peak, magnitude := z.base.factors, 0.0
	weights, ofLeaf := make([]float64, len(peak)), make([]float64, len(z.leaves))
	for edge, a := range z.arcs {
		rating, factor := z.net.Rating(a, peak), z.net.FactorOf(a)
		isDemand, lifted := z.net.Arcs[a].Role == nodesplit.Demand, f.lifted[edge] && factor < len(peak)-1
		if rating == 0 || !isDemand && !lifted {
			continue
		}
		if magnitude += rating; !lifted {
			weights[factor] += rating / peak[factor]
			continue
		} else if !isDemand {
			weights[factor] -= rating / peak[factor]
		}
		for leaf, c := range z.leaves {
			ofLeaf[leaf] += float64(z.capacity(a, &scaled.State{Shares: z.whole, Factors: c.high}))
			if z.partial[z.net.Arcs[a].Owner] {
				ofLeaf[leaf]++ // a share of it is rounded once more
			}
		}
	}
	const roundingError = 1e-12
	needs := make([]float64, len(z.leafOf))
	for factor, weight := range weights[:len(peak)-1] {
		z.addColumn(needs, weight, factor)
	}
	f.need = make([]int64, len(needs))
	for step, leaf := range z.leafOf {
		f.need[step] = int64(min(needs[step]+ofLeaf[leaf]+weights[len(peak)-1]+roundingError*magnitude, 4*float64(z.vast())))
	}
}

// newGauge returns a solver for the least cut of a family at a leaf, with nothing failed.
func (z *zone) newGauge(f *family, leaf uint8) *stage {
	gauge := z.base.fork(nil)
	z.holdHubs(f.atSink, gauge.setCapacity)
	z.setProfiles(gauge, func(edge int32) []float64 { return f.factors(z.leaves[leaf], edge) })
	return gauge
}
