package screen

import (
	"slices"

	"github.com/availsim/availsim/internal/network/solver"
)

// Prover looks for proofs under the shares of one log. It is not safe for concurrent use.
type Prover struct {
	homes  []home
	log    *solver.ShareLog
	reader solver.Reader
	proofs []proof // per subnetwork
}

// proof is what a prover knows of a subnetwork.
type proof struct {
	*subnetwork
	// shares are per component, and log has those of the members, by place. They agree once the prover has read its own log.
	shares []float64
	log    solver.ShareLog
	// loss is the sum of losses, which bound what each member takes from the headroom.
	loss   int64
	losses []int64
	// These have a bit for each bucket that is known to be met at its worst under the present shares: with the hubs
	// given unlimited supply, and without. A repair undoes no proof.
	metWithHubs, metAlone uint64
	// These are per cell, and cuts is per family and bucket. Their solvers are made when first needed.
	withHubs, alone []cellTest
	cuts            []*memberSolver
}

// cellTest finds whether a cell is met at its worst. It is hopeless, and has no solver, if not even with nothing failed.
type cellTest struct {
	solver   *memberSolver
	hopeless bool
}

// memberSolver solves a subnetwork under fixed factors, and the members' shares as far as its reader has got.
type memberSolver struct {
	*solver.Solver
	reader  solver.Reader
	factors func(edge int32) []float64
}

// NewProver returns a prover that follows a log of every component's share.
func (s *Screen) NewProver(log *solver.ShareLog) *Prover {
	p := &Prover{homes: s.homes, log: log, reader: solver.NewReader(s.fullShares)}
	for _, n := range s.subnetworks {
		p.proofs = append(p.proofs, proof{
			subnetwork: n, shares: log.Shares(), log: solver.NewShareLog(slices.Clone(s.fullShares[:len(n.members)])), losses: make([]int64, len(n.members)),
			withHubs: make([]cellTest, len(n.cells)), alone: make([]cellTest, len(n.cells)), cuts: make([]*memberSolver, len(n.families)*len(n.buckets)),
		})
	}
	return p
}

// MetUntil returns the first of the steps from `from` up to `to` at which it cannot show that, with the
// present shares, supply alone meets all demand. It returns `to` if there is none.
func (p *Prover) MetUntil(from, to int) int {
	for _, c := range p.log.Read(&p.reader) {
		if h := p.homes[c]; h.subnetwork != none {
			p.proofs[h.subnetwork].setShare(h.place, p.log.Shares()[c])
		}
	}
	for i := 0; i < len(p.proofs) && from < to; i++ {
		to = p.proofs[i].metUntil(from, to)
	}
	return to
}

func (p *proof) setShare(place int32, share float64) {
	m := &p.members[place]
	if share < p.log.Shares()[place] && (m.carried > 0 || m.hasDemand) {
		p.metWithHubs, p.metAlone = 0, 0
	}
	p.log.Set(place, share)
	loss := m.loss(share)
	p.loss, p.losses[place] = p.loss+loss-p.losses[place], loss
}

func (p *proof) metUntil(from, to int) int {
	if all := p.cells[0].buckets; p.metAlone == all || p.metWithHubs == all && p.loss <= p.leastHeadroom {
		return to
	}
	for step := from; step < to; step++ {
		bucket := p.bucketOf[step]
		bit := uint64(1) << (bucket & 63)
		withinHeadroom := p.loss <= p.headroom[step]
		if withinHeadroom && p.metWithHubs&bit != 0 || p.metAlone&bit != 0 {
			continue
		}
		met := (withinHeadroom || p.familiesSuffice(step)) && (p.metWithHubs&bit != 0 || p.testCells(bucket, true))
		met = met || p.testCells(bucket, false)
		if !met {
			return step
		}
	}
	return to
}

// familiesSuffice reports whether every cut with a hub on the sink's side has room for a step's demand.
func (p *proof) familiesSuffice(step int) bool {
	bucket := p.bucketOf[step]
	// The family with every hub is the likeliest to fall short, and is the last.
	for i := len(p.families) - 1; i >= 0; i-- {
		f, cuts := &p.families[i], &p.cuts[i*len(p.buckets)+int(bucket)]
		if p.loss <= f.headroom(step, bucket) {
			continue
		}
		if *cuts == nil {
			*cuts = p.newSolver(func(edge int32) []float64 { return f.factors(p.buckets[bucket], edge) })
			p.tieHubs(f.atSink, (*cuts).SetCapacity)
		}
		least := p.solve(*cuts)
		if least < f.need[step] {
			return false
		}
	}
	return true
}

// testCells looks for a cell, on the way from the root to a bucket, that is met at its worst, and marks all its buckets.
func (p *proof) testCells(bucket uint8, withHubs bool) bool {
	tests, met := p.alone, &p.metAlone
	if withHubs {
		tests, met = p.withHubs, &p.metWithHubs
	}
	for _, at := range p.paths[bucket] {
		c, t := &p.cells[at], &tests[at]
		if t.solver == nil && !t.hopeless {
			*t = p.newCellTest(c, withHubs)
		}
		if t.hopeless {
			continue
		}
		delivered := p.solve(t.solver)
		if delivered == c.demand {
			*met |= c.buckets
			return true
		}
	}
	return false
}

func (n *subnetwork) newCellTest(c *cell, withHubs bool) cellTest {
	s := n.newSolver(func(int32) []float64 { return c.worst })
	if withHubs {
		n.tieHubs(0, s.SetCapacity)
	}
	if delivered, _ := s.Value(); delivered != c.demand {
		return cellTest{hopeless: true}
	}
	return cellTest{solver: s}
}

// newSolver returns one with nothing failed, and the hubs' edges closed.
func (n *subnetwork) newSolver(factors func(edge int32) []float64) *memberSolver {
	s := &memberSolver{n.pattern.Fork(nil), solver.NewReader(n.fullShares[:len(n.members)]), factors}
	n.setProfiles(s.SetCapacity, factors)
	return s
}

// solve returns a solver's maximum flow, which is its least cut, under the present shares.
func (p *proof) solve(s *memberSolver) int64 {
	for _, place := range p.log.Read(&s.reader) {
		for _, edge := range p.members[place].edges {
			s.SetCapacity(edge, p.capacity(p.arcs[edge], p.shares, s.factors(edge)))
		}
	}
	value, _ := s.Value()
	return value
}
