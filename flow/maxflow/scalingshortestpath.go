package maxflow

import (
	"math"

	"github.com/availsim/availsim/internal/base/residual"
)

// scalingShortestPath runs the distance-label method once per halving of a threshold. O(nm log U).
func scalingShortestPath(net *residual.Network, s, t int32) {
	for least := topBit(net); least > 0; least /= 2 {
		descendLabels(net, s, t, least, math.MaxInt)
	}
}
