package intset

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestASetAgreesWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, limit := range []int{1, 64, 65, 4096, 20_000} {
		set, want := New(limit), map[int32]bool{}
		for step := range 1000 {
			switch i := int32(r.IntN(limit)); {
			case step%300 == 299:
				set.Clear()
				clear(want)
			case r.IntN(3) > 0:
				set.Add(i)
				want[i] = true
			default:
				members := append(set.AppendTo(nil), i)
				i = members[r.IntN(len(members))]
				set.Remove(i)
				delete(want, i)
			}
			if got := set.AppendTo(nil); !slices.Equal(got, slices.Sorted(maps.Keys(want))) {
				t.Fatalf("limit %d, step %d: got %v, want %v", limit, step, got, want)
			}
		}
	}
}
