package solver

import (
	"errors"
	"fmt"

	"github.com/availsim/availsim/flow"
	"github.com/availsim/availsim/flow/maxflow"
)

// Verifier keeps the first fault that any of a series of checks finds.
type Verifier struct{ Fault error }

// Check runs a check, unless there is a fault already.
func (v *Verifier) Check(check func() error) {
	if v.Fault == nil {
		v.Fault = check()
	}
}

// verify holds a value to a solve from scratch of the unreduced graph, and the core's flow to its cut.
func (s *Solver) verify(value int64, feasible bool) error {
	solve, certify := maxflow.Max, flow.Verify
	if s.problem == MinFlow {
		solve, certify = maxflow.Min, flow.VerifyMin
	}
	want, err := solve(s.graph, maxflow.Default)
	if _, infeasible := errors.AsType[*flow.InfeasibleError](err); infeasible && !feasible {
		return nil
	}
	if err != nil || !feasible || value != want.Value {
		return errors.Join(fmt.Errorf("the incremental solver gave %d (feasible: %t), a fresh one %d", value, feasible, want.Value), err)
	}
	got, err := s.optimum.Solution()
	if err != nil {
		return err
	}
	return certify(s.core, got)
}
