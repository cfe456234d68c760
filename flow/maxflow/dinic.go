package maxflow

import (
	"slices"

	"github.com/availsim/availsim/internal/base/residual"
)

// dinic blocks all shortest paths in one phase, so each phase makes them longer. O(n²m).
func dinic(net *residual.Network, s, t int32) {
	var path []int32
	for l := newLayers(net); l.build(s, t); {
		for v := s; ; {
			if v == t {
				v, path = augmentAndRetreat(net, path, 1)
			} else if a := l.next(v); a != residual.None {
				v, path = net.Head[a], append(path, a)
			} else if v != s {
				l.drop(v)
				v, path = retreat(net, path)
			} else {
				break
			}
		}
	}
}

// layers is the part of a network that lies on shortest paths to the sink.
type layers struct {
	net     *residual.Network
	tree    *residual.Tree
	current []int32 // arcs before a node's current one are of no more use in this phase
}

func newLayers(net *residual.Network) *layers {
	return &layers{net: net, tree: residual.NewTree(net), current: slices.Clone(net.First)}
}

// build starts a phase, if a path is left.
func (l *layers) build(s, t int32) bool {
	l.tree.GrowBack(1, t)
	copy(l.current, l.net.First)
	return l.tree.Depth[s] != residual.None
}

// next returns an arc with room from v to the layer nearer the sink, or None.
func (l *layers) next(v int32) int32 {
	net, depth := l.net, l.tree.Depth
	for ; l.current[v] < net.First[v+1]; l.current[v]++ {
		if a := l.current[v]; net.Room[a] > 0 && depth[net.Head[a]] == depth[v]-1 {
			return a
		}
	}
	return residual.None
}

// drop takes a dead end out of this phase.
func (l *layers) drop(v int32) { l.tree.Depth[v] = residual.None }
