package model

import (
	"cmp"
	"slices"
)

// StoreOrder is the rule by which stores draw and fill.
type StoreOrder uint8

// The orders.
const (
	AsListed StoreOrder = iota
	// LongestFirst ranks the stores anew at every whole hour.
	LongestFirst
	// Downstream lets stores feed each other, in the order of DownstreamRanks.
	Downstream
)

// DownstreamRanks lists places in Stores by their nearness to a demand, and ties as listed.
func (s *Study) DownstreamRanks() []int {
	compare, stores := s.ByNearnessToDemand(), s.Stores()
	ranks := make([]int, len(stores))
	for i := range ranks {
		ranks[i] = i
	}
	slices.SortStableFunc(ranks, func(a, b int) int { return compare(stores[a], stores[b]) })
	return ranks
}

// ByNearnessToDemand returns an order of the nodes: by the fewest edges to a demand, nearest first. One that reaches none comes last.
func (s *Study) ByNearnessToDemand() func(a, b int) int {
	distance := s.Distances(s.Demands(), s.Neighbours(false))
	return func(a, b int) int { return cmp.Compare(uint(distance[a]), uint(distance[b])) }
}

// Neighbours lists, for each node, those that are one edge away: with the edges' directions, or else against them.
func (s *Study) Neighbours(forward bool) [][]int {
	next := make([][]int, len(s.Nodes))
	for _, e := range s.Edges {
		if forward || !e.Directed {
			next[e.From] = append(next[e.From], e.To)
		}
		if !forward || !e.Directed {
			next[e.To] = append(next[e.To], e.From)
		}
	}
	return next
}

// Distances returns the fewest steps to each node from any of some, or None.
func (s *Study) Distances(from []int, neighbours [][]int) []int {
	distance, queue := slices.Repeat([]int{None}, len(s.Nodes)), slices.Clone(from)
	for _, v := range from {
		distance[v] = 0
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, next := range neighbours[queue[0]] {
			if distance[next] == None {
				distance[next], queue = distance[queue[0]]+1, append(queue, next)
			}
		}
	}
	return distance
}
