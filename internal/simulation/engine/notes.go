package engine

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/availsim/availsim/internal/input/model"
	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/steady"
	"github.com/availsim/availsim/internal/simulation/tables"
)

// muchCurtailed is the part of the customers' loss from which the indices of interruption give a false picture.
const muchCurtailed = 0.2

// Notes returns the cautions that must go with the figures.
func (r *Result) Notes() []string {
	var notes []string
	note := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }
	percent := func(share float64, digits int) string {
		return quantity.Format(quantity.Round(100*share, digits)) + "%"
	}
	s := r.Study
	remedy := "Run more replications"
	if len(steady.Obstacles(s)) == 0 {
		remedy += ", or use `" + steadyCommand(s.Pos.File) + "`, which is made for rare losses"
	}
	switch {
	case r.NoLossSeen():
		note("No loss from failures was seen. The run rules out, at 95%% confidence, only that more than %s of replications have one. %s.",
			percent(stats.UnseenChance(r.Replications), 2), remedy)
	case r.hasChance && r.Lossy < FewLosses && 2*r.Lossy < r.Replications:
		note("Only %d of the replications had a loss, too few to trust the intervals. %s.", r.Lossy, remedy)
	case r.random && r.Replications == 1:
		note("One replication gives no interval. Run more.")
	}
	if met := r.IntactDemandMet(); met < 1 {
		note("Even the intact network falls short: %s of the demand goes unserved with nothing failed. "+
			"That counts in demand_met, unserved and the shortfalls, but not in availability.", percent(1-met, 3))
	}
	if drained := r.drainedLoss(); drained > 0 {
		note("Of the loss that the table of losses charges to (network), %s %s comes from stores that failures or maintenance had drained before they were needed. "+
			"What to fix first traces it to its causes.", quantity.Format(quantity.Round(drained, 3)), r.Metrics[measure.Unserved].Unit)
	}
	if part := r.tables.Curtailed(r.run()); part >= muchCurtailed {
		note("Customers lose %s of their unserved volume while they still get some. That is no interruption, so saifi, saidi and maifi leave it out; "+
			"see the demands' shortfall_hours.", percent(part, 2))
	}
	if r.Summary(measure.SAIFI) != nil && s.Protection == nil && s.IsRadial() {
		note("No edge has a breaker or a switch, so a fault is taken to stop only the failed item. On a real feeder it trips the breaker upstream; " +
			"give the edges their `breaker` and `switch`, or saifi and saidi will be too low.")
	}
	if i := slices.IndexFunc(r.Summaries, func(m Summary) bool { return m.Name == measure.InfeasibleHours }); i >= 0 && r.Summaries[i].Mean > 0 {
		note("Warning: the minimum flows could not always be kept. For those infeasible_hours they were waived and nothing tripped, " +
			"so a plant that would shut down then delivers less than this.")
	}
	if s.Precision > 0 && r.Precise {
		note("Stopped at the precision of %s on unserved.", percent(s.Precision, 6))
	} else if s.Precision > 0 && r.Replications == s.Replications && r.random {
		note("The precision of %s was not reached within the cap of %d replications; raise replications.", percent(s.Precision, 6), s.Replications)
	}
	if r.Replications > QuantileSample {
		note("Quantiles are those of the first million replications.")
	}
	return notes
}

// drainedLoss returns how much more is charged to the network than it loses when intact, if that is more than noise and a hundredth of the loss.
func (r *Result) drainedLoss() float64 {
	if !r.Features.Has(model.UsesStorage) {
		return 0
	}
	for _, loss := range r.Losses(tables.ByStage) {
		drained := loss.Mean - r.IntactUnserved()
		if loss.Name == model.Network.String() && drained > 0.01*r.Summaries[measure.Unserved].Mean && !(drained < 2*loss.SE) {
			return drained
		}
	}
	return 0
}

// steadyCommand leaves out the folders of a path that is not below the working one, since notes are stored and passed on.
func steadyCommand(file string) string {
	if !filepath.IsLocal(file) {
		file = filepath.Base(file)
	}
	if strings.ContainsFunc(file, func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !strings.ContainsRune("./_-", c)
	}) {
		file = "'" + strings.ReplaceAll(file, "'", `'\''`) + "'"
	}
	return "availsim steady " + file
}
