package sim

import (
	"context"
	"errors"
	"os"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/study"
)

// Comparison is what a sweep found, scenario by scenario. Its folder has the other tables.
type Comparison struct {
	Summaries []output.Summary
	// Differences are from the first scenario.
	Differences []output.Difference

	manifest output.Manifest
}

// Text returns the ranking that the command prints.
func (c *Comparison) Text() string {
	if len(c.Differences) == 0 {
		return ""
	}
	return display.Sweep(c.manifest, display.Rank(c.Summaries, c.Differences))
}

func compare(folder string) (*Comparison, error) {
	f, err := output.Open(folder)
	if err != nil {
		return nil, err
	}
	c := &Comparison{manifest: f.Manifest}
	if c.Summaries, err = output.Read[output.Summary](f); err != nil {
		return nil, err
	}
	if c.Differences, err = output.Read[output.Difference](f); err != nil {
		return nil, err
	}
	return c, nil
}

// Sweep runs every scenario of a study's sweep block on the same random streams, less what the folder already holds.
// With no folder it works in a temporary one.
func Sweep(ctx context.Context, s *study.Study, o Options) (c *Comparison, err error) {
	kept := o.Folder != ""
	if !kept {
		if o.Folder, err = os.MkdirTemp("", "availsim"); err != nil {
			return nil, err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(o.Folder)) }()
	}
	b, err := claimSweep(ctx, s, o, (*batch.Batch).Claim)
	if err == nil && !b.Manifest().Complete {
		_, err = b.Run(ctx)
	}
	if err == nil && kept {
		err = writeReport(b, o.Folder)
	}
	if err != nil {
		return nil, err
	}
	return compare(o.Folder)
}

// SweepShard does share k of n of a sweep, with k from 0, and leaves it in the folder for [Merge].
// Shards may run at the same time, in any processes that see the folder.
func SweepShard(ctx context.Context, s *study.Study, k, n int, o Options) error {
	if k < 0 || k >= n {
		return diag.Usage("there is no shard %d of %d; count from 0", k, n)
	}
	b, err := claimSweep(ctx, s, o, (*batch.Batch).Claim)
	if err != nil || b.Manifest().Complete {
		return err
	}
	return b.RunShard(ctx, batch.Shard{K: k, N: n})
}

// Plan checks a sweep and freezes its inputs in the folder, ready for shards, but simulates nothing.
// A dry run writes nothing either.
func Plan(ctx context.Context, s *study.Study, dryRun bool, o Options) (*Status, error) {
	claim := (*batch.Batch).Claim
	if dryRun {
		claim = (*batch.Batch).Preview
	}
	b, err := claimSweep(ctx, s, o, claim)
	if err != nil {
		return nil, err
	}
	return newStatus(b), nil
}

func claimSweep(ctx context.Context, s *study.Study, o Options, claim func(*batch.Batch, context.Context, batch.Folder, bool) error) (*batch.Batch, error) {
	if o.Folder == "" {
		return nil, errNoFolder
	}
	b, err := batch.NewSweep(documentOf(s), o.forBatch())
	if err != nil {
		return nil, err
	}
	return b, claim(b, ctx, batch.Folder(o.Folder), o.Force)
}
