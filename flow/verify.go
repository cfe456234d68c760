package flow

import (
	"errors"
	"fmt"
	"math/big"
)

// Verify returns nil if s is a maximum flow of g: it keeps every bound, balances at every
// node, and fills its cut. It shares no code with the solvers and takes linear time.
func Verify(g *Graph, s Solution) error {
	return verify(g, s, true)
}

// VerifyMin is [Verify] for a minimum flow, which crosses its cut with as little as the bounds allow.
func VerifyMin(g *Graph, s Solution) error {
	return verify(g, s, false)
}

func verify(g *Graph, s Solution, maximum bool) error {
	if err := VerifyFlow(g, s.Flows, s.Value); err != nil {
		return err
	}
	if len(s.SourceSide) != g.Nodes || !s.SourceSide[g.Source] || s.SourceSide[g.Sink] {
		return errors.New("flow: the cut does not part the source from the sink")
	}
	// A balanced flow crosses every cut with its value, so the cut's capacity equals
	// the value exactly when each crossing edge is at its limit.
	for i, e := range g.Edges {
		if s.SourceSide[e.From] == s.SourceSide[e.To] {
			continue
		}
		limit := least(e)
		if s.SourceSide[e.From] == maximum {
			limit = e.Capacity
		}
		if s.Flows[i] != limit {
			return fmt.Errorf("flow: edge %d crosses the cut with %d, not its limit %d", i, s.Flows[i], limit)
		}
	}
	return nil
}

// VerifyFlow returns nil if flows is a flow of g with the given value, optimal or not.
func VerifyFlow(g *Graph, flows []int64, value int64) error {
	if err := g.Validate(); err != nil {
		return err
	}
	if len(flows) != len(g.Edges) {
		return fmt.Errorf("flow: %d flows for %d edges", len(flows), len(g.Edges))
	}
	kept := make([]big.Int, g.Nodes) // unbounded, so that a wrong answer cannot pass by wrapping round
	var amount big.Int
	for i, e := range g.Edges {
		if flows[i] < least(e) || flows[i] > e.Capacity {
			return fmt.Errorf("flow: edge %d carries %d, outside [%d, %d]", i, flows[i], least(e), e.Capacity)
		}
		amount.SetInt64(flows[i])
		kept[e.From].Sub(&kept[e.From], &amount)
		kept[e.To].Add(&kept[e.To], &amount)
	}
	for v := range kept {
		if v != g.Source && v != g.Sink && kept[v].Sign() != 0 {
			return fmt.Errorf("flow: node %d is out of balance by %v", v, &kept[v])
		}
	}
	if kept[g.Sink].Cmp(amount.SetInt64(value)) != 0 {
		return fmt.Errorf("flow: the sink keeps %v, not the value %d", &kept[g.Sink], value)
	}
	return nil
}

func least(e Edge) int64 {
	if e.Undirected {
		return -e.Capacity
	}
	return e.Min
}
