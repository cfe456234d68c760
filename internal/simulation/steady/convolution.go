package steady

import (
	"context"

	"github.com/availsim/availsim/internal/simulation/steady/convolve"
)

// convolve returns false unless the network is made of series and parallels.
func (a *analysis) convolve(ctx context.Context) (bool, error) {
	loss, solved := convolve.Solve(ctx, a.cycle)
	if solved {
		loss.Shortfall += a.cycle.Short
		a.reportExact(Convolution, loss)
		a.suspectThreats(ctx)
	}
	return solved, ctx.Err()
}
