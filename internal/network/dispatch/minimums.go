package dispatch

// minimums keeps the greatest and the least flow that honour every min_flow.
type minimums struct{ most, least *stage }

func (d *Dispatcher) addMinimums() (err error) {
	if !d.net.Study.HasMinimums() {
		return nil
	}
	d.Least, d.minimums = d.reserve(1), &minimums{}
	all := func(int32) bool { return true }
	if d.minimums.most, err = d.addStage(boundedMax, all); err == nil {
		d.minimums.least, err = d.addStage(boundedMin, all)
	}
	return err
}

func (m *minimums) follow(a int32, minimum int64) {
	for _, s := range [2]*stage{m.most, m.least} {
		s.solver.SetMin(int(a), minimum)
		if s.audit != nil {
			s.graph.Edges[a].Min = minimum
		}
	}
}

// solveMinimums leaves the main solver's throughput in place when the minimums are waived.
func (d *Dispatcher) solveMinimums() {
	d.outcome[d.Least] = Infeasible
	if most, feasible := d.minimums.most.value(); feasible {
		d.outcome[0] = most
		d.outcome[d.Least], _ = d.minimums.least.value()
	}
}
