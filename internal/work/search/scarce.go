package search

import (
	"context"
	"fmt"
	"math"

	"github.com/availsim/availsim/internal/base/diag"
)

// requireLosses refuses an answer that rests on a point, or on a study to match, whose n replications saw too few losses to judge it.
func (s *sizer) requireLosses(ctx context.Context, p *point, n int) error {
	if err := s.requireLossesToMatch(ctx, n); err != nil {
		return err
	}
	unseen, allowed, err := s.blindSpot(ctx, &p.trial, n)
	// A whole value must be shown to meet the target. Any other only marks where the metric passes it.
	if s.variable.IsWhole() && s.target.isExact() {
		allowed, _ = s.margin(p, n)
	}
	if unseen > allowed {
		return s.tooFewLosses(&p.trial, "the study with "+s.variable.Path+" at "+s.value(p.x), n)
	}
	return err
}

func (s *sizer) requireLossesToMatch(ctx context.Context, n int) error {
	unseen, allowed, err := s.blindSpot(ctx, s.target, n)
	if unseen > allowed {
		return s.tooFewLosses(s.target, "the study to match", n)
	}
	return err
}

// requireLossesAtEnds refuses to say that both ends beat the target if that may be only because they saw no loss.
func (s *sizer) requireLossesAtEnds(ctx context.Context, low, high *point, n int) error {
	worse := low
	margin, _ := s.margin(low, n)
	if other, _ := s.margin(high, n); other < margin {
		worse, margin = high, other
	}
	if margin < 0 {
		return s.requireLossesToMatch(ctx, n)
	}
	return s.requireLosses(ctx, worse, n)
}

// blindSpot returns the loss that a trial may hide, which is 0 if it has shown enough, and the loss that the target allows.
func (s *sizer) blindSpot(ctx context.Context, t *trial, n int) (unseen, allowed float64, err error) {
	if t.played == 0 || t.isExact() || s.lossesSeen(t, 0) >= fewestSeen {
		return 0, math.Inf(1), nil
	}
	sim, err := s.prepare(ctx, t.changes)
	if err != nil {
		return 0, 0, err
	}
	return unseenLoss(sim, s.answer.Metric, n), max(lossIn(sim, s.answer.Metric, s.target.mean(0)), 0), nil
}

func (s *sizer) tooFewLosses(t *trial, subject string, n int) error {
	seen := "no loss"
	if count := s.lossesSeen(t, 0); count > 0 {
		seen = fmt.Sprintf("a loss in only %d", count)
	}
	remedy := "run more replications, or aim at a greater loss; `availsim optimise` can judge rare losses by `steady`"
	if len(s.answer.Match) > 0 {
		remedy = "run more replications, or raise the demand until losses are common"
	}
	return diag.Usage("over %d replications, %s saw %s, which is too little to judge its %s; %s", n, subject, seen, s.answer.Metric.Name, remedy)
}
