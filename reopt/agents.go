package reopt

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/availsim/availsim/internal/base/residual"
)

// agent has an amount to carry round one disturbed edge.
type agent struct {
	from, to int32
	amount   int64
}

// Agents are for local detours. One that looks this far, or loses this many races, leaves the rest to the two stages.
const (
	agentReach   = 1 << 12
	agentRetries = 8
)

// runAgents lets the agents share the network with no lock, and leaves in each what it could not carry.
func runAgents(net *residual.Network, agents []agent) {
	var running sync.WaitGroup
	for i := range agents {
		running.Go(func() {
			a := &agents[i]
			for lost := 0; a.amount > 0 && lost < agentRetries; {
				path, room := a.findPath(net)
				if path == nil {
					return
				}
				if amount := min(room, a.amount); claim(net, path, amount) {
					a.amount -= amount
				} else {
					lost++
				}
			}
		})
	}
	running.Wait()
}

// findPath searches breadth first. Other agents may use up the room that it reports.
func (a *agent) findPath(net *residual.Network) (path []int32, room int64) {
	via := map[int32]int32{a.from: residual.None}
	for queue := []int32{a.from}; len(queue) > 0 && len(via) < agentReach; queue = queue[1:] {
		if queue[0] == a.to {
			room = a.amount
			for arc := via[a.to]; arc != residual.None; arc = via[net.Tail(arc)] {
				path, room = append(path, arc), min(room, atomic.LoadInt64(&net.Room[arc]))
			}
			return path, max(room, 1)
		}
		for arc := net.First[queue[0]]; arc < net.First[queue[0]+1]; arc++ {
			if _, seen := via[net.Head[arc]]; !seen && atomic.LoadInt64(&net.Room[arc]) > 0 {
				via[net.Head[arc]], queue = arc, append(queue, net.Head[arc])
			}
		}
	}
	return nil, 0
}

// claim takes room on the whole path or on none of it. Only then may others send flow back along it.
func claim(net *residual.Network, path []int32, amount int64) bool {
	for i, arc := range path {
		if atomic.AddInt64(&net.Room[arc], -amount) < 0 {
			for _, taken := range slices.Backward(path[:i+1]) {
				atomic.AddInt64(&net.Room[taken], amount)
			}
			return false
		}
	}
	for _, arc := range path {
		atomic.AddInt64(&net.Room[net.Mate[arc]], amount)
	}
	return true
}
