package model

import "slices"

// Supposition gives the shares that follow from some causes alone, with no delay: needs follow from them,
// and each standby set runs its first members that are not stopped.
type Supposition struct {
	// Shares has an entry per component, and is right after Settle.
	Shares []float64
	// Linked lists the members of needs and standby sets, whose shares any cause may change.
	Linked []Owner

	study   *Study
	links   []Link
	met     []bool
	imposed []float64
	lowered []Owner
}

// Suppose returns the supposition of no cause at all, settled.
func (s *Study) Suppose() *Supposition {
	whole := slices.Repeat([]float64{1}, s.Components())
	w := &Supposition{Shares: whole, study: s, met: make([]bool, len(s.Needs)), imposed: slices.Clone(whole)}
	w.links, _ = s.Links()
	for _, l := range w.links {
		if l.IsNeed {
			w.Linked = append(w.Linked, s.Needs[l.Index].Members...)
		} else {
			w.Linked = append(w.Linked, s.Standby[l.Index].Members...)
		}
	}
	w.Settle()
	return w
}

// Impose adds a cause that leaves a component a share.
func (w *Supposition) Impose(c Owner, share float64) {
	if share < w.imposed[c] {
		w.imposed[c], w.Shares[c], w.lowered = share, share, append(w.lowered, c)
	}
}

// Clear takes every cause away.
func (w *Supposition) Clear() {
	for _, c := range w.lowered {
		w.imposed[c], w.Shares[c] = 1, 1
	}
	w.lowered = w.lowered[:0]
}

// Settle takes time in proportion to the size of the needs and standby sets.
func (w *Supposition) Settle() {
	for _, c := range w.Linked {
		w.Shares[c] = w.imposed[c]
	}
	for _, l := range w.links {
		if l.IsNeed {
			n := &w.study.Needs[l.Index]
			if w.met[l.Index] = n.IsMet(w.Shares, w.met); !w.met[l.Index] {
				for _, c := range n.Members {
					w.Shares[c] = min(w.Shares[c], n.Remaining)
				}
			}
			continue
		}
		b, running := &w.study.Standby[l.Index], 0
		for _, c := range b.Members {
			if running == b.Duty {
				w.Shares[c] = 0
			} else if w.Shares[c] > 0 {
				running++
			}
		}
	}
}

// Meets reports whether a need is met.
func (w *Supposition) Meets(need int) bool { return w.met[need] }
