// Package snapshot saves the values of variables, so that they can be put back any number of times.
package snapshot

import "slices"

// Snapshot holds copies of some variables. The zero value holds none.
type Snapshot struct{ restores []func() }

// Value saves a variable. The copy is shallow: a slice in it whose elements will change must also go to Slice, afterwards.
func Value[T any](s *Snapshot, v *T) {
	saved := *v
	s.OnRestore(func() { *v = saved })
}

// Slice saves the length and the elements of a slice.
func Slice[T any](s *Snapshot, v *[]T) {
	saved := slices.Clone(*v)
	s.OnRestore(func() { *v = append((*v)[:0], saved...) })
}

// OnRestore adds a step to Restore.
func (s *Snapshot) OnRestore(step func()) { s.restores = append(s.restores, step) }

// Restore puts the variables back, in the order in which they were saved.
func (s *Snapshot) Restore() {
	for _, restore := range s.restores {
		restore()
	}
}
