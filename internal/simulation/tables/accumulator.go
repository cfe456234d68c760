package tables

import "github.com/availsim/availsim/internal/simulation/stats"

// Figure is one of a table's figures, over those replications of a block in which it was not 0.
type Figure struct {
	Index int
	stats.Moments
}

// accumulator holds a table's figures. Its cost grows with those that are touched, however many there are.
type accumulator struct {
	// values are those of this replication, and moments those of the block. touched and inUse list the ones that may not be 0.
	values         []float64
	moments        []stats.Moments
	touched, inUse []int
}

func newAccumulator(figures int) *accumulator {
	return &accumulator{values: make([]float64, figures), moments: make([]stats.Moments, figures)}
}

func (a *accumulator) add(i int, x float64) {
	if a.values[i] == 0 && x != 0 {
		a.touched = append(a.touched, i)
	}
	a.values[i] += x
}

func (a *accumulator) discard() {
	for _, i := range a.touched {
		a.values[i] = 0
	}
	a.touched = a.touched[:0]
}

func (a *accumulator) commit() {
	for _, i := range a.touched {
		if a.values[i] == 0 {
			continue // it has gone back to 0, or is listed twice
		}
		if a.moments[i].N == 0 {
			a.inUse = append(a.inUse, i)
		}
		a.moments[i].Add(a.values[i])
		a.values[i] = 0
	}
	a.touched = a.touched[:0]
}

func (a *accumulator) take() []Figure {
	figures := make([]Figure, len(a.inUse))
	for k, i := range a.inUse {
		figures[k], a.moments[i] = Figure{i, a.moments[i]}, stats.Moments{}
	}
	a.inUse = a.inUse[:0]
	return figures
}
