package maxflow

import "github.com/availsim/availsim/internal/base/residual"

// capacityScaling uses only paths with room for a threshold, which it halves down to 1. O(m² log U).
func capacityScaling(net *residual.Network, s, t int32) {
	tree := residual.NewTree(net)
	for least := topBit(net); least > 0; least /= 2 {
		fillPaths(net, tree, s, t, least)
	}
}
