// Package dispatch answers one question for the simulation: with these shares, profile factors
// and stores, what does the network deliver?
//
// Every answer is the value of a maximum flow, or a difference of two, so none depends on
// which of several flows a solver holds.
package dispatch

import (
	"slices"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/scaled"
)

// Outcome is what the network does in one state, in the graph's units. It starts with
// the throughput; Layout says where the rest is. It is valid until the dispatcher's next call.
type Outcome []int64

// Throughput returns the flow delivered.
func (o Outcome) Throughput() int64 { return o[0] }

// Infeasible is the least throughput of a state in which the minimum flows cannot be kept.
const Infeasible = -1

// Layout locates the optional parts of an outcome. An offset is 0 if the study has no such part.
type Layout struct {
	// Least is the least throughput that keeps every minimum.
	Least int
	// Served starts the flow delivered to each priority class.
	Served int
	// Rates starts the flow into each store, negative when it is drawn on.
	Rates int
	width int
}

// Setting names a set of profile factors, so that outcomes under it can be remembered.
type Setting uint32

// Unnamed is the setting of factors that are not expected again.
const Unnamed Setting = 0

// Dispatcher follows the state of one replication. It is not safe for concurrent use.
type Dispatcher struct {
	Layout
	net *scaled.Network
	// wanted is the present state, and applied the one that the solvers hold. Their shares differ only with a memo.
	wanted, applied *scaled.State
	memo            *memo
	outcome         Outcome

	// main has every store closed and no minimums. stages lists it with all the others.
	main     *stage
	stages   []*stage
	minimums *minimums
	classes  []*stage
	storage  *storage
	audit    *audit
}

// New solves the intact network. The result serves as a pattern for Fork.
func New(net *scaled.Network) (*Dispatcher, error) {
	d := &Dispatcher{net: net, applied: net.Intact(), Layout: Layout{width: 1}}
	var err error
	if d.main, err = d.addStage(plain, func(int32) bool { return true }); err != nil {
		return nil, err
	}
	for _, add := range []func() error{d.addMinimums, d.addClasses, d.addStorage} {
		if err := add(); err != nil {
			return nil, err
		}
	}
	return d, nil
}

// reserve returns the offset of size new entries in the outcome.
func (l *Layout) reserve(size int) int {
	l.width += size
	return l.width - size
}

// Fork returns a dispatcher at the intact state, with every store empty and full. Lookups is about how many
// outcomes it will be asked for. With verify, every solve is checked; see Fault.
func (d *Dispatcher) Fork(lookups float64, verify bool) *Dispatcher {
	f := &Dispatcher{Layout: d.Layout, net: d.net, applied: d.net.Intact(), outcome: make(Outcome, d.width)}
	f.wanted = &scaled.State{Shares: f.applied.Shares, Factors: slices.Clone(f.applied.Factors)}
	if verify {
		f.audit = &audit{}
	}
	for _, s := range d.stages {
		f.stages = append(f.stages, s.fork(f.audit))
	}
	twin := func(s *stage) *stage { return f.stages[slices.Index(d.stages, s)] }
	f.main = twin(d.main)
	if d.minimums != nil {
		f.minimums = &minimums{twin(d.minimums.most), twin(d.minimums.least)}
	}
	for _, class := range d.classes {
		f.classes = append(f.classes, twin(class))
	}
	if d.storage != nil {
		f.storage = &storage{twin(d.storage.stage), slices.Clone(d.storage.stores)}
	}
	if f.memo = newMemo(d.net, d.width, lookups); f.memo != nil {
		f.wanted.Shares = slices.Clone(f.applied.Shares)
	}
	return f
}

// SetShare changes a component's share.
func (d *Dispatcher) SetShare(c model.Owner, share float64) {
	if d.memo != nil {
		d.wanted.Shares[c] = share
		d.memo.setShare(c, share)
	} else {
		d.applyShare(c, share)
	}
}

// SetFactors changes the profile factors. It keeps the slice, which must stay as it is until the next call.
func (d *Dispatcher) SetFactors(factors []float64, setting Setting) {
	d.wanted.Factors = factors
	if d.memo != nil {
		d.memo.setSetting(setting)
	}
}

// Outcome returns what the network does now.
func (d *Dispatcher) Outcome() Outcome {
	if d.memo == nil {
		return d.solve()
	}
	remembered, found := d.memo.lookUp()
	if found && d.audit == nil {
		return remembered
	}
	for c := range d.memo.changedSinceSolve {
		d.applyShare(c, d.wanted.Shares[c])
	}
	solved := d.solve()
	if found {
		d.audit.compare(remembered, solved)
	}
	d.memo.remember(solved)
	return solved
}

func (d *Dispatcher) applyShare(c model.Owner, share float64) {
	d.applied.Shares[c] = share
	d.refresh(d.net.OfComponent(c))
}

func (d *Dispatcher) refresh(arcs []int32) {
	for _, a := range arcs {
		capacity := d.net.Capacity(a, d.applied)
		for _, s := range d.stages {
			s.follow(a, capacity)
		}
		if d.minimums != nil {
			d.minimums.follow(a, d.net.Minimum(a, d.applied))
		}
	}
}

func (d *Dispatcher) solve() Outcome {
	for i, factor := range d.wanted.Factors {
		if d.applied.Factors[i] != factor {
			d.applied.Factors[i] = factor
			d.refresh(d.net.OfFactor(i))
		}
	}
	d.outcome[0], _ = d.main.value()
	if d.minimums != nil {
		d.solveMinimums()
	}
	if d.storage != nil {
		d.solveStorage()
	}
	if d.classes != nil {
		d.solveClasses()
	}
	return d.outcome
}
