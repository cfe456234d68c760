package model

import (
	"slices"
	"testing"
)

func TestEveryFeatureHasAName(t *testing.T) {
	if names := (featuresEnd - 1).Names(); slices.Contains(names, "") {
		t.Errorf("the names are %q", names)
	}
}

// Generators 0 to 2 are a standby set with one on duty. Pump 3 needs one of the first two, and pump 4 needs that need.
func TestNeedsAndStandbyFollowFromCausesInAnyOrder(t *testing.T) {
	s := &Study{
		Nodes:   make([]Node, 5),
		Standby: []Standby{{Members: []Owner{0, 1, 2}, Duty: 1}},
		Needs:   []Need{{Members: []Owner{4}, OfNeeds: []int{1}, AtLeast: 1, Remaining: 0.5}, {Members: []Owner{3}, Of: []Owner{0, 1}, AtLeast: 1}},
	}
	w := s.NewCascade()
	for _, step := range []struct {
		stopped []Owner
		want    []float64
	}{
		{nil, []float64{1, 0, 0, 1, 1}}, {[]Owner{0}, []float64{0, 1, 0, 1, 1}}, {[]Owner{1}, []float64{0, 0, 1, 0, 0.5}}, {[]Owner{4}, []float64{0, 0, 1, 0, 0}},
	} {
		w.Impose(step.stopped, 0)
		w.Settle()
		lowered := slices.DeleteFunc([]Owner{0, 1, 2, 3, 4}, func(c Owner) bool { return step.want[c] == 1 })
		if !slices.Equal(w.Shares, step.want) || !slices.Equal(slices.Sorted(slices.Values(w.Lowered)), lowered) {
			t.Fatalf("after %v: shares %v with %v lowered, want %v", step.stopped, w.Shares, w.Lowered, step.want)
		}
	}
}

// A feature that no mechanism declares would pass every method's list unseen.
func TestEveryFeatureIsDeclaredByAMechanism(t *testing.T) {
	var declarable Features
	for _, m := range mechanisms {
		declarable |= m.owns
		if m.features == nil || m.isRandom == nil {
			t.Errorf("the mechanism of %q must say which features a study uses, and whether it is random", m.owns.Names())
		}
	}
	if missing := (featuresEnd - 1).Beyond(declarable); missing != 0 {
		t.Errorf("no mechanism in the list owns %q", missing.Names())
	}
}
