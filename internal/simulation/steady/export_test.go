package steady

import (
	"context"

	"github.com/availsim/availsim/internal/input/model"
)

// Sample is Analyse without the attempt to enumerate.
func Sample(ctx context.Context, s *model.Study) (*Result, error) {
	a, err := newAnalysis(s, 1)
	if err != nil {
		return nil, err
	}
	done, err := a.samplePlainly(ctx)
	if !done {
		_, err = a.sampleTree(ctx)
	}
	return a.result, err
}
