package fairshare

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/network/solver"
	"github.com/availsim/availsim/nodesplit"
)

// IdleTest says whether a demand that wants nothing would get something if it wanted a little.
//
// It would if one more unit can reach it once those that come before it have all that they can get. They are the earlier
// classes or, under local sharing, the floors of the other regions.
type IdleTest struct {
	*Network
	state    *solver.State
	verifier *solver.Verifier
	// byPriority is filled as it is needed. Under local sharing its one entry has the regions cut apart.
	byPriority map[int]*remainder
	// These exist once a demand under local sharing has had to look beyond its region.
	floors *byComponent
	beyond *solver.Follower
}

// remainder is a flow to the earlier classes. An answer stands until one of its capacities or stores changes.
type remainder struct {
	*solver.Follower
	empty   []bool
	reaches map[int32]bool
}

// NewIdleTest returns one that follows a state.
func (n *Network) NewIdleTest(state *solver.State, v *solver.Verifier) *IdleTest {
	return &IdleTest{Network: n, state: state, verifier: v, byPriority: map[int]*remainder{}}
}

// CouldGet takes a demand by its place among the nodes that have one.
func (t *IdleTest) CouldGet(demand int32) bool {
	arc := t.demands[demand].arc
	node := t.net.Arcs[arc].Owner
	if t.state.Shares[node] == 0 {
		return false
	}
	r := t.remainderFor(t.net.Study.Nodes[node].Priority)
	r.CatchUp()
	if !slices.Equal(r.empty, t.state.Empty) {
		r.empty = append(r.empty[:0], t.state.Empty...)
		clear(r.reaches)
	}
	if _, known := r.reaches[arc]; !known {
		r.reaches[arc] = takesOneMore(r.Follower, arc)
	}
	return r.reaches[arc] || t.isolated != nil && t.reachesPastFloors(arc)
}

func (t *IdleTest) remainderFor(priority int) *remainder {
	if t.byPriority[priority] == nil {
		isTie := betweenRegions(t.net)
		r := &remainder{reaches: map[int32]bool{}, Follower: t.newFollower(func(arc int32) bool {
			a := &t.net.Arcs[arc]
			return a.Role == nodesplit.Demand && t.net.Study.Nodes[a.Owner].Priority >= priority || t.isolated != nil && isTie(arc)
		})}
		r.OnCapacity = func(int32, int64) { clear(r.reaches) }
		t.byPriority[priority] = r
	}
	return t.byPriority[priority]
}

// reachesPastFloors rounds the floors up, so that those which use all of a supply still do.
func (t *IdleTest) reachesPastFloors(arc int32) bool {
	if t.beyond == nil {
		t.floors = newByComponent(t.isolated, t.state, t.verifier)
		t.beyond = t.newFollower(func(arc int32) bool { return t.net.Arcs[arc].Role == nodesplit.Demand })
	}
	t.floors.update()
	for i, d := range t.demands {
		t.beyond.SetCapacity(d.arc, int64(math.Ceil(t.floors.allocation(int32(i))*(1-1e-12))))
	}
	return takesOneMore(t.beyond, arc)
}

func (t *IdleTest) newFollower(closed func(arc int32) bool) *solver.Follower {
	pattern, err := solver.NewFollower(t.net, solver.MaxFlow, closed)
	if err != nil {
		panic(err) // the same network has been solved with more of it open
	}
	return pattern.Fork(t.state, t.verifier)
}

// takesOneMore is for a demand's arc that the follower has closed.
func takesOneMore(f *solver.Follower, arc int32) bool {
	before := f.ValueWithStores()
	f.SetCapacity(arc, 1)
	after, _ := f.Value()
	f.SetCapacity(arc, 0)
	return after > before
}
