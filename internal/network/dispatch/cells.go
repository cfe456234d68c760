package dispatch

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A tree of cells has at most 64 leaves, and fewer where each cell's solver is large.
const deepestCell, edgesInAllCells = 6, 1 << 18

// cell is a set of steps that are alike. Demand that is met at their worst is met at each of them.
type cell struct {
	// worst has every demand at its highest, and every supply and edge at its lowest.
	worst []float64
	// low and high are the least and the greatest of every factor.
	low, high []float64
	// demand is that under worst.
	demand int64
	// leaves has a bit for each leaf below it. They are consecutive.
	leaves uint64
}

// classify sorts the steps into a tree of cells, by the zone's total demand and total supply at each.
func (z *zone) classify(peak []float64) {
	totals := [2][]float64{make([]float64, z.steps.Len()), make([]float64, z.steps.Len())}
	for factor, edges := range z.varying {
		weight := 0.0
		for _, edge := range edges {
			weight += min(z.net.Rating(z.arcs[edge], peak), float64(z.net.Limit))
		}
		if peak[factor] > 0 {
			z.addColumn(totals[factor%2], weight/peak[factor], factor)
		}
	}
	all := make([]int32, z.steps.Len())
	for step := range all {
		all[step] = int32(step)
	}
	z.leafOf = make([]uint8, len(all))
	z.split(all, totals, nil, min(deepestCell, bits.Len(uint(edgesInAllCells/len(z.arcs)))-1))
	for i := range z.cells {
		z.cells[i].low, z.cells[i].high = slices.Clone(peak), slices.Clone(peak)
	}
	for factor, edges := range z.varying {
		if len(edges) > 0 {
			z.findRange(factor)
		}
	}
	for i := range z.cells {
		c := &z.cells[i]
		c.worst = slices.Clone(c.low)
		for ofDemand := 1; ofDemand < len(peak); ofDemand += 2 {
			c.worst[ofDemand] = c.high[ofDemand]
		}
		if c.demand = z.demand(c.worst); bits.OnesCount64(c.leaves) == 1 {
			z.leaves = append(z.leaves, c)
		}
	}
}

// addColumn adds to each step's sum its value of a factor, times a weight.
func (z *zone) addColumn(sums []float64, weight float64, factor int) {
	if weight != 0 {
		for first, values := range z.steps.Column(factor / 2) {
			floats.AddScaled(sums[first:][:len(values)], weight, values)
		}
	}
}

// split adds a cell, and halves the wider range of its two totals, so that the rare hard steps get small cells.
func (z *zone) split(steps []int32, totals [2][]float64, path []int, depth int) int {
	at := len(z.cells)
	z.cells, path = append(z.cells, cell{}), append(slices.Clip(path), at)
	var total []float64
	var widest, middle float64
	for _, each := range totals {
		low, high := math.Inf(1), math.Inf(-1)
		for _, step := range steps {
			low, high = min(low, each[step]), max(high, each[step])
		}
		if high-low > widest {
			total, widest, middle = each, high-low, (low+high)/2
		}
	}
	below := 0
	for i := 0; i < len(steps) && widest > 0; i++ {
		if total[steps[i]] < middle {
			steps[i], steps[below] = steps[below], steps[i]
			below++
		}
	}
	if depth <= 0 || below == 0 {
		for _, step := range steps {
			z.leafOf[step] = uint8(len(z.paths))
		}
		z.cells[at].leaves, z.paths = 1<<len(z.paths), append(z.paths, path)
		return at
	}
	for _, half := range [][]int32{steps[:below], steps[below:]} {
		child := z.split(half, totals, path, depth-1)
		z.cells[at].leaves |= z.cells[child].leaves
	}
	return at
}

func (z *zone) findRange(factor int) {
	var low, high [1 << deepestCell]float64
	for leaf := range low {
		low[leaf] = math.Inf(1)
	}
	for first, values := range z.steps.Column(factor / 2) {
		for i, leaf := range z.leafOf[first:][:len(values)] {
			if leaf %= 1 << deepestCell; values[i] < low[leaf] {
				low[leaf] = values[i]
			}
			if values[i] > high[leaf] {
				high[leaf] = values[i]
			}
		}
	}
	for i := range z.cells {
		c := &z.cells[i]
		first, end := bits.TrailingZeros64(c.leaves), bits.Len64(c.leaves)
		c.low[factor], c.high[factor] = slices.Min(low[first:end]), slices.Max(high[first:end])
	}
}
