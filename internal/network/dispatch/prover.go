package dispatch

import (
	"slices"

	"github.com/availsim/availsim/internal/network/scaled"
)

// Steps are the settings that the profiles go through, numbered from 0.
type Steps interface {
	Len() int
	// Fill sets the factors of one step.
	Fill(step int, factors []float64)
	// Column sets a profile's value at every step.
	Column(profile int, values []float64)
}

// prover shows that supply alone meets all demand at a step, without solving that step.
//
// The network is cut into zones, each of which must serve itself. Demand is met exactly when no cut has less
// capacity than the demand, and every cut of a zone has the zone's hub on one side or the other.
//
//   - With the hub on the sink's side, a cut's capacity is at least the demand plus the step's headroom (what more
//     the hub could take with nothing failed), less the most that each failed component could have carried.
//     That is one comparison, and a step's headroom serves every replication.
//   - With the hub on the source's side, it is enough that all demand is met when the hub has unlimited supply. That leaves
//     so much slack that it holds for a whole cell of steps at their worst, and needs a solve only after a failure.
//
// Failing that, the cell at its worst may be met with no help from the hub. A proof is never wrong, so whether one is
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
	// withHub and unaided have a bit for each leaf that is proved for the present shares. A repair undoes no proof.
	withHub, unaided uint64
	// trials holds two per cell: unaided, then with the hub.
	trials [][2]trial
	// gauge measures headroom. It and the trials' solvers are made when first needed.
	gauge   *stage
	factors []float64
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
			trials: make([][2]trial, len(z.cells)), factors: slices.Clone(z.base.factors),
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
	if share < z.journal.shares[place] && m.matters {
		z.withHub, z.unaided = 0, 0
	}
	z.journal.set(place, share)
	loss := m.loss(share)
	z.loss, z.losses[place] = z.loss+loss-z.losses[place], loss
}

func (z *zoneProof) metUntil(from, to int, shares []float64) int {
	for step := from; step < to; step++ {
		leaf := z.leafOf[step]
		bit := uint64(1) << (leaf & 63)
		known := z.headroom[step].Load()
		switch {
		case z.withHub&bit != 0 && z.loss <= known>>1, z.unaided&bit != 0:
		case z.hasHeadroom(step, known) && (z.withHub&bit != 0 || z.try(leaf, true, shares)), z.try(leaf, false, shares):
		default:
			return step
		}
		if all := z.cells[0].leaves; z.unaided == all || z.withHub == all && z.loss <= z.leastHeadroom {
			break
		}
	}
	return to
}

func (z *zoneProof) hasHeadroom(step int, known int64) bool {
	if z.loss > known>>1 && known&1 == 0 {
		if z.gauge == nil {
			z.gauge = z.newGauge()
		}
		z.steps.Fill(step, z.factors)
		known = z.measure(z.gauge, z.factors)<<1 | 1
		z.headroom[step].Store(known)
	}
	return z.loss <= known>>1
}

// try looks for a cell, on the way from the root to a leaf, that is met at its worst.
func (z *zoneProof) try(leaf uint8, withHub bool, shares []float64) bool {
	const mostTrust, costOfMiss = 64, 32
	kind, proved := 0, &z.unaided
	if withHub {
		kind, proved = 1, &z.withHub
	}
	for _, at := range z.paths[leaf] {
		c, t := &z.cells[at], &z.trials[at][kind]
		if t.stage == nil && !t.hopeless {
			t.stage, t.hopeless = z.newTrial(c, withHub)
		}
		if t.trust = min(t.trust+1, mostTrust); t.hopeless || t.trust < 0 && c.leaves != 1<<leaf {
			continue
		}
		state := scaled.State{Shares: shares, Factors: c.worst}
		for _, place := range z.journal.news(&t.reader) {
			z.refresh(t.stage, z.members[place].edges, &state)
		}
		if value, _ := t.value(); value == c.demand {
			*proved |= c.leaves
			return true
		}
		t.trust = max(t.trust-costOfMiss, -mostTrust)
	}
	return false
}
