package maxflow

import (
	"slices"

	"github.com/availsim/availsim/internal/base/residual"
)

// fordFulkerson augments along whichever path a depth-first search finds first. O(m·value).
func fordFulkerson(net *residual.Network, s, t int32) {
	seenIn := make([]int, net.Nodes())
	current := slices.Clone(net.First)
	var path []int32
	for search := 1; ; search++ {
		path = path[:0]
		seenIn[s], current[s] = search, net.First[s]
		for v := s; v != t; {
			a := current[v]
			if a == net.First[v+1] {
				if v == s {
					return
				}
				v, path = retreat(net, path)
				continue
			}
			current[v]++
			if w := net.Head[a]; net.Room[a] > 0 && seenIn[w] != search {
				seenIn[w], current[w] = search, net.First[w]
				v, path = w, append(path, a)
			}
		}
		net.Augment(path)
	}
}
