// Package reliability draws the lives and repairs of things that fail. It knows nothing of flows.
//
// A [Law] is the distribution of a duration. A [Stream] gives one source of chance its own random numbers,
// keyed by identity, so that its draws depend neither on workers nor on what else is in a study.
// A [Process] joins the two for one failure mode.
package reliability
