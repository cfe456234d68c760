package dispatch

import "github.com/availsim/availsim/nodesplit"

// addClasses keeps, for each priority class but the last, the most that it and the earlier ones
// can get together. A class that takes nothing from an earlier one gets the step from one to the next.
func (d *Dispatcher) addClasses() error {
	priorities := d.net.Study.Priorities()
	if len(priorities) < 2 {
		return nil
	}
	d.Served = d.reserve(len(priorities))
	for _, last := range priorities[:len(priorities)-1] {
		class, err := d.addStage(plain, func(a int32) bool {
			arc := &d.net.Arcs[a]
			return arc.Role != nodesplit.Demand || d.net.Study.Nodes[arc.Owner].Priority <= last
		})
		if err != nil {
			return err
		}
		d.classes = append(d.classes, class)
	}
	return nil
}

func (d *Dispatcher) solveClasses() {
	var earlier int64
	for i, class := range d.classes {
		if d.storage != nil {
			for _, s := range d.storage.stores {
				d.setOpen(class, s.draw, !s.empty)
			}
		}
		together, _ := class.value()
		d.outcome[d.Served+i], earlier = together-earlier, together
	}
	d.outcome[d.Served+len(d.classes)] = d.outcome[0] - earlier
}
