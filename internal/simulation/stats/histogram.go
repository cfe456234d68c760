package stats

import (
	"cmp"
	"slices"
)

// MaxBins is the most bins that a histogram keeps. Past it, bins become ten times as wide.
const MaxBins = 2000

const slotBits = 12

// Bin holds the weight of the values in (Top-width, Top].
type Bin[W int64 | float64] struct {
	Top    int64
	Weight W
}

// Histogram weighs integer values in bounded memory: each on its own while there are few.
type Histogram[W int64 | float64] struct {
	Width int64
	bins  []Bin[W]
	// slots is a hash table of places in bins, counted from 1. It is several times faster than a map here.
	slots [1 << slotBits]uint16
}

// Reset empties the histogram in O(bins), and must come before its first use.
func (h *Histogram[W]) Reset() {
	for _, bin := range h.bins {
		// Every slot in use is in the unbroken run that starts at some bin's own.
		for slot := slotOf(bin.Top); h.slots[slot] != 0; slot = (slot + 1) % (1 << slotBits) {
			h.slots[slot] = 0
		}
	}
	h.Width, h.bins = 1, h.bins[:0]
}

func slotOf(value int64) uint64 { return uint64(value) * 0x9e3779b97f4a7c15 >> (64 - slotBits) }

// Clone returns a copy that shares nothing with it.
func (h *Histogram[W]) Clone() *Histogram[W] {
	clone := *h
	clone.bins = slices.Clone(h.bins)
	return &clone
}

// Absorb adds all of another histogram.
func (h *Histogram[W]) Absorb(other *Histogram[W]) {
	h.Widen(other.Width)
	for _, bin := range other.bins {
		h.Add(bin.Top, bin.Weight)
	}
}

// Add adds weight, which may be negative, to a value's bin.
func (h *Histogram[W]) Add(value int64, weight W) {
	if h.Width > 1 {
		if value > 0 {
			value += h.Width - 1
		}
		value -= value % h.Width
	}
	slot := slotOf(value)
	for ; h.slots[slot] != 0; slot = (slot + 1) % (1 << slotBits) {
		if bin := &h.bins[h.slots[slot]-1]; bin.Top == value {
			bin.Weight += weight
			return
		}
	}
	h.bins = append(h.bins, Bin[W]{value, weight})
	h.slots[slot] = uint16(len(h.bins))
	if len(h.bins) > MaxBins {
		h.Widen(10 * h.Width)
	}
}

// Widen makes bins at least as wide as width, a power of ten.
func (h *Histogram[W]) Widen(width int64) {
	if width > h.Width {
		old := h.Bins()
		h.Reset()
		h.Width = width
		for _, bin := range old {
			h.Add(bin.Top, bin.Weight)
		}
	}
}

// Bins returns a copy of the bins that have weight, lowest first.
func (h *Histogram[W]) Bins() []Bin[W] {
	bins := slices.DeleteFunc(slices.Clone(h.bins), func(b Bin[W]) bool { return b.Weight == 0 })
	slices.SortFunc(bins, func(a, b Bin[W]) int { return cmp.Compare(a.Top, b.Top) })
	return bins
}
