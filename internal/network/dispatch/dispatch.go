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

// IsPlain reports whether an outcome is the throughput alone.
func (l Layout) IsPlain() bool { return l.width == 1 }

// Setting names a set of profile factors, so that outcomes under it can be remembered.
type Setting uint32

// Unnamed is the setting of factors that are not expected again.
const Unnamed Setting = 0

// Dispatcher follows the state of one replication. It is not safe for concurrent use.
type Dispatcher struct {
	Layout
	net *scaled.Network
	// state is the present one. Its shares are the journal's.
	state   scaled.State
	setting Setting
	journal journal
	memo    *memo
	outcome Outcome

	// main has no minimums, and between solves every store closed. The rest are nil unless the study needs them.
	main     *stage
	minimums *minimums
	classes  []*stage
	storage  *storage
	asked    *asked
	prover   *prover
	sharing  *sharing
	audit    *audit
}

// New solves the intact network. The result serves as a pattern for Fork.
func New(net *scaled.Network) (*Dispatcher, error) {
	d := &Dispatcher{net: net, state: *net.Intact(), Layout: Layout{width: 1}}
	var err error
	if d.main, err = d.wholeStage(plain, nil, everyArc); err != nil {
		return nil, err
	}
	for _, add := range []func() error{d.addMinimums, d.addClasses, d.addStorage, d.addAsked, d.addSharing} {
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
	f := &Dispatcher{
		Layout: d.Layout, net: d.net, state: *d.net.Intact(), outcome: make(Outcome, d.width),
		asked: d.asked.clone(), prover: d.prover.fork(), memo: newMemo(d.net, d.width, lookups),
	}
	if f.journal = newJournal(f.state.Shares); verify {
		f.audit = &audit{}
	}
	f.main, f.sharing = d.main.fork(f.audit), d.sharing.fork(f)
	if d.minimums != nil {
		f.minimums = &minimums{d.minimums.most.fork(f.audit), d.minimums.least.fork(f.audit)}
	}
	for _, class := range d.classes {
		f.classes = append(f.classes, class.fork(f.audit))
	}
	if d.storage != nil {
		storage := *d.storage
		storage.stores, f.storage = slices.Clone(storage.stores), &storage
	}
	return f
}

// SetShare changes a component's share, in O(1).
func (d *Dispatcher) SetShare(c model.Owner, share float64) {
	if d.journal.set(int32(c), share); d.memo != nil {
		d.memo.setShare(c, share)
	}
}

// SetFactors changes the profile factors. It keeps the slice, which must stay as it is until the next call.
func (d *Dispatcher) SetFactors(factors []float64, setting Setting) {
	d.state.Factors, d.setting = factors, setting
	d.nameSetting()
}

// nameSetting keeps outcomes out of the memo while they depend on an order of stores, for which its key has no room.
func (d *Dispatcher) nameSetting() {
	switch {
	case d.memo == nil:
	case d.storage != nil && d.storage.reordered:
		d.memo.setSetting(Unnamed)
	default:
		d.memo.setSetting(d.setting)
	}
}

// Outcome returns what the network does now.
func (d *Dispatcher) Outcome() Outcome {
	if d.memo == nil {
		return d.solve()
	}
	remembered := d.memo.lookUp()
	if remembered != nil && d.audit == nil {
		return remembered
	}
	solved := d.solve()
	if remembered != nil {
		d.audit.compare(remembered, solved)
	}
	d.memo.remember(solved)
	return solved
}

// ThroughputAfter gives some components their new shares, and returns the throughput. It is SetShare and Outcome in one call.
func (d *Dispatcher) ThroughputAfter(changed []model.Owner, shares []float64) int64 {
	m := d.memo
	if m == nil || d.audit != nil || len(changed) != 1 {
		for _, c := range changed {
			d.SetShare(c, shares[c])
		}
		return d.Outcome().Throughput()
	}
	c := changed[0]
	d.journal.set(int32(c), shares[c])
	m.setShare(c, shares[c])
	if remembered := m.lookUp(); remembered != nil {
		return remembered.Throughput()
	}
	return d.Outcome().Throughput()
}

func (d *Dispatcher) solve() Outcome {
	d.catchUp(d.main)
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
