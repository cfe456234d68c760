package dispatch

import (
	"math"
	"math/bits"
	"slices"
)

// journal records which shares have changed, so that a solver which is seldom asked pays nothing until it is.
type journal struct {
	shares []float64
	// ring holds the latest changes, at their count modulo its length, which is a power of two.
	ring  []int32
	count int
	found []int32
}

// reader is how far one solver has got in a journal.
type reader struct {
	shares []float64
	count  int
}

func newJournal(shares []float64) journal {
	return journal{shares: shares, ring: make([]int32, 1<<bits.Len(uint(len(shares)/2)))}
}

// newReader is for a solver that holds some shares, which need not be the journal's.
func newReader(shares []float64) reader { return reader{slices.Clone(shares), math.MinInt / 2} }

func (j *journal) set(c int32, share float64) {
	j.shares[c], j.ring[j.count&(len(j.ring)-1)] = share, c
	j.count++
}

// news brings a reader up to date, and returns the components whose shares it had wrong. They are valid until the next call.
func (j *journal) news(r *reader) []int32 {
	found := j.found[:0]
	if j.count-r.count > len(j.ring) {
		for c, share := range j.shares {
			if r.shares[c] != share {
				r.shares[c], found = share, append(found, int32(c))
			}
		}
	} else {
		for at := r.count; at < j.count; at++ {
			if c := j.ring[at&(len(j.ring)-1)]; r.shares[c] != j.shares[c] {
				r.shares[c], found = j.shares[c], append(found, c)
			}
		}
	}
	r.count, j.found = j.count, found
	return found
}
