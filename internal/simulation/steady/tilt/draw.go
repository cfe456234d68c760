package tilt

import (
	"context"
	"slices"
	"sort"

	"github.com/availsim/availsim/internal/simulation/steady/chain"
	"github.com/availsim/availsim/internal/simulation/steady/gauge"
	"github.com/availsim/availsim/sim/reliability"
)

// Hit is a draw that lost flow. Its loss is weighted.
type Hit struct {
	Failed []int
	Loss   gauge.Loss
	band   int
}

// Drawer is not safe for concurrent use.
type Drawer struct {
	mover  *chain.Mover
	gauge  *gauge.Gauge
	random reliability.Stream
}

// NewDrawer takes a study with no couplings.
func NewDrawer(cycle *gauge.Cycle) *Drawer {
	return &Drawer{mover: chain.New(cycle.Net.Study).NewMover(nil), gauge: cycle.NewGauge()}
}

// Draw makes a numbered batch of draws, and returns those that lost flow.
func (d *Drawer) Draw(ctx context.Context, m *Mixture, batch, draws int) (hits []Hit) {
	d.random.Start(reliability.Key("tilt"), reliability.Replication(m.cycle.Net.Study.Seed, batch))
	var failed []int
	densities := make([]float64, len(m.parts))
	for i := 0; i < draws && ctx.Err() == nil; i++ {
		p := &m.parts[d.choose(len(m.parts), func(j int) float64 { return m.parts[j].weight })]
		failed = failed[:0]
		for mode, chance := range p.modes {
			if d.random.Uniform() < chance {
				failed = append(failed, mode)
			}
		}
		band := d.choose(len(p.bands), func(k int) float64 { return p.bands[k] })
		steps := m.cycle.Steps[m.edges[band]:m.edges[band+1]]
		place := steps[len(steps)-1].Through - d.random.Uniform()*m.shares[band]
		d.mover.Suppose(failed)
		d.gauge.Take(d.mover.Shares, d.mover.Lowered)
		if loss := d.gauge.At(m.edges[band] + sort.Search(len(steps)-1, func(i int) bool { return steps[i].Through > place })); loss.Unavailability > 0 {
			h := Hit{Failed: slices.Clone(failed), band: band}
			h.Loss.Add(loss, m.weigh(failed, band, densities))
			hits = append(hits, h)
		}
	}
	return hits
}

// choose draws one of some things whose chances sum to 1.
func (d *Drawer) choose(count int, chance func(int) float64) int {
	place := d.random.Uniform()
	for i := range count - 1 {
		place -= chance(i)
		if place < 0 {
			return i
		}
	}
	return count - 1
}
