package model

import (
	"maps"
	"math"
	"slices"
)

// Storage is a node's tank or battery. Initial is a share of Volume.
type Storage struct {
	Volume, Initial, FillRate, DrawRate float64
	FillEfficiency, DrawEfficiency      float64
}

// flowMechanism declares what acts on the flow, and not on the shares of components.
var flowMechanism = mechanism{
	owns:     UsesStorage | UsesProfiles | UsesMinFlow,
	isRandom: drawsNothing,
	features: func(s *Study) Features {
		used := UsesStorage.when(len(s.Stores()) > 0) | UsesMinFlow.when(s.HasMinimums())
		for c := 0; c < s.Components() && len(s.Profiles) > 0; c++ {
			used |= UsesProfiles.when(s.Part(Owner(c)).Profile != None)
		}
		return used
	},
}

// Stores returns the nodes that have storage.
func (s *Study) Stores() []int {
	var stores []int
	for v := range s.Nodes {
		if s.Nodes[v].Storage != nil {
			stores = append(stores, v)
		}
	}
	return stores
}

// Demands returns the nodes that have a demand.
func (s *Study) Demands() []int {
	var demands []int
	for v := range s.Nodes {
		if s.Nodes[v].Demand > 0 {
			demands = append(demands, v)
		}
	}
	return demands
}

// Priorities returns the priorities of the demands, first served first.
func (s *Study) Priorities() []int {
	classes := map[int]bool{}
	for v := range s.Nodes {
		if s.Nodes[v].Demand > 0 {
			classes[s.Nodes[v].Priority] = true
		}
	}
	return slices.Sorted(maps.Keys(classes))
}

// HasMinimums reports whether some edge has a minimum flow.
func (s *Study) HasMinimums() bool {
	return slices.ContainsFunc(s.Edges, func(e Edge) bool { return e.MinFlow > 0 })
}

// FiniteDemand reports whether every demand is finite.
func (s *Study) FiniteDemand() bool {
	return !slices.ContainsFunc(s.Nodes, func(n Node) bool { return math.IsInf(n.Demand, 1) })
}
