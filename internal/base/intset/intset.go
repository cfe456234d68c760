// Package intset holds sets of small integers that are listed in order, at about the cost of their members.
package intset

import "math/bits"

// Set is a bit set of two levels. All but AppendTo and Clear take O(1).
type Set struct {
	// Bit w of used is set exactly when words[w] is not 0.
	words, used []uint64
}

// New returns an empty set for the integers from 0 to below a limit.
func New(limit int) Set {
	return Set{words: make([]uint64, limit>>6+1), used: make([]uint64, limit>>12+1)}
}

// Add puts i in the set.
func (s *Set) Add(i int32) {
	s.words[i>>6] |= 1 << (i & 63)
	s.used[i>>12] |= 1 << (i >> 6 & 63)
}

// Remove takes i out of the set.
func (s *Set) Remove(i int32) {
	s.words[i>>6] &^= 1 << (i & 63)
	if s.words[i>>6] == 0 {
		s.used[i>>12] &^= 1 << (i >> 6 & 63)
	}
}

// AppendTo appends the members in rising order. Beyond them, it costs a step for each 4,096 of the limit.
func (s *Set) AppendTo(list []int32) []int32 {
	for u, used := range s.used {
		for ; used != 0; used &= used - 1 {
			w := u<<6 + bits.TrailingZeros64(used)
			for word := s.words[w]; word != 0; word &= word - 1 {
				list = append(list, int32(w<<6+bits.TrailingZeros64(word)))
			}
		}
	}
	return list
}

// Clear empties the set, at no more than the cost of AppendTo.
func (s *Set) Clear() {
	for u, used := range s.used {
		for ; used != 0; used &= used - 1 {
			s.words[u<<6+bits.TrailingZeros64(used)] = 0
		}
		s.used[u] = 0
	}
}
