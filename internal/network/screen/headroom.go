package screen

import (
	"cmp"
	"math"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/nodesplit"
)

// family is the cuts of a subnetwork that have one set of its hubs on the sink's side, and the rest on the source's.
//
// Take a bucket with some edges lifted to their highest and all others at their lowest. At one of its steps, no cut is smaller than there
// by more than the lifted edges fall short of their highest. The bound is tight when those are the edges across the least cut.
type family struct {
	atSink int    // a bit per hub
	lifted []bool // per edge
	// need is per step. If the least cut of its bucket, so lifted, is at least that, no cut of the family is below the step's demand.
	need []int64
	// These have an entry per bucket, with nothing failed: that least cut, and the headroom at the bucket's worst,
	// which is the better bound where much is to spare.
	least, atWorst []int64
}

func (f *family) headroom(step int, bucket uint8) int64 {
	return max(f.least[bucket]-f.need[step], f.atWorst[bucket])
}

// addFamilies takes a few solves per bucket, and none per step.
func (n *subnetwork) addFamilies(g *flow.Graph) {
	n.headroom = slices.Repeat([]int64{math.MaxInt64}, len(n.bucketOf))
	// Lifting follows the least cut near the worst of the bucket of most demand. No edge is at 0 there, which would put it on either side.
	hardest := slices.MaxFunc(n.buckets, func(a, b *cell) int { return cmp.Compare(a.demand, b.demand) })
	factors := slices.Clone(hardest.worst)
	for i, peak := range n.peak {
		factors[i] += (peak - factors[i]) / 8
	}
	cuts, usual := n.pattern.Fork(nil), solver.CopyGraph(g)
	setUsual := func(edge int32, capacity int64) { usual.Edges[edge].Capacity = capacity }
	n.setProfiles(setUsual, func(int32) []float64 { return factors })
	for atSink := 1; atSink < 1<<n.hubs; atSink++ {
		n.tieHubs(atSink, cuts.SetCapacity)
		n.tieHubs(atSink, setUsual)
		solution, err := maxflow.Max(usual, maxflow.Default)
		if err != nil { // too large to count, and any choice is sound
			solution.SourceSide = make([]bool, usual.Nodes)
		}
		f := family{atSink: atSink, lifted: make([]bool, len(n.arcs))}
		for edge, a := range n.arcs {
			e := usual.Edges[edge]
			from, to := solution.SourceSide[e.From], solution.SourceSide[e.To]
			f.lifted[edge] = from != to && (from || e.Undirected) && n.net.Rating(a, n.peak) < float64(n.net.Limit)
		}
		n.measure(&f, cuts)
		n.findNeeds(&f)
		for step, bucket := range n.bucketOf {
			n.headroom[step] = min(n.headroom[step], f.headroom(step, bucket))
		}
		n.families = append(n.families, f)
	}
	n.leastHeadroom = slices.Min(n.headroom)
}

func (f *family) factors(c *cell, edge int32) []float64 {
	if f.lifted[edge] {
		return c.high
	}
	return c.low
}

// measure finds the least cuts of a family in each bucket, with a solver whose hubs are tied for it.
func (n *subnetwork) measure(f *family, cuts *solver.Solver) {
	for _, c := range n.buckets {
		n.setProfiles(cuts.SetCapacity, func(int32) []float64 { return c.worst })
		least, _ := cuts.Value()
		f.atWorst = append(f.atWorst, least-c.demand)
	}
	for _, c := range n.buckets {
		n.setProfiles(cuts.SetCapacity, func(edge int32) []float64 { return f.factors(c, edge) })
		least, _ := cuts.Value()
		f.least = append(f.least, least)
	}
}

// findNeeds adds to each step's demand what its lifted edges fall short by, which for a lifted demand leaves just its highest.
// The sums are of unrounded values, which is safe, since rounding only raises a capacity and lowers a demand.
func (n *subnetwork) findNeeds(f *family) {
	peak, magnitude := n.peak, 0.0
	weights, ofBucket := make([]float64, len(peak)), make([]float64, len(n.buckets))
	for edge, a := range n.arcs {
		rating, factor := n.net.Rating(a, peak), n.net.FactorOf(a)
		isDemand, lifted := n.net.Arcs[a].Role == nodesplit.Demand, f.lifted[edge] && factor < len(peak)-1
		if rating == 0 || !isDemand && !lifted {
			continue
		}
		magnitude += rating
		if !lifted {
			weights[factor] += rating / peak[factor]
			continue
		}
		if !isDemand {
			weights[factor] -= rating / peak[factor]
		}
		for bucket, c := range n.buckets {
			ofBucket[bucket] += float64(n.capacity(a, n.fullShares, c.high))
			if n.partial[n.net.Arcs[a].Owner] {
				ofBucket[bucket]++ // a share of it is rounded once more
			}
		}
	}
	const roundingError = 1e-12
	needs := make([]float64, len(n.bucketOf))
	for factor, weight := range weights[:len(peak)-1] {
		n.addColumn(needs, weight, factor)
	}
	f.need = make([]int64, len(needs))
	for step, bucket := range n.bucketOf {
		f.need[step] = int64(min(needs[step]+ofBucket[bucket]+weights[len(peak)-1]+roundingError*magnitude, 4*float64(n.unlimited())))
	}
}
