package engine

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/availsim/availsim/internal/input/quantity"
	"github.com/availsim/availsim/internal/simulation/measure"
	"github.com/availsim/availsim/internal/simulation/stats"
	"github.com/availsim/availsim/internal/simulation/steady"
)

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
	case r.random && r.Lossy < FewLosses && 2*r.Lossy < r.Replications:
		note("Only %d of the replications had a loss, too few to trust the intervals. %s.", r.Lossy, remedy)
	case r.random && r.Replications == 1:
		note("One replication gives no interval. Run more.")
	}
	if met := r.IntactDemandMet(); met < 1 {
		note("Even the intact network falls short: %s of the demand goes unserved with nothing failed. "+
			"That counts in demand_met, unserved and the shortfalls, but not in availability.", percent(1-met, 3))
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
