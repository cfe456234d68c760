package screen

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The tree of cells has at most 64 buckets, and fewer where each cell's solver is large.
const deepestCell, edgesInAllCells = 6, 1 << 18

// cell is a node of a k-d tree of steps, whose leaves are called buckets. Demand that is met at its worst is met at each of its steps.
type cell struct {
	// worst has every demand at its highest, and every supply and edge at its lowest.
	worst []float64
	// low and high are the least and the greatest of every factor.
	low, high []float64
	// demand is that under worst.
	demand int64
	// buckets has a bit for each bucket below it. They are consecutive.
	buckets uint64
}

// addCells sorts the steps into cells, by the subnetwork's total demand and total supply at each.
func (n *subnetwork) addCells() {
	peak := n.peak
	totals := [2][]float64{make([]float64, n.steps.Len()), make([]float64, n.steps.Len())} // even factors are of supply, odd ones of demand
	for factor, edges := range n.varying {
		weight := 0.0
		for _, edge := range edges {
			weight += min(n.net.Rating(n.arcs[edge], peak), float64(n.net.Limit))
		}
		if peak[factor] > 0 {
			n.addColumn(totals[factor%2], weight/peak[factor], factor)
		}
	}
	all := make([]int32, n.steps.Len())
	for step := range all {
		all[step] = int32(step)
	}
	n.bucketOf = make([]uint8, len(all))
	n.split(all, totals, nil, min(deepestCell, bits.Len(uint(edgesInAllCells/len(n.arcs)))-1))
	for i := range n.cells {
		n.cells[i].low, n.cells[i].high = slices.Clone(peak), slices.Clone(peak)
	}
	for factor, edges := range n.varying {
		if len(edges) > 0 {
			n.findRange(factor)
		}
	}
	for i := range n.cells {
		c := &n.cells[i]
		c.worst = slices.Clone(c.low)
		for ofDemand := 1; ofDemand < len(peak); ofDemand += 2 {
			c.worst[ofDemand] = c.high[ofDemand]
		}
		c.demand = n.demand(c.worst)
		if bits.OnesCount64(c.buckets) == 1 {
			n.buckets = append(n.buckets, c)
		}
	}
}

// addColumn adds to each step's sum its value of a factor, times a weight.
func (n *subnetwork) addColumn(sums []float64, weight float64, factor int) {
	if weight != 0 {
		for first, values := range n.steps.Column(factor / 2) {
			floats.AddScaled(sums[first:][:len(values)], weight, values)
		}
	}
}

// split adds a cell, and halves the wider range of its two totals, so that the rare hard steps get small cells.
func (n *subnetwork) split(steps []int32, totals [2][]float64, path []int, depth int) int {
	at := len(n.cells)
	n.cells, path = append(n.cells, cell{}), append(slices.Clip(path), at)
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
			n.bucketOf[step] = uint8(len(n.paths))
		}
		n.cells[at].buckets, n.paths = 1<<len(n.paths), append(n.paths, path)
		return at
	}
	for _, half := range [][]int32{steps[:below], steps[below:]} {
		child := n.split(half, totals, path, depth-1)
		n.cells[at].buckets |= n.cells[child].buckets
	}
	return at
}

// findRange sets the low and the high of one factor in every cell.
func (n *subnetwork) findRange(factor int) {
	var low, high [1 << deepestCell]float64
	for bucket := range low {
		low[bucket] = math.Inf(1)
	}
	for first, values := range n.steps.Column(factor / 2) {
		for i, bucket := range n.bucketOf[first:][:len(values)] {
			bucket %= 1 << deepestCell // which spares a bounds check
			if values[i] < low[bucket] {
				low[bucket] = values[i]
			}
			if values[i] > high[bucket] {
				high[bucket] = values[i]
			}
		}
	}
	for i := range n.cells {
		c := &n.cells[i]
		first, end := bits.TrailingZeros64(c.buckets), bits.Len64(c.buckets)
		c.low[factor], c.high[factor] = slices.Min(low[first:end]), slices.Max(high[first:end])
	}
}
