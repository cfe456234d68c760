package loader

import (
	"errors"
	"math"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/sim/reliability"
)

// failureLaw reads the time to failure in any of its forms. The owner is None for a type, whose rows may give what it lacks.
func failureLaw(r *record, owner model.Owner, repair reliability.Law, lengths *lengthTable) reliability.Law {
	read(r, "length", func(s string) (float64, error) { return quantity.Length(s, 1) }, 0)
	e := r.find("failure")
	if e == nil {
		return nil
	}
	if isShareOfTime(e.key) {
		return r.timeable(e, livesForShare(r, e, repair, owner != model.None))
	}
	if e.key == "failure_rate" {
		switch rate, perLength, err := quantity.PerLength(e.text); {
		case err != nil:
			r.failf(e.pos, "%s: %v", e.key, err)
			return nil
		case perLength:
			return r.timeable(e, lengths.livesForLength(r, e, owner, rate))
		}
	}
	return r.durationLaw("failure")
}

// livesForShare returns the exponential lives that, with a repair time, give a long-run share of time failed.
func livesForShare(r *record, e *entry, repair reliability.Law, whole bool) reliability.Law {
	down := readEntry(r, e, func(s string) (float64, error) {
		share, err := quantity.Share(s)
		if scale := math.Pow10(min(quantity.Decimals(share), 18)); e.key == "availability" && err == nil {
			share = math.Round((1-share)*scale) / scale
		}
		if share == 1 {
			err = errors.New("it would never be up; write a share such as 0.96 or 4%, or remove the row")
		}
		return share, err
	}, 0)
	switch {
	case down == 0:
		return reliability.Exponential(math.Inf(1))
	case !whole:
	case r.find("repair") == nil:
		r.failf(e.pos, "%s needs a repair time, to say how long each outage lasts; add mttr, repair_rate or repair", e.key)
	case repair == nil:
	case repair.Mean() == 0 || math.IsInf(repair.Mean(), 1):
		r.failf(r.posOf("repair"), "%s needs a repair time that is above 0 and finite; give the mean length of an outage", e.key)
	default:
		return reliability.Exponential(quantity.Round(repair.Mean()*(1-down)/down, 15))
	}
	return nil
}

// lengthTable holds the lengths of components, for failure rates that are given per length.
type lengthTable struct {
	written map[model.Owner]string
	// first is the first row with both a length and a failure law, and used is true once any rate is per length.
	first *record
	used  bool
}

// livesForLength multiplies a rate by the mode's own length, or else by its component's.
func (lt *lengthTable) livesForLength(r *record, e *entry, owner model.Owner, rate quantity.LengthRate) reliability.Law {
	if owner == model.None {
		return nil
	}
	lt.used = true
	written, known := lt.written[owner]
	if own := r.find("length"); own != nil {
		written, known = own.text, true
	}
	if !known && !math.IsInf(rate.Mean, 1) {
		r.failf(e.pos, "failure_rate is per length, but there is no length; add one, such as `length: 120km` (a column of lengths needs `version: 2`)")
	}
	length, err := quantity.Length(written, rate.Metres)
	if err != nil { // it is reported where it stands
		return nil
	}
	return reliability.Exponential(quantity.Round(rate.Mean/length, 15))
}

// note keeps a component's length for its modes.
func (lt *lengthTable) note(r *record, owner model.Owner) {
	e := r.find("length")
	if e == nil {
		return
	}
	lt.written[owner] = e.text
	if lt.first == nil && r.find("failure") != nil {
		lt.first = r.label()
		lt.first.pos = e.pos
	}
}

func (lt *lengthTable) warnIfUnused(w *warnings) {
	if r := lt.first; r != nil && !lt.used {
		w.warnf(r, r.pos, "length has no effect, since no failure_rate is per length; write one such as 0.002/km/y, "+
			"or leave length out (in a table, with `columns: {length: null}`)")
	}
}
