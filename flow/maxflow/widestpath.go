package maxflow

import (
	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/internal/base/residual"
)

// widestPath augments along the path with most room, found as by Dijkstra. O(m² log n log U).
func widestPath(net *residual.Network, s, t int32) {
	width := make([]int64, net.Nodes())
	via := make([]int32, net.Nodes())
	var open frontier
	var path []int32
	for {
		clear(width)
		width[s], via[s], open = flow.Unlimited, residual.None, open[:0]
		for open.add(s, -width[s]); len(open) > 0 && open[0].node != t; {
			c := open.take()
			if -c.key < width[c.node] {
				continue
			}
			for a := net.First[c.node]; a < net.First[c.node+1]; a++ {
				if w, room := net.Head[a], min(-c.key, net.Room[a]); room > width[w] {
					width[w], via[w] = room, a
					open.add(w, -room)
				}
			}
		}
		if width[t] == 0 {
			return
		}
		path = net.PathTo(t, via, path)
		net.Augment(path)
	}
}
