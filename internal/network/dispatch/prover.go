package dispatch

import (
	"iter"
	"slices"

	"github.com/availsim/availsim/internal/network/scaled"
)

// Steps are the settings that the profiles go through, numbered from 0.
type Steps interface {
	Len() int
	// Fill sets the factors of one step.
	Fill(step int, factors []float64)
	// Column yields a profile's value at every step, in runs that each come with their first step.
	Column(profile int) iter.Seq2[int, []float64]
}

// prover shows that supply alone meets all demand at a step, without solving that step.
//
// The network is cut into zones, each of which must serve itself. Demand is met exactly when no cut has less
// capacity than the demand. A zone has a few hubs, and each of its cuts is of one of two kinds.
//
//   - With some hub on the sink's side, its capacity is at least the demand plus the step's headroom, less the most that
//     each failed component could have carried. That is one comparison, and headroom serves every replication.
//     Where it is too coarse, a solver that serves many steps finds what the failures really take from a family of cuts.
//   - With every hub on the source's side, it is enough that all demand is met when the hubs have unlimited supply. That leaves
//     so much slack that it holds for a whole cell of steps at their worst, and needs a solve only after a failure.
//
// Failing that, the cell at its worst may be met with no help from the hubs. A proof is never wrong, so whether one is
// found, which depends on what was asked before, changes no result.
type prover struct {
	homes  []home // per component
	zones  []*zone
	proofs []zoneProof
	reader reader
}

// home is a component's zone, or none, and its place among the members there.
type home struct{ zone, place int32 }

// zoneProof is what one dispatcher knows of a zone.
type zoneProof struct {
	*zone
	journal journal
	// loss is the sum of losses, which bound what each member takes from the headroom.
	loss   int64
	losses []int64
	// aided and unaided have a bit for each leaf that is proved for the present shares. A repair undoes no proof.
	aided, unaided uint64
	// trials holds two per cell: unaided, then with the hubs. Their solvers are made when first needed.
	trials [][2]trial
	// gauges holds one solver for each family and leaf, likewise.
	gauges []*stage
}

type trial struct {
	*stage
	// hopeless is set if it fails even with nothing failed.
	hopeless bool
	// trust is negative for a while after a miss, so that a wide cell is passed over for a narrow one.
	trust int
}

// AllowProofs makes MetUntil work in the forks that are taken afterwards. Every demand must be finite.
func (d *Dispatcher) AllowProofs(steps Steps) (err error) {
	d.prover = &prover{reader: newReader(wholeShares(d.net))}
	d.prover.zones, d.prover.homes, err = newZones(d.net, steps)
	return err
}

func (p *prover) fork() *prover {
	if p == nil {
		return nil
	}
	f := &prover{homes: p.homes, reader: newReader(p.reader.shares)}
	for _, z := range p.zones {
		f.proofs = append(f.proofs, zoneProof{
			zone: z, journal: newJournal(slices.Clone(z.base.reader.shares)), losses: make([]int64, len(z.members)),
			trials: make([][2]trial, len(z.cells)), gauges: make([]*stage, len(z.families)*len(z.leaves)),
		})
	}
	return f
}

// MetUntil returns the first of the steps from `from` up to `to` at which it cannot show that, with the
// present shares, supply alone meets all demand. It returns `to` if there is none.
func (d *Dispatcher) MetUntil(from, to int) int {
	p := d.prover
	for _, c := range d.journal.news(&p.reader) {
		if h := p.homes[c]; h.zone != none {
			p.proofs[h.zone].setShare(h.place, d.state.Shares[c])
		}
	}
	for i := 0; i < len(p.proofs) && from < to; i++ {
		to = p.proofs[i].metUntil(from, to, d.state.Shares)
	}
	return to
}

func (z *zoneProof) setShare(place int32, share float64) {
	m := &z.members[place]
	if share < z.journal.shares[place] && (m.carried > 0 || m.demands) {
		z.aided, z.unaided = 0, 0
	}
	z.journal.set(place, share)
	loss := m.loss(share)
	z.loss, z.losses[place] = z.loss+loss-z.losses[place], loss
}

func (z *zoneProof) metUntil(from, to int, shares []float64) int {
	if all := z.cells[0].leaves; z.unaided == all || z.aided == all && z.loss <= z.leastHeadroom {
		return to
	}
	for step := from; step < to; step++ {
		leaf := z.leafOf[step]
		bit := uint64(1) << (leaf & 63)
		roomy := z.loss <= z.headroom[step]
		if roomy && z.aided&bit != 0 || z.unaided&bit != 0 {
			continue
		}
		aided := (roomy || z.gauge(step, shares)) && (z.aided&bit != 0 || z.try(leaf, true, shares))
		if !aided && !z.try(leaf, false, shares) {
			return step
		}
	}
	return to
}

// gauge reports whether every cut with a hub on the sink's side has room for a step's demand.
func (z *zoneProof) gauge(step int, shares []float64) bool {
	leaf := z.leafOf[step]
	// The family with every hub is the likeliest to fall short, and comes last.
	for i := len(z.families) - 1; i >= 0; i-- {
		f, gauge := &z.families[i], &z.gauges[i*len(z.leaves)+int(leaf)]
		if z.loss <= f.headroom(step, leaf) {
			continue
		}
		if *gauge == nil {
			*gauge = z.newGauge(f, leaf)
		}
		if z.solve(*gauge, shares, func(edge int32) []float64 { return f.factors(z.leaves[leaf], edge) }) < f.need[step] {
			return false
		}
	}
	return true
}

// solve brings one of the zone's solvers up to the present shares.
func (z *zoneProof) solve(s *stage, shares []float64, factors func(edge int32) []float64) int64 {
	for _, place := range z.journal.news(&s.reader) {
		for _, edge := range z.members[place].edges {
			s.setCapacity(edge, z.capacity(z.arcs[edge], &scaled.State{Shares: shares, Factors: factors(edge)}))
		}
	}
	value, _ := s.value()
	return value
}

// try looks for a cell, on the way from the root to a leaf, that is met at its worst.
func (z *zoneProof) try(leaf uint8, aided bool, shares []float64) bool {
	const mostTrust, costOfMiss = 64, 32
	kind, proved := 0, &z.unaided
	if aided {
		kind, proved = 1, &z.aided
	}
	for _, at := range z.paths[leaf] {
		c, t := &z.cells[at], &z.trials[at][kind]
		if t.stage == nil && !t.hopeless {
			t.stage, t.hopeless = z.newTrial(c, aided)
		}
		if t.trust = min(t.trust+1, mostTrust); t.hopeless || t.trust < 0 && c.leaves != 1<<leaf {
			continue
		}
		if z.solve(t.stage, shares, func(int32) []float64 { return c.worst }) == c.demand {
			*proved |= c.leaves
			return true
		}
		t.trust = max(t.trust-costOfMiss, -mostTrust)
	}
	return false
}
