package flow

import (
	"errors"
	"fmt"
)

// ErrOverflow reports amounts that reach [Graph.Ceiling].
var ErrOverflow = errors.New("flow: amounts are too large for exact arithmetic; scale them down")

// InfeasibleError proves that no flow keeps every minimum. One of its two fields is set.
type InfeasibleError struct {
	// Edges have a minimum above their own capacity.
	Edges []int
	// Nodes must take in more than their edges can carry away. The set holds both
	// the source and the sink, or neither.
	Nodes []int
}

func (e *InfeasibleError) Error() string {
	if len(e.Edges) > 0 {
		return fmt.Sprintf("flow: infeasible: edges %v have a minimum above their capacity", e.Edges)
	}
	return fmt.Sprintf("flow: infeasible: nodes %v must take in more than they can pass on", e.Nodes)
}

// UnboundedError proves that no flow is optimal.
type UnboundedError struct {
	// Path lists unlimited edges that join the source and the sink, in the direction of flow.
	Path []int
}

func (e *UnboundedError) Error() string {
	return fmt.Sprintf("flow: unbounded: edges %v are an unlimited path", e.Path)
}
