package search

import (
	"context"
	"slices"
)

// vet goes on from a leader whose conditions are in doubt, to the best design that is known to meet them.
func (o *optimiser) vet(ctx context.Context) error {
	const mostVetted = 500
	if len(o.sound) == 0 {
		return nil
	}
	if o.leader == nil {
		o.leader = o.ranked(o.sound, 0)[0]
	}
	open, err := o.doubts(ctx, o.evidenceOf(o.leader))
	if len(open) == 0 {
		return err
	}
	passedOver, anyUnjudged := map[*design]bool{}, false
	for len(passedOver) < mostVetted {
		d := o.mostHopeful(passedOver)
		if d == nil {
			break
		}
		open, err := o.examine(ctx, d, !anyUnjudged)
		if err != nil {
			return err
		}
		meets := o.violation(&d.trial, 0) == 0
		if !meets || len(open) > 0 {
			passedOver[d], anyUnjudged = true, anyUnjudged || meets
		} else if o.mostHopeful(passedOver) == d {
			o.leader = d
			return nil
		}
	}
	o.leader, o.cutShort = o.ranked(o.sound, 0)[0], len(passedOver) == mostVetted
	return nil
}

// mostHopeful returns the best design that may meet the conditions and has not been passed over, or nil.
func (o *optimiser) mostHopeful(passedOver map[*design]bool) *design {
	hopeful := slices.DeleteFunc(slices.Clone(o.sound), func(d *design) bool { return passedOver[d] || o.violation(&d.trial, 2) > 0 })
	if len(hopeful) == 0 {
		return nil
	}
	return o.ranked(hopeful, 2)[0]
}

// examine settles what it can of a design, and returns the conditions that stay in doubt.
// It plays the design in full unless a ruling is against it, or doubt remains and it is not to persist.
func (o *optimiser) examine(ctx context.Context, d *design, persist bool) ([]int, error) {
	open, err := o.settle(ctx, o.evidenceOf(d))
	if err == nil && !d.has(o.full) && o.violation(&d.trial, 2) == 0 && (persist || len(open) == 0) {
		err = o.extend(ctx, []*design{d}, o.full, o.full)
		if err == nil {
			open, err = o.doubts(ctx, o.evidenceOf(d))
		}
	}
	if err == nil && len(d.rulings) > 0 {
		// The search so far took this design to lose nothing, so it had no cause to look beyond it.
		near := o.neighbours(d.picks)
		err = o.try(ctx, o.spent+o.look*len(near), near)
	}
	return open, err
}
