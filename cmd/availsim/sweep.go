package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/output"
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
	study, work := addStudyFlags(command, "seed", "replications", "reruns"), addWorkFlags(command)
	shardText := command.Flags().String("shard", "", "do only share `K/N` of the work, with K from 0, and do not merge")
	cluster := addSlurmFlags(command)
	command.MarkFlagsMutuallyExclusive("shard", "slurm")
	_ = command.MarkFlagRequired("output") // the flag exists
	command.RunE = func(command *cobra.Command, args []string) error {
		ctx, bar, folder := command.Context(), c.newProgress(), output.Folder(work.folder)
		options, err := work.options(c, bar)
		var shard batch.Shard
		if err == nil && command.Flags().Changed("shard") {
			shard, err = batch.ParseShard(*shardText)
		}
		if err = errors.Join(err, cluster.check(command), needFolder(folder)); err != nil {
			return err
		}
		d, err := study.load(args[0])
		if err != nil {
			return err
		}
		b, err := batch.NewSweep(d, options)
		if err != nil {
			return err
		}
		if cluster.on {
			return c.submit(ctx, b, work, cluster)
		}
		if err := b.Claim(ctx, folder, work.force); err != nil {
			return err
		}
		return c.sweep(ctx, b, folder, shard, bar)
	}
	return command
}

func (c *console) sweep(ctx context.Context, b *batch.Batch, folder output.Folder, shard batch.Shard, bar *progress) error {
	limitGarbage()
	var err error
	switch {
	case b.Manifest().Complete:
		c.notef("%s is already complete.", folder)
	case shard.N > 0:
		err = b.RunShard(ctx, shard)
	default:
		_, err = b.Run(ctx)
	}
	took := bar.end()
	switch {
	case errors.Is(err, context.Canceled):
		c.notef("Finished work is kept; give the same command again to resume.")
	case err != nil:
	case shard.N > 0:
		c.notef("Shard %v done in %v on %s. When all are, run `availsim merge %s`.", shard, took, display.Counted(b.Workers, "worker"), folder)
	default:
		c.notef("Took %v on %s.", took, display.Counted(b.Workers, "worker"))
		err = errors.Join(c.printRanking(folder), c.writeReport(b, folder))
	}
	return err
}

func (c *console) printRanking(folder output.Folder) error {
	m, err := folder.Manifest()
	if err != nil {
		return err
	}
	ranking, err := folder.Ranking()
	return c.print(display.Sweep(m, ranking), err)
}
