package engine

import "github.com/availsim/availsim/internal/simulation/stats"

// Figure is one of a feature's figures, over those replications of a block in which it was not 0.
type Figure struct {
	Index int
	stats.Moments
}

// sheet holds a feature's figures. Its cost grows with those that are touched, however many there are.
type sheet struct {
	// values are those of this replication, and moments those of the block.
	values         []float64
	moments        []stats.Moments
	touched, inUse []int
}

func newSheet(figures int) *sheet {
	return &sheet{values: make([]float64, figures), moments: make([]stats.Moments, figures)}
}

func (s *sheet) add(i int, x float64) {
	if s.values[i] == 0 && x != 0 {
		s.touched = append(s.touched, i)
	}
	s.values[i] += x
}

func (s *sheet) drop() {
	for _, i := range s.touched {
		s.values[i] = 0
	}
	s.touched = s.touched[:0]
}

func (s *sheet) commit() {
	for _, i := range s.touched {
		if s.values[i] == 0 {
			continue // it has gone back to 0, or is listed twice
		}
		if s.moments[i].N == 0 {
			s.inUse = append(s.inUse, i)
		}
		s.moments[i].Add(s.values[i])
		s.values[i] = 0
	}
	s.touched = s.touched[:0]
}

func (s *sheet) take() []Figure {
	figures := make([]Figure, len(s.inUse))
	for k, i := range s.inUse {
		figures[k], s.moments[i] = Figure{i, s.moments[i]}, stats.Moments{}
	}
	s.inUse = s.inUse[:0]
	return figures
}
