package dispatch

// minimums keeps the greatest and the least flow that honour every min_flow.
type minimums struct{ most, least *stage }

func (d *Dispatcher) addMinimums() (err error) {
	if !d.net.Study.HasMinimums() {
		return nil
	}
	d.Least, d.minimums = d.reserve(1), &minimums{}
	if d.minimums.most, err = d.wholeStage(boundedMax, nil, everyArc); err == nil {
		d.minimums.least, err = d.wholeStage(boundedMin, nil, everyArc)
	}
	return err
}

func (s *stage) setMinimum(a int32, minimum int64) {
	s.solver.SetMin(int(a), minimum)
	if s.audit != nil {
		s.graph.Edges[a].Min = minimum
	}
}

// solveMinimums leaves the main solver's throughput in place when the minimums are waived.
func (d *Dispatcher) solveMinimums() {
	d.outcome[d.Least] = Infeasible
	d.catchUp(d.minimums.most)
	if most, feasible := d.minimums.most.value(); feasible {
		d.outcome[0] = most
		d.catchUp(d.minimums.least)
		d.outcome[d.Least], _ = d.minimums.least.value()
	}
}
