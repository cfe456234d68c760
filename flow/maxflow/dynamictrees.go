package maxflow

import (
	"slices"

	"github.com/availsim/availsim/internal/base/residual"
)

// dynamicTrees is Dinic's method with the unfilled parts of paths kept in link-cut trees,
// so that an augmentation costs O(log n) however long its path. O(nm log n).
func dynamicTrees(net *residual.Network, s, t int32) {
	trees := newForest(net.Nodes())
	// While linked[v] holds an arc, the forest has that arc's true room.
	linked := slices.Repeat([]int32{residual.None}, net.Nodes())
	unlink := func(v int32) {
		if a := linked[v]; a != residual.None {
			net.Push(a, net.Room[a]-trees.cut(v))
			linked[v] = residual.None
		}
	}
	for l := newLayers(net); l.build(s, t); {
		for {
			v := trees.root(s)
			if v == t {
				trees.subtract(s, trees.least(s))
				for trees.least(s) == 0 {
					unlink(trees.narrowest(s))
				}
			} else if a := l.next(v); a != residual.None {
				trees.link(v, net.Head[a], net.Room[a])
				linked[v] = a
			} else if v != s {
				l.drop(v)
				for b := net.First[v]; b < net.First[v+1]; b++ {
					if child := net.Head[b]; linked[child] == net.Mate[b] {
						unlink(child)
					}
				}
			} else {
				break
			}
		}
		for v := range linked {
			unlink(int32(v))
		}
	}
}
