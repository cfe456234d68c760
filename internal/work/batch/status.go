package batch

import (
	"fmt"
	"slices"
	"strings"
)

// Status is how far the stored parts have got.
type Status struct {
	// Done and Total count replications over all scenarios.
	Done, Total   int
	ScenariosDone int
	// Damaged lists part files with a record that is cut short or corrupt.
	Damaged []string

	batch *Batch
	// missing holds the numbers of the blocks not stored.
	missing []int
	blocks  int
	// firstMissing names the first scenario that lacks something.
	firstMissing string
}

// Status checks every stored block.
func (b *Batch) Status() Status {
	s := Status{batch: b, ScenariosDone: len(b.scenarios)}
	lacking := -1
	for number, key := range b.plan.blocks() {
		s.Total, s.blocks = s.Total+key.Count, s.blocks+1
		if b.stored.Has(key) {
			s.Done += key.Count
			continue
		}
		s.missing = append(s.missing, number)
		if lacking < 0 {
			s.firstMissing = b.scenarios[key.Scenario].Name
		}
		if lacking != key.Scenario {
			lacking = key.Scenario
			s.ScenariosDone--
		}
	}
	s.Damaged = b.stored.Damaged()
	return s
}

// Blocks returns how many blocks the batch has, which is the most shards that can have work.
func (s Status) Blocks() int { return s.blocks }

// MissingShards returns those of n shards that still have work, in order.
func (s Status) MissingShards(n int) []int {
	shards := make([]int, len(s.missing))
	for i, number := range s.missing {
		shards[i] = number % n
	}
	slices.Sort(shards)
	return slices.Compact(shards)
}

// Remedy says what is missing and what to run.
func (s Status) Remedy() string {
	const mostShown = 8
	b := s.batch
	if s.Done == s.Total {
		return "Every part is there; run `availsim merge`."
	}
	text := fmt.Sprintf("%d of %d replications are missing, the first in scenario %q", s.Total-s.Done, s.Total, s.firstMissing)
	if len(s.Damaged) > 0 {
		text += "; damaged or cut short: " + strings.Join(s.Damaged[:min(len(s.Damaged), mostShown)], ", ")
	}
	if len(b.stored.Shards) == 0 {
		return text + "; rerun the same " + b.command + " command, which does only what is missing"
	}
	var used Shard
	_, _ = fmt.Sscanf(slices.Min(b.stored.Shards), "%d/%d", &used.K, &used.N) // as Shard.String wrote it
	var flags []string
	missing := s.MissingShards(max(used.N, 1))
	for _, k := range missing[:min(len(missing), mostShown)] {
		flags = append(flags, "--shard "+Shard{k, used.N}.String())
	}
	if len(missing) > mostShown {
		flags = append(flags, fmt.Sprintf("and %d more", len(missing)-mostShown))
	}
	return text + "; rerun the sweep with " + strings.Join(flags, ", ") + " (or submit it again, or run it with no --shard)"
}
