package maxflow

import "github.com/availsim/availsim/internal/base/residual"

// edmondsKarp augments along a shortest path, searching afresh each time. O(nm²).
func edmondsKarp(net *residual.Network, s, t int32) {
	fillPaths(net, residual.NewTree(net), s, t, 1)
}

// fillPaths augments along shortest paths until none has the given room.
func fillPaths(net *residual.Network, tree *residual.Tree, s, t int32, least int64) {
	var path []int32
	for tree.Grow(least, t, s) {
		path = net.PathTo(t, tree.Via, path)
		net.Augment(path)
	}
}
