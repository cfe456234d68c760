package maxflow

import "github.com/availsim/availsim/internal/base/residual"

// pathsThenPushes augments along shortest paths, which is quickest while they are few or short. Many long
// paths cost the square of their length, so after a linear amount of work it moves the rest in bulk.
func pathsThenPushes(net *residual.Network, s, t int32) {
	const leastSteps, stepsPerArc = 1 << 21, 20
	if !descendLabels(net, s, t, 1, leastSteps+stepsPerArc*len(net.Head)) {
		net.PushRelabel(s, t)
	}
}
