// Package reopt keeps a flow optimal while the bounds of its edges fall and rise.
//
// # The invariant
//
// The solver holds a pseudoflow: every edge is within its bounds, but a node may take in more
// than it passes on (an excess) or less (a deficit). Each node is on the source side or the sink
// side of a cut, and
//
//  1. no arc with room leads from the source side to the sink side;
//  2. no source-side node has a deficit, and no sink-side node has an excess.
//
// The cut is then a minimum cut, and its capacity is the optimal value. Edges at the source and
// the sink are always full, so unused supply is an excess and unmet demand a deficit.
//
// # A change
//
// An edge that loses capacity displaces flow: an excess at one end, a deficit at the other.
// If the edge was idle, nothing happened. If it crosses the cut, both rules still hold and the
// whole flow is lost at no cost (the full-loss shortcut, Theorem 4 of the dual-network paper).
// Otherwise one end breaks rule 2, and searches its own side for the nearest imbalance of the
// other sign: stage one of Theorem 1, rerouting. A search that runs dry moves all the nodes
// that it reached across the cut. An edge that gains capacity matters only if it breaks rule 1;
// it is then filled, and its ends are mended likewise. Stage two, draining what is left back to
// the terminals, does not change the value, so only [Solver.Solution] does it.
package reopt
