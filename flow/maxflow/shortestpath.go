package maxflow

import (
	"math"
	"slices"

	"github.com/availsim/availsim/internal/base/residual"
)

// shortestPath walks down distance labels that it keeps between augmentations. O(n²m).
func shortestPath(net *residual.Network, s, t int32) {
	descendLabels(net, s, t, 1, math.MaxInt)
}

// descendLabels augments until no path has the given room. A label never exceeds the node's
// distance to t, so a label that no node holds is a gap which no path can cross.
// It gives up, and returns false, once it has looked at about the given number of arcs.
func descendLabels(net *residual.Network, s, t int32, least int64, steps int) bool {
	tree := residual.NewTree(net)
	tree.GrowBack(least, t)
	beyond := int32(net.Nodes())
	label, holders := tree.Depth, make([]int32, beyond+1)
	for v := range label {
		if label[v] == residual.None {
			label[v] = beyond
		}
		holders[label[v]]++
	}
	current := slices.Clone(net.First)
	var path []int32
	for v := s; label[s] < beyond; steps-- {
		switch a := current[v]; {
		case steps <= 0:
			return false
		case v == t:
			steps -= len(path)
			v, path = augmentAndRetreat(net, path, least)
		case a == net.First[v+1]:
			holders[label[v]]--
			if holders[label[v]] == 0 {
				return true
			}
			label[v], current[v] = beyond, net.First[v]
			for b := net.First[v]; b < net.First[v+1]; b++ {
				if net.Room[b] >= least {
					label[v] = min(label[v], label[net.Head[b]]+1)
				}
			}
			holders[label[v]]++
			if v != s {
				v, path = retreat(net, path)
			}
		case net.Room[a] >= least && label[v] == label[net.Head[a]]+1:
			v, path = net.Head[a], append(path, a)
		default:
			current[v]++
		}
	}
	return true
}
