package sim

import (
	"context"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/present/report"
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/output"
)

var errNoFolder = diag.Usage("the name of the folder is empty; give one")

func open(ctx context.Context, folder string) (*batch.Batch, error) {
	if folder == "" {
		return nil, errNoFolder
	}
	return batch.Open(ctx, batch.Folder(folder), Options{}.forBatch())
}

// Merge makes the tables and the report of a folder from its finished shards, byte for byte those of one process.
// It refuses if some are missing or damaged. A folder that is already merged keeps its tables.
func Merge(ctx context.Context, folder string) (*Comparison, error) {
	b, err := open(ctx, folder)
	if err == nil && !b.Manifest().Complete {
		if _, err = b.Merge(ctx); err == nil {
			err = writeReport(b, folder)
		}
	}
	if err != nil {
		return nil, err
	}
	b.Tidy()
	return compare(folder)
}

// Report writes a folder's report anew, from its tables.
func Report(ctx context.Context, folder string) error {
	b, err := open(ctx, folder)
	if err != nil {
		return err
	}
	return writeReport(b, folder)
}

func writeReport(b *batch.Batch, folder string) error {
	s, err := b.FirstStudy()
	if err != nil {
		return err
	}
	f, err := output.Open(folder)
	if err != nil {
		return err
	}
	return report.Write(f, s)
}

// Status is how far the work in a folder has got.
type Status struct {
	// Complete is set once the tables are merged.
	Complete bool
	// Done and Total count replications over all scenarios.
	Done, Total int
	// MostShards is the greatest number of shards that would all have work. It is 0 once complete.
	MostShards int

	manifest output.Manifest
	parts    batch.Status
}

// Inspect checks every part stored in a folder.
func Inspect(ctx context.Context, folder string) (*Status, error) {
	b, err := open(ctx, folder)
	if err != nil {
		return nil, err
	}
	return newStatus(b), nil
}

func newStatus(b *batch.Batch) *Status {
	m := b.Manifest()
	if m.Complete {
		return &Status{Complete: true, Done: m.Replications, Total: m.Replications, manifest: m}
	}
	parts := b.Status()
	return &Status{Done: parts.Done, Total: parts.Total, MostShards: parts.Blocks(), manifest: m, parts: parts}
}

// MissingShards returns those of n shards that still have work, in order.
func (s *Status) MissingShards(n int) []int { return s.parts.MissingShards(max(n, 1)) }

// Text returns what the command prints.
func (s *Status) Text() string { return display.Status(s.manifest, s.parts) }
