package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/sim"
	"github.com/availsim/availsim/study"
)

func (c *console) sweepCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "sweep STUDY -o DIR",
		Short: "Run and compare many scenarios, here or on a cluster",
		Long: "Run every scenario of the study's sweep block with the same random streams, and rank them.\n" +
			"Finished work is kept, so after any interruption the same command does only what is missing.",
		Example: "  availsim sweep design.yaml -o results\n" +
			"  availsim sweep design.yaml -o results --shard 0/4    # then 1/4, 2/4, 3/4, and `availsim merge results`\n" +
			"  availsim sweep design.yaml -o results --slurm --tasks 50 --cpus 4 --time 2:00:00 --wait",
		Args: needs("a study file"),
	}
	changes, work := addStudyFlags(command, "seed", "replications", "reruns"), addWorkFlags(command)
	shardText := command.Flags().String("shard", "", "do only share `K/N` of the work, with K from 0, and do not merge")
	cluster := addSlurmFlags(command)
	command.MarkFlagsMutuallyExclusive("shard", "slurm")
	_ = command.MarkFlagRequired("output") // the flag exists
	command.RunE = func(command *cobra.Command, args []string) error {
		ctx, bar := command.Context(), c.newProgress()
		options, err := work.options(bar)
		var k, n int
		if err == nil && command.Flags().Changed("shard") {
			k, n, err = parseShard(*shardText)
		}
		if options.Folder == "" {
			err = errors.Join(err, diag.Usage("the name of the folder is empty; give one"))
		}
		if err = errors.Join(err, cluster.check(command)); err != nil {
			return err
		}
		s, err := changes.load(args[0])
		if err != nil {
			return err
		}
		if cluster.on {
			return c.submit(ctx, s, options, work.forShards(), cluster)
		}
		return c.sweep(ctx, s, k, n, options, bar)
	}
	return command
}

func parseShard(text string) (k, n int, err error) {
	if _, err := fmt.Sscanf(text, "%d/%d", &k, &n); err != nil || k < 0 || k >= n || fmt.Sprintf("%d/%d", k, n) != text {
		return 0, 0, diag.Usage("--shard %s: write K/N with K from 0 to N-1, such as 0/4", text)
	}
	return k, n, nil
}

// sweep does shard k of n, or the whole if n is 0.
func (c *console) sweep(ctx context.Context, s *study.Study, k, n int, o sim.Options, bar *progress) (err error) {
	var comparison *sim.Comparison
	if n > 0 {
		err = sim.SweepShard(ctx, s, k, n, o)
	} else {
		comparison, err = sim.Sweep(ctx, s, o)
	}
	took, workers := bar.end(), display.Counted(o.Workers, "worker")
	if err == nil && !bar.worked {
		c.notef("%s is already complete.", o.Folder)
	}
	switch {
	case errors.Is(err, context.Canceled):
		c.notef("Finished work is kept; give the same command again to resume.")
	case err != nil:
	case n > 0:
		c.notef("Shard %d/%d done in %v on %s. When all are, run `availsim merge %s`.", k, n, took, workers, o.Folder)
	default:
		c.notef("Took %v on %s.", took, workers)
		err = c.print(comparison.Text(), nil)
		c.pointToReport(o.Folder)
	}
	return err
}
