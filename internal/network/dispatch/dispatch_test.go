package dispatch

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/network/fairshare"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/internal/testkit/studytest"
	"github.com/availsim/availsim/nodesplit"
)

// town has two classes, two stores, a supply with three shares, and a profile.
const town = `
horizon: 2
sharing: proportional
profiles: {load: {step: 1, values: [1, 0.5]}}
nodes:
- {id: well, supply: 20, modes: [{id: stop, mttf: 9, mttr: 1}, {id: wear, mttf: 9, mttr: 1, remaining: 0.5}]}
- {id: spring, supply: 9, mttf: 9, mttr: 1}
- {id: tank, storage: {volume: 9, draw_rate: 7, fill_rate: 4}}
- {id: tower, storage: {volume: 9, draw_rate: 5, fill_rate: 6}}
- {id: clinic, demand: 8, priority: 1}
- {id: homes, demand: 12, priority: 2, profile: load}
- {id: mill, demand: 4, priority: 2}
edges:
- {from: well, to: tank, capacity: 18}
- {from: spring, to: tower}
- {from: tank, to: tower, capacity: 6, directed: false, mttf: 9, mttr: 1}
- {from: tank, to: homes}
- {from: tank, to: mill}
- {from: tower, to: clinic}
`

func newTown(t *testing.T) *Dispatcher {
	t.Helper()
	net, err := scaled.New(studytest.Must(t, town), scaled.Question{})
	if err != nil {
		t.Fatal(err)
	}
	pattern, err := New(net)
	if err != nil {
		t.Fatal(err)
	}
	return pattern
}

// townState is a state of the town, which a test keeps apart from the dispatcher's.
type townState struct {
	scaled.State
	empty, full [2]bool
	order       []int
}

// change makes one random change to the state and to the dispatcher.
func (s *townState) change(r *rand.Rand, d *Dispatcher) {
	switch i := r.IntN(2); r.IntN(6) {
	case 0:
		s.empty[i], s.full[i] = r.IntN(2) == 0, r.IntN(2) == 0
		d.SetStore(i, s.empty[i], s.full[i])
	case 1:
		s.Factors = [][]float64{{1, 1, 1}, {0.5, 0.5, 1}}[i]
		d.SetFactors(s.Factors, Setting(r.IntN(2)|r.IntN(2))*Setting(1+i)) // one in four is unnamed
	case 2:
		s.order = [][]int{{0, 1}, {1, 0}}[i*r.IntN(2)]
		d.SetStoreOrder(s.order, s.order)
	default:
		c := []model.Owner{0, 1, d.net.Study.EdgeOwner(2)}[r.IntN(3)]
		s.Shares[c] = float64(i)
		if c == 0 {
			s.Shares[c] = float64(r.IntN(3)) / 2
		}
		d.SetShare(c, s.Shares[c])
	}
}

// outcome follows the definitions, with a solve from scratch for every flow.
func (s *townState) outcome(t *testing.T, net *scaled.Network, l Layout) Outcome {
	t.Helper()
	g, want := net.GraphIn(&s.State), make(Outcome, l.width)
	with := func(arc int32, capacity int64) int64 {
		g.Edges[arc].Capacity = capacity
		solution, err := maxflow.Max(g, maxflow.Default)
		if err != nil {
			t.Fatal(err)
		}
		return solution.Value
	}
	draws, fills, demands := net.OfRole(nodesplit.Draw), net.OfRole(nodesplit.Fill), net.OfRole(nodesplit.Demand)
	supplied := with(draws[0], 0)
	want[0] = supplied
	for _, i := range s.order {
		if !s.empty[i] {
			want[l.Rates+i] = want[0] - with(draws[i], net.Capacity(draws[i], &s.State))
			want[0] -= want[l.Rates+i]
		}
	}
	with(demands[1], 0)
	want[l.Served] = with(demands[2], 0)
	want[l.Served+1] = want[0] - want[l.Served]
	g = net.GraphIn(&s.State)
	for _, i := range s.order {
		if !s.full[i] {
			gain := with(fills[i], net.Capacity(fills[i], &s.State)) - supplied
			want[l.Rates+i], supplied = want[l.Rates+i]+gain, supplied+gain
		}
	}
	return want
}

type countingAllocator struct {
	fairshare.Allocator
	calls int
}

func (c *countingAllocator) Shortages() []fairshare.Shortage {
	c.calls++
	return c.Allocator.Shortages()
}

func TestAnswersAreRightWhetherRememberedOrNot(t *testing.T) {
	const changes = 6000
	pattern := newTown(t)
	// With few lookups the memo has 64 slots, so that states often replace each other.
	for lookups, fewestHits := range map[float64]int{0: changes / 10, 1e6: changes / 3} {
		r, d := rand.New(rand.NewPCG(1, 3)), pattern.Fork(lookups, false)
		allocator := &countingAllocator{Allocator: d.allocator}
		d.allocator = allocator
		s, hits := townState{*d.net.Intact(), [2]bool{true, true}, [2]bool{true, true}, []int{0, 1}}, 0
		for change := range changes {
			s.change(r, d)
			got, want := d.Outcome(), s.outcome(t, d.net, d.Layout)
			if !slices.Equal(got, want) {
				t.Fatalf("change %d: got %v, want %v", change, got, want)
			}
			if &got[0] != &d.outcome[0] {
				hits++
			}
			if err := fairshare.Check(d.net, &d.state, d.Shortages(), want.Throughput()); err != nil {
				t.Fatalf("change %d: %v", change, err)
			}
		}
		if hits < fewestHits || allocator.calls != changes-hits {
			t.Errorf("%v lookups: %d outcomes and %d lists of shortages were remembered", lookups, hits, changes-allocator.calls)
		}
	}
}

// forgetfulAllocator leaves out the first of its changes.
type forgetfulAllocator struct{ fairshare.Allocator }

func (f forgetfulAllocator) Changes() []fairshare.Shortage { return f.Allocator.Changes()[1:] }

func TestShortageChangesAddUpToTheShortages(t *testing.T) {
	for _, remembered := range []bool{true, false} {
		r, d := rand.New(rand.NewPCG(1, 4)), newTown(t).Fork(1e4, false)
		if !remembered {
			d.memo, d.trusted = nil, nil
		}
		s, known := townState{*d.net.Intact(), [2]bool{true, true}, [2]bool{true, true}, []int{0, 1}}, make([]fairshare.Shortage, 3)
		for step := range 2000 {
			s.change(r, d)
			throughput, afresh := d.Outcome().Throughput(), r.IntN(9) == 0
			if r.IntN(3) == 0 {
				d.Shortages() // as a trial does, in a state that is never reported
				continue
			}
			if afresh {
				clear(known)
			}
			for _, change := range d.ShortageChanges(afresh) {
				if was := known[change.Demand]; was.Unserved == change.Unserved && was.Out == change.Out {
					t.Fatalf("step %d: %v is no change", step, change)
				}
				known[change.Demand] = change
			}
			short := slices.DeleteFunc(slices.Clone(known), func(s fairshare.Shortage) bool { return s.Unserved == 0 })
			if err := fairshare.Check(d.net, &d.state, short, throughput); err != nil {
				t.Fatalf("step %d: %v", step, err)
			}
		}
	}
}

func TestRecalledShortagesAreWhatLaterChangesStartFrom(t *testing.T) {
	net, err := scaled.New(studytest.Must(t, `
horizon: 1
sharing: proportional
nodes: [{id: s, supply: 9}, {id: a, demand: 4}, {id: b, demand: 5}]
edges: [{from: s, to: a, mttf: 9, mttr: 1}, {from: s, to: b, mttf: 9, mttr: 1}]`), scaled.Question{})
	if err != nil {
		t.Fatal(err)
	}
	pattern, err := New(net)
	if err != nil {
		t.Fatal(err)
	}
	d := pattern.Fork(1000, false)
	d.SetFactors([]float64{1}, 1)
	d.SetShare(net.Study.EdgeOwner(0), 0)
	d.Outcome()
	if got := d.RecallShortages(0b01); got != nil {
		t.Errorf("%v were recalled before they were found", got)
	}
	d.Shortages()
	d.SetShare(net.Study.EdgeOwner(1), 0)
	if got, want := d.RecallShortages(0b01), []fairshare.Shortage{{Demand: 0, Out: true, Unserved: 4}}; !slices.Equal(got, want) {
		t.Errorf("recalled %v, want %v", got, want)
	}
	if got, want := d.ShortageChanges(false), []fairshare.Shortage{{Demand: 1, Out: true, Unserved: 5}}; !slices.Equal(got, want) {
		t.Errorf("the changes are %v, want %v", got, want)
	}
}

func TestVerifyCatchesAChangeThatIsLeftOut(t *testing.T) {
	d := newTown(t).Fork(100, true)
	d.memo, d.allocator = nil, forgetfulAllocator{d.allocator}
	d.SetShare(0, 0)
	d.ShortageChanges(false)
	if d.Fault() == nil || !strings.Contains(d.Fault().Error(), "reported the changes") {
		t.Errorf("got %v", d.Fault())
	}
}

func TestVerifyCatchesWhatIsRememberedWrongly(t *testing.T) {
	for fault, spoil := range map[string]func(*Dispatcher){
		"the remembered outcome": func(d *Dispatcher) { d.memo.outcome()[d.Served]++ },
		`demand "homes"`: func(d *Dispatcher) {
			short := d.memo.lists[d.memo.slot()]
			short[0].Unserved, short[1].Unserved = short[1].Unserved, short[0].Unserved
		},
	} {
		d := newTown(t).Fork(100, true)
		d.SetFactors([]float64{1, 1, 1}, 1)
		d.SetShare(0, 0.5)
		d.Outcome()
		d.Shortages()
		if d.Fault() != nil {
			t.Fatal(d.Fault())
		}
		spoil(d)
		d.Outcome()
		d.Shortages()
		if d.Fault() == nil || !strings.Contains(d.Fault().Error(), fault) {
			t.Errorf("got %v, want %s", d.Fault(), fault)
		}
	}
}
