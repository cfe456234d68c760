package dispatch

import "github.com/availsim/availsim/internal/network/solver"

// addMinimums keeps the greatest and the least flow that honour every min_flow.
func (d *Dispatcher) addMinimums() (err error) {
	if !d.net.Study.HasMinimums() {
		return nil
	}
	d.Least = d.reserve(1)
	d.most, err = solver.NewFollower(d.net, solver.MaxFlowWithMinimums, nil)
	if err == nil {
		d.least, err = solver.NewFollower(d.net, solver.MinFlow, nil)
	}
	return err
}

// solveMinimums leaves the main solver's throughput in place if the minimums cannot be kept.
func (d *Dispatcher) solveMinimums() {
	d.outcome[d.Least] = Infeasible
	d.most.CatchUp()
	if most, feasible := d.most.Value(); feasible {
		d.outcome[0] = most
		d.least.CatchUp()
		d.outcome[d.Least], _ = d.least.Value()
	}
}
