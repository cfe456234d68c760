package plant

import (
	"cmp"
	"slices"

	"github.com/availsim/availsim/internal/input/model"
)

// stops counts the causes that hold a component at zero, in a field of bits for each kind that some question leaves out.
type stops uint64

// One stop of each kind, and the fields that count them.
const (
	knownStop stops = 1 << (20 * iota)
	hiddenStop
	rampStop
	reserveStop

	knownStops, hiddenStops, rampStops, reserveStops = hiddenStop - knownStop, rampStop - hiddenStop, reserveStop - rampStop, ^(reserveStop - 1)
	allStops                                         = ^stops(0)
)

func stopOf(feature model.Features) stops {
	switch feature {
	case model.UsesRamps:
		return rampStop
	case model.UsesStandby:
		return reserveStop
	}
	return knownStop
}

// load is what the causes in force do to one component. A change takes no longer for there being many.
type load struct {
	stops stops
	// derated is the least share above zero, or 1. derates counts the causes at each such share, least first.
	derated float64
	derates []derate
	// watchers hear of changes to its stops.
	watchers []watcher
}

type derate struct {
	share  float64
	causes int
}

// watcher hears whenever a component comes to be stopped by some kinds of cause, or ceases to be.
type watcher struct {
	kinds stops
	hear  func(stopped bool)
}

// share leaves out the stops that are not of some kinds.
func (l *load) share(kinds stops) float64 {
	if l.stops&kinds != 0 {
		return 0
	}
	return l.derated
}

// count adds or takes away a cause that leaves a share under 1. Times is 1 or -1.
func (l *load) count(kind stops, share float64, times int) {
	if share == 0 {
		l.stops += kind * stops(times)
		return
	}
	at, found := slices.BinarySearchFunc(l.derates, share, func(d derate, share float64) int { return cmp.Compare(d.share, share) })
	if !found {
		l.derates = slices.Insert(l.derates, at, derate{share: share})
	}
	l.derates[at].causes += times
	if l.derates[at].causes == 0 {
		l.derates = slices.Delete(l.derates, at, at+1)
	}
	l.derated = 1
	if len(l.derates) > 0 {
		l.derated = l.derates[0].share
	}
}
