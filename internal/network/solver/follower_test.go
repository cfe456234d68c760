package solver

import (
	"testing"

	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/testkit/studytest"
)

func TestAFollowerLooksAtFactorsOnlyOnceTheyAreSet(t *testing.T) {
	net, err := scaled.New(studytest.Must(t, `
horizon: 2
profiles: {wind: {step: 1, values: [1, 0.5]}}
nodes: [{id: s, supply: 8, profile: wind}, {id: t, demand: 8}]
edges: [{from: s, to: t}]`), scaled.Question{})
	if err != nil {
		t.Fatal(err)
	}
	pattern, err := NewFollower(net, MaxFlow, nil)
	if err != nil {
		t.Fatal(err)
	}
	state, factors := NewState(net), []float64{0.5, 0.5, 1}
	early := pattern.Fork(&state, nil)
	state.SetFactors(factors)
	for _, f := range []*Follower{early, pattern.Fork(&state, nil)} {
		if got := net.Scale.Flow(f.ValueWithStores()); got != 4 {
			t.Errorf("at half the rating, the flow is %v", got)
		}
	}
	factors[0] = 1
	if got := net.Scale.Flow(early.ValueWithStores()); got != 4 {
		t.Errorf("factors that were not set again were compared, and give %v", got)
	}
	state.SetFactors(factors)
	if got := net.Scale.Flow(early.ValueWithStores()); got != 8 {
		t.Errorf("with the same slice set again, the flow is %v", got)
	}
}
