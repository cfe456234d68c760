package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// reachable searches from a component, past the ends that a test lets through, and into no component that is left out.
func reachable(s *Study, from Owner, passes func(d Devices, end Ends) bool, leftOut []Owner) []Owner {
	found := []Owner{from}
	for k := 0; k < len(found); k++ {
		for i, e := range s.Edges {
			for end, node := range [...]int{e.From, e.To} {
				pair := []Owner{Owner(node), s.EdgeOwner(i)}
				if at := slices.Index(pair, found[k]); at >= 0 && passes(s.Protection.Devices[i], AtFrom<<end) &&
					!slices.Contains(found, pair[1-at]) && !slices.Contains(leftOut, pair[1-at]) {
					found = append(found, pair[1-at])
				}
			}
		}
	}
	slices.Sort(found)
	return found
}

func randomProtected(r *rand.Rand) *Study {
	s := &Study{Protection: &Protection{}, Nodes: make([]Node, 2+r.IntN(12))}
	for v := range s.Nodes {
		s.Nodes[v].Supply, s.Nodes[v].Demand = []float64{0, 0, 0, 0.3, 2, math.Inf(1)}[r.IntN(6)], 0.1*float64(r.IntN(4))
	}
	for i := range len(s.Nodes) + r.IntN(5) {
		s.Edges = append(s.Edges, Edge{From: r.IntN(min(i+1, len(s.Nodes))), To: (i + 1) % len(s.Nodes)})
		s.Protection.Devices = append(s.Protection.Devices, Devices{Breaker: Ends(r.IntN(7) % 4), Switch: Ends(r.IntN(6) % 4), NormallyOpen: r.IntN(4) == 0})
	}
	s.Protection.Divide(s)
	return s
}

func TestAFaultReachesWhatAPlainSearchFinds(t *testing.T) {
	closed := func(d Devices, _ Ends) bool { return !d.NormallyOpen }
	held := 0
	for seed := range uint64(400) {
		s := randomProtected(rand.New(rand.NewPCG(seed, 16)))
		for c := range Owner(s.Components()) {
			section := reachable(s, c, func(d Devices, end Ends) bool { return !d.NormallyOpen && (d.Breaker|d.Switch)&end == 0 }, nil)
			zone := reachable(s, c, func(d Devices, end Ends) bool { return !d.NormallyOpen && d.Breaker&end == 0 }, nil)
			together, tripped := reachable(s, c, closed, nil), slices.Clone(zone)
			for i, e := range s.Edges {
				if s.Protection.Devices[i].NormallyOpen && slices.ContainsFunc([]Owner{Owner(e.From), Owner(e.To)}, func(end Owner) bool {
					surplus := 0.0
					for _, v := range reachable(s, end, closed, zone) {
						if v < s.EdgeOwner(0) {
							surplus += s.Nodes[v].Supply - s.Nodes[v].Demand
						}
					}
					return slices.Contains(together, end) && !slices.Contains(zone, end) && surplus < -1e-9
				}) {
					tripped, held = append(tripped, s.EdgeOwner(i)), held+1
				}
			}
			if p := s.Protection; !slices.Equal(p.Sections.SetOf(c), section) || !slices.Equal(p.Tripped(c), tripped) {
				t.Fatalf("seed %d, component %d: %v and %v, want %v and %v", seed, c, p.Sections.SetOf(c), p.Tripped(c), section, tripped)
			}
		}
	}
	if held < 300 {
		t.Errorf("only %d ties were held open", held)
	}
}
