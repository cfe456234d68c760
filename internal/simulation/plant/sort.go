package plant

import (
	"math/bits"
	"slices"
)

// bucketSorter sorts entries in linear time if they are spread about evenly.
type bucketSorter struct{ places []int32 }

// sort takes entries that are all less than a bound, and returns them in order in the memory of into.
func (s *bucketSorter) sort(into, entries []entry, bound entry) []entry {
	const mostInBucket = 32
	shift := max(bits.Len64(uint64(bound-1))-bits.Len(uint(len(entries))), 0) & 63
	s.places = slices.Grow(s.places[:0], int((bound-1)>>shift)+1)[:(bound-1)>>shift+1]
	places, sorted := s.places, slices.Grow(into[:0], len(entries))[:len(entries)]
	clear(places)
	for _, e := range entries {
		places[e>>shift]++
	}
	var before, most int32
	for i, count := range places {
		places[i], before, most = before, before+count, max(most, count)
	}
	for _, e := range entries {
		place := &places[e>>shift]
		sorted[*place] = e
		*place++
	}
	if most > mostInBucket {
		slices.Sort(sorted)
		return sorted
	}
	for i, e := range sorted {
		for ; i > 0 && sorted[i-1] > e; i-- {
			sorted[i], sorted[i-1] = sorted[i-1], e
		}
	}
	return sorted
}
