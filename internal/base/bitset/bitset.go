// Package bitset holds small whole numbers as bits.
package bitset

import "math/bits"

// Set has number i in bit i%64 of word i/64.
type Set []uint64

// New returns an empty set with room for the numbers below size.
func New(size int) Set { return make(Set, (size+63)/64) }

// Has reports whether a number is in the set.
func (s Set) Has(i int) bool { return s[uint(i)/64]>>(uint(i)%64)&1 != 0 }

// Add puts a number in.
func (s Set) Add(i int) { s[uint(i)/64] |= 1 << (uint(i) % 64) }

// Remove takes a number out.
func (s Set) Remove(i int) { s[uint(i)/64] &^= 1 << (uint(i) % 64) }

// Len returns how many numbers are in the set.
func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}
