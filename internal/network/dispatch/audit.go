package dispatch

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
	"github.com/availsim/availsim/internal/network/scaled"
	"github.com/availsim/availsim/nodesplit"
)

// audit checks answers against their certificates and against solves from scratch. It keeps the first fault.
type audit struct{ fault error }

// Fault returns the first wrong answer that verification has found, or nil.
func (d *Dispatcher) Fault() error {
	if d.audit == nil {
		return nil
	}
	return d.audit.fault
}

func (a *audit) check(s *stage, value int64, feasible bool) {
	if a.fault != nil {
		return
	}
	solve, verify := maxflow.Max, flow.Verify
	if s.problem == boundedMin {
		solve, verify = maxflow.Min, flow.VerifyMin
	}
	want, err := solve(s.graph, maxflow.Default)
	var infeasible *flow.InfeasibleError
	switch {
	case errors.As(err, &infeasible) && !feasible:
	case err != nil || !feasible || value != want.Value:
		a.fault = errors.Join(fmt.Errorf("the incremental solver gave %d (feasible: %t), a fresh one %d", value, feasible, want.Value), err)
	default:
		var got flow.Solution
		if got, a.fault = s.solver.Solution(); a.fault == nil {
			a.fault = verify(s.core, got)
		}
	}
}

func (a *audit) compare(remembered, solved Outcome) {
	if a.fault == nil && !slices.Equal(remembered, solved) {
		a.fault = fmt.Errorf("the remembered outcome %v differs from the solved one, %v", remembered, solved)
	}
}

// checkShares requires that what the demands lack is what the throughput does.
func (a *audit) checkShares(shortages []Shortage, net *scaled.Network, factors []float64, throughput int64) {
	var wanted, unserved float64
	for _, arc := range net.OfRole(nodesplit.Demand) {
		wanted += net.Wanted(arc, factors)
	}
	for _, s := range shortages {
		unserved += s.Unserved
	}
	if a.fault == nil && math.Abs(wanted-unserved-float64(throughput)) > 1e-11*wanted {
		a.fault = fmt.Errorf("the demands' shares come to %v, and the throughput is %d", wanted-unserved, throughput)
	}
}
