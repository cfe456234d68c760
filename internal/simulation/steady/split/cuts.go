package split

import (
	"math"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
)

// weakness is how a component, a need or an arc can be brought down.
type weakness struct {
	faults []int
	// cost is minus the logarithm of the chance of the likeliest way, and remaining the least share that any leaves.
	cost, remaining float64
}

func noWeaknesses(count int) []weakness {
	return slices.Repeat([]weakness{{cost: math.Inf(1), remaining: 1}}, count)
}

func (w *weakness) add(other weakness) {
	w.faults, w.cost, w.remaining = append(w.faults, other.faults...), min(w.cost, other.cost), min(w.remaining, other.remaining)
}

// cutter finds where a large network is weak, which random orders of faults would seldom hit on.
type cutter struct {
	graph *flow.Graph
	// These are per arc. Wear rises each time that an arc is cut, to send the search elsewhere.
	capacities []int64
	weaknesses []weakness
	wear       []float64
}

func (s *search) newCutter() *cutter {
	net, study := s.gauge.Net, s.mover.Study
	state := &scaled.State{Shares: slices.Repeat([]float64{1}, study.Components()+1), Factors: s.gauge.NewFactors()}
	s.gauge.Fill(&s.gauge.Steps[s.step], state.Factors)
	c := &cutter{graph: net.GraphIn(state), weaknesses: noWeaknesses(len(net.Arcs)), wear: slices.Repeat([]float64{1}, len(net.Arcs))}
	for _, e := range c.graph.Edges {
		c.capacities = append(c.capacities, e.Capacity)
	}
	for component, w := range s.weaknesses() {
		for _, a := range net.OfComponent(model.Owner(component)) {
			c.weaknesses[a].add(w)
		}
	}
	return c
}

// weaknesses is per component, and takes in those of its needs.
func (s *search) weaknesses() []weakness {
	study := s.mover.Study
	all, ofNeeds := noWeaknesses(study.Components()), noWeaknesses(len(study.Needs))
	for m := range study.Modes {
		for _, c := range study.Members(study.Modes[m].Owner) {
			all[c].add(weakness{[]int{m}, -math.Log(s.chances[m]), study.Modes[m].Remaining})
		}
	}
	links, _ := study.Links()
	for _, l := range links {
		if !l.IsNeed {
			for _, c := range study.Standby[l.Index].Members {
				all[c].faults = append(all[c].faults, len(study.Modes)+l.Index)
			}
			continue
		}
		n, w := &study.Needs[l.Index], &ofNeeds[l.Index]
		for _, c := range n.Of {
			w.add(all[c])
		}
		for _, earlier := range n.OfNeeds {
			w.add(ofNeeds[earlier])
		}
		slices.Sort(w.faults)
		w.faults, w.cost, w.remaining = slices.Compact(w.faults), w.cost*float64(len(n.Of)+len(n.OfNeeds)-n.AtLeast+1), n.Remaining
		for _, c := range n.Members {
			all[c].add(*w)
		}
	}
	return all
}

// cut returns the faults on a cheapest cut, in which an arc is either brought down or paid for by its capacity.
// The price of capacity is drawn, and the costs are shaken, so that each call finds another.
func (s *search) cut(c *cutter) (faults []int) {
	const grain, dearest, wear = 1000, 1e5, 1.05
	price := 3 * math.Pow(dearest, s.random.Uniform()) / float64(max(s.gauge.Steps[s.step].Intact, 1))
	for a, w := range c.weaknesses {
		standing := price * float64(c.capacities[a])
		fallen := w.cost*c.wear[a]*(0.8+0.4*s.random.Uniform()) + w.remaining*standing
		c.graph.Edges[a].Capacity = int64(grain * min(standing, fallen, dearest))
	}
	s.work += 10 * float64(len(c.weaknesses))
	solution, err := maxflow.Max(c.graph, maxflow.Default)
	if err != nil {
		return nil // a search may miss
	}
	for _, a := range c.graph.Cut(solution.SourceSide) {
		faults, c.wear[a] = append(faults, c.weaknesses[a].faults...), c.wear[a]*wear
	}
	slices.Sort(faults)
	return slices.Compact(faults)
}
