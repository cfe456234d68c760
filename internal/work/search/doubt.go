package search

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/steady"
)

// A condition is in doubt for a design if its replications saw almost no loss, and one that they missed could break it.
// Then steady rules on it. If steady cannot, the design is never taken to meet it.

// rulings has, by the place of a condition, the long-run mean that settles it.
type rulings map[int]float64

// evidence is what is known of a design's conditions.
type evidence struct {
	changes []loader.Override
	*trial
	// losses has lossesSeen for each condition.
	losses []int
}

func (p *problem) lossesByCondition(t *trial) []int {
	losses := make([]int, len(p.conditions))
	for i, c := range p.conditions {
		losses[i] = p.lossesSeen(t, c.metric)
	}
	return losses
}

func (p *problem) evidenceOf(d *design) evidence {
	return evidence{d.changes, &d.trial, p.lossesByCondition(&d.trial)}
}

// doubts returns the places of the conditions that are in doubt and have no ruling. A design that surely misses another has none.
func (p *problem) doubts(ctx context.Context, e evidence) ([]int, error) {
	var scarce []int
	for i, c := range p.conditions {
		m := p.metrics[c.metric]
		_, ruled := e.rulings[i]
		if !ruled && e.losses[i] < fewestSeen && c.sign != goodness(m) && m.Name != measure.CapitalCost {
			scarce = append(scarce, i)
		}
	}
	if len(scarce) == 0 || e.isExact() || p.violation(e.trial, 2) > 0 {
		return nil, nil
	}
	sim, err := p.prepare(ctx, e.changes)
	if err != nil || !sim.Study.IsRandom() {
		return nil, err
	}
	return slices.DeleteFunc(scarce, func(i int) bool {
		c := p.conditions[i]
		seen := e.moments[c.metric]
		return c.excess(seen.Mean)+2*errorOf(seen)+unseenLoss(sim, p.metrics[c.metric], e.moments[p.availability].N) <= 0
	}), nil
}

// settle adds steady's rulings to the evidence, and returns the conditions that stay in doubt.
func (p *problem) settle(ctx context.Context, e evidence) ([]int, error) {
	open, err := p.doubts(ctx, e)
	if len(open) == 0 {
		return nil, err
	}
	s, err := p.study(e.changes)
	if err != nil || !forgetsItsStart(s) || !slices.ContainsFunc(open, func(i int) bool { return p.isLongRun(s, i) }) {
		return open, err
	}
	e.rulings = maps.Collect(maps.All(e.rulings))
	for _, precision := range []float64{0.1, 0.02} {
		s.Precision = precision
		found, err := steady.Analyse(ctx, s, p.Workers)
		if diag.IsInput(err) || err == nil && !coversWholeCycles(found) {
			return open, nil
		} else if err != nil {
			return nil, err
		}
		open = slices.DeleteFunc(open, func(i int) bool { return p.rule(e.rulings, i, found) })
		if p.violation(e.trial, 2) > 0 {
			return nil, nil
		}
		if len(open) == 0 || found.Exact() || !found.Reached {
			break
		}
	}
	return open, nil
}

func (p *problem) isLongRun(s *model.Study, condition int) bool {
	return followsFromLosses(s, p.metrics[p.conditions[condition].metric])
}

// rule records a ruling on a condition, and reports that it did, if all that the long run allows is on one side of it.
func (p *problem) rule(settled rulings, condition int, found *steady.Result) bool {
	if !p.isLongRun(found.Study, condition) {
		return false
	}
	c := p.conditions[condition]
	e := longRunRange(found, p.metrics[c.metric])
	low, high := c.excess(e.Low), c.excess(e.High)
	if min(low, high) > 0 || max(low, high) <= 0 && !found.Unsearched {
		settled[condition] = min(max(e.Mean, e.Low), e.High)
		return true
	}
	return false
}

// settleEntries judges the entries' doubts on all their replications.
func (p *problem) settleEntries(ctx context.Context, found *Optimum) error {
	for _, e := range found.Entries {
		all := evidence{e.Changes, e.pooled(), p.lossesByCondition(&e.fresh)}
		for i, losses := range e.Losses {
			all.losses[i] += losses
		}
		open, err := p.settle(ctx, all)
		if err != nil {
			return err
		}
		e.doubts, e.Rulings, e.fresh.rulings = open, all.rulings, all.rulings
	}
	return nil
}

func (p *problem) unjudgedNote(e *Entry) string {
	var texts []string
	for _, i := range e.doubts {
		texts = append(texts, p.conditions[i].text)
	}
	return fmt.Sprintf("Whether %q meets %s cannot be judged. Its replications saw too few losses to rule out one that would break that, "+
		"and `steady` cannot settle it. Run more replications, or loosen the condition.", e.Scenario, strings.Join(texts, " and "))
}

func (p *problem) rulingNote(c condition, mean float64) string {
	m := p.metrics[c.metric]
	figure := strings.TrimSpace(quantity.Format(quantity.Round(mean, 2)) + " " + m.Unit)
	if isShare(m) {
		figure = "1 - " + quantity.Format(quantity.Round(1-mean, 2))
	}
	return fmt.Sprintf("The replications saw too few losses to judge %s, so `steady` did: in the long run, its %s is about %s.", c.text, m.Name, figure)
}
