package solver

// StarvedWith appends the starved nodes of the core that one is joined to, as of the last Value. See [reopt.Solver.StarvedWith].
func (s *Solver) StarvedWith(node int, nodes []int) []int { return s.optimum.StarvedWith(node, nodes) }
