package model

import (
	"fmt"
	"math"

	"github.com/availsim/availsim/sim/reliability"
)

// Copies are components that one row with a count has made, and that no override has changed since.
type Copies struct {
	// ID is that of the row.
	ID      string
	Members []Owner
}

// Kin are two or more copies with the same modes, profile and neighbours, and in the same groups, tasks, needs and standby sets.
type Kin struct {
	Copies
	// Interchangeable is set if no rule takes them in order, so that every figure of one is that of each.
	Interchangeable bool
}

// Kins divides the copies of each row by their places in the study.
func (s *Study) Kins() (kins []Kin) {
	if len(s.Copies) == 0 {
		return nil
	}
	places, ordered := s.places()
	for _, row := range s.Copies {
		var found []Kin
		index := map[string]int{}
		for _, c := range row.Members {
			places[c] = s.appendTraits(places[c], c)
			if _, known := index[string(places[c])]; !known {
				index[string(places[c])], found = len(found), append(found, Kin{Copies{ID: row.ID}, !ordered[c] && !s.mayTie(c)})
			}
			kin := &found[index[string(places[c])]]
			kin.Members = append(kin.Members, c)
		}
		for _, kin := range found {
			if len(kin.Members) > 1 {
				kins = append(kins, kin)
			}
		}
	}
	return kins
}

// places writes down, for each component, all that refers to it, and marks those that something takes in order.
func (s *Study) places() (places [][]byte, ordered []bool) {
	places, ordered = make([][]byte, s.Components()), make([]bool, s.Components())
	lists := 0
	note := func(members []Owner, inOrder bool) {
		lists++
		for _, c := range members {
			places[c], ordered[c] = fmt.Append(places[c], lists, ";"), ordered[c] || inOrder
		}
	}
	for _, group := range s.Groups {
		note(group.Members, false)
	}
	for _, task := range s.Maintenance {
		note(task.Members, task.Stagger > 0)
	}
	for _, need := range s.Needs {
		note(need.Members, false)
		note(need.Of, false)
	}
	for _, set := range s.Standby {
		note(set.Members, true)
	}
	for i, e := range s.Edges {
		link := s.EdgeOwner(i)
		hasDevices := s.Protection != nil && s.Protection.Devices[i] != Devices{} && !s.Protection.Devices[i].IsLink
		if hasDevices || !math.IsInf(e.Capacity, 1) || e.MinFlow > 0 || e.Profile != None || places[link] != nil || len(s.ModesOf(link)) > 0 {
			note([]Owner{Owner(e.From), Owner(e.To)}, false)
			continue
		}
		places[e.From], places[e.To] = fmt.Append(places[e.From], "to", e.To, e.Directed), fmt.Append(places[e.To], "from", e.From, e.Directed)
	}
	for _, v := range s.Stores() {
		ordered[v] = true
	}
	return places, ordered
}

// appendTraits writes down what a series or a table of modes may have given to one copy alone.
func (s *Study) appendTraits(text []byte, c Owner) []byte {
	text = fmt.Append(text, "|", s.Part(c).Profile, s.Part(c).Capacity)
	if c < s.EdgeOwner(0) {
		text = fmt.Append(text, ";", s.Nodes[c].Supply, s.Nodes[c].Demand)
	}
	first, _ := s.ModeRange(c)
	for _, m := range s.ModesOf(c) {
		options := m.Options()
		options.Follows, options.RepairsTo = max(options.Follows-first, None), max(options.RepairsTo-first, None)
		text = fmt.Appendf(text, "|%#v %#v %#v %v %v %v %v %v %v", m.Failure, m.Repair, m.Delay, m.Remaining, m.RepairCost, m.Crew, m.Spare, m.Pace, options)
	}
	return text
}

// mayTie reports a component whose copies could ask for a crew or a spare at one instant, and so be served in order.
func (s *Study) mayTie(c Owner) bool {
	for _, m := range s.ModesOf(c) {
		if m.HoldsResources() && (m.Options().Hidden || hasAtoms(m.Failure)) {
			return true
		}
	}
	return false
}

// hasAtoms reports a law that gives the same value for two close chances.
func hasAtoms(l reliability.Law) bool { return l.Quantile(0.4321) == l.Quantile(0.43210001) }
