package dispatch

import (
	"slices"

	"github.com/availsim/availsim/nodesplit"
)

// addClasses keeps, for each priority class but the last, the most that it and the earlier ones
// can get together. A class that takes nothing from an earlier one gets the step from one to the next.
func (d *Dispatcher) addClasses() error {
	priorities := d.net.Study.Priorities()
	if len(priorities) < 2 {
		return nil
	}
	d.Served = d.reserve(len(priorities))
	for _, last := range priorities[:len(priorities)-1] {
		class, err := d.wholeStage(plain, nil, func(a int32) bool {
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
	if d.outcome[0] == d.asked.total {
		copy(d.outcome[d.Served:], d.asked.byClass)
		return
	}
	var earlier int64
	for i, class := range d.classes {
		d.catchUp(class)
		d.openDraws(class)
		together, _ := class.value()
		d.outcome[d.Served+i], earlier = together-earlier, together
	}
	d.outcome[d.Served+len(d.classes)] = d.outcome[0] - earlier
}

// asked sums what the demands can take in the main stage. Once they have it all, stores and classes need no solve.
type asked struct {
	total   int64
	byClass []int64
	// These have an entry per arc. Any but a demand is of class none.
	class    []int32
	capacity []int64
}

func (d *Dispatcher) addAsked() error {
	if d.classes == nil && d.storage == nil {
		return nil
	}
	priorities, arcs := d.net.Study.Priorities(), len(d.net.Arcs)
	d.asked = &asked{byClass: make([]int64, len(priorities)), class: slices.Repeat([]int32{none}, arcs), capacity: make([]int64, arcs)}
	for _, a := range d.net.OfRole(nodesplit.Demand) {
		class, _ := slices.BinarySearch(priorities, d.net.Study.Nodes[d.net.Arcs[a].Owner].Priority)
		d.asked.class[a] = int32(class)
		d.asked.set(a, d.net.Graph.Edges[a].Capacity)
	}
	return nil
}

func (s *asked) set(a int32, capacity int64) {
	if class := s.class[a]; class != none {
		change := capacity - s.capacity[a]
		s.capacity[a], s.byClass[class], s.total = capacity, s.byClass[class]+change, s.total+change
	}
}

func (s *asked) clone() *asked {
	if s == nil {
		return nil
	}
	return &asked{s.total, slices.Clone(s.byClass), s.class, slices.Clone(s.capacity)}
}
