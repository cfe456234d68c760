package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/work/slurm"
	"github.com/availsim/availsim/sim"
	"github.com/availsim/availsim/study"
)

const defaultTasks = 32

type slurmFlags struct {
	slurm.Options
	on, wait, dryRun bool
	tasks            int
}

func addSlurmFlags(command *cobra.Command) *slurmFlags {
	f, flags := &slurmFlags{}, command.Flags()
	flags.BoolVar(&f.on, "slurm", false, "submit a Slurm job array, and a merge that follows it")
	flags.IntVar(&f.tasks, "tasks", defaultTasks, "Slurm: cut the work into `N` array tasks")
	flags.IntVar(&f.Throttle, "throttle", 0, "Slurm: run at most `N` tasks at once (default: no limit)")
	flags.IntVar(&f.CPUs, "cpus", 1, "Slurm: ask for `N` CPUs per task")
	flags.StringVar(&f.Time, "time", "", "Slurm: the time `LIMIT` per task, such as 2:00:00")
	flags.StringVar(&f.Partition, "partition", "", "Slurm: the partition `NAME`")
	flags.StringVar(&f.Account, "account", "", "Slurm: the account `NAME`")
	flags.StringArrayVar(&f.Extra, "sbatch-arg", nil, "Slurm: pass one more `ARGUMENT` to sbatch, as in --sbatch-arg=--mem=4G; repeatable")
	flags.BoolVar(&f.wait, "wait", false, "Slurm: wait for the jobs, then print the ranking")
	flags.BoolVar(&f.dryRun, "dry-run", false, "Slurm: check the sweep and print the sbatch commands, but submit and write nothing")
	return f
}

func (f *slurmFlags) check(command *cobra.Command) error {
	for _, name := range []string{"tasks", "throttle", "cpus", "time", "partition", "account", "sbatch-arg", "wait", "dry-run"} {
		if command.Flags().Changed(name) && !f.on {
			return diag.Usage("--%s is for a cluster; add --slurm, or leave it out", name)
		}
	}
	if f.tasks < 1 || f.CPUs < 1 {
		return diag.Usage("--tasks and --cpus must be 1 or more")
	}
	if f.Throttle < 0 {
		return diag.Usage("--throttle must be 1 or more, or 0 for no limit")
	}
	return nil
}

func (c *console) submit(ctx context.Context, swept *study.Study, o sim.Options, shardFlags []string, f *slurmFlags) error {
	folder := o.Folder
	s, err := slurm.NewSubmission(folder, f.Options)
	if err != nil {
		return err
	}
	status, err := sim.Plan(ctx, swept, f.dryRun, o)
	if err != nil {
		return err
	}
	if status.Complete {
		c.notef("%s is already complete; nothing was submitted.", folder)
		return c.printMerged(ctx, folder)
	}
	s.Tasks = min(f.tasks, status.MostShards)
	if most := s.MaxTasks(ctx); s.Tasks > most {
		c.warn(fmt.Sprintf("the cluster takes arrays of at most %d tasks, so the work is cut into that many", most))
		s.Tasks = most
	}
	s.Shards, s.Flags = status.MissingShards(s.Tasks), shardFlags
	if f.dryRun {
		return c.print(s.DryRun(), nil)
	}
	jobs, err := s.Submit(ctx, func(message string) { c.notef("%s", diag.Printable(message)) })
	if err != nil {
		return err
	}
	var ids []string
	for _, job := range jobs {
		ids = append(ids, job.String())
	}
	c.notef("Submitted %d of %s and the merge, as jobs %s. Logs go to %s; `availsim status %s` shows the progress.",
		len(s.Shards), display.Counted(s.Tasks, "task"), display.List(ids), filepath.Join(folder, slurm.LogFolder), folder)
	if !f.wait {
		return nil
	}
	return c.await(ctx, folder, jobs)
}

// forShards returns the flags that the frozen study does not record.
func (f *workFlags) forShards() []string {
	var flags []string
	if f.Trace > 0 {
		flags = append(flags, "--trace="+strconv.Itoa(f.Trace))
	}
	if f.Workers > 0 {
		flags = append(flags, "--workers="+strconv.Itoa(f.Workers))
	}
	if f.Verify {
		flags = append(flags, "--verify")
	}
	return flags
}

func (c *console) await(ctx context.Context, folder string, jobs []slurm.Queued) error {
	if err := slurm.Wait(ctx, jobs); err != nil {
		c.notef("No longer waiting. The jobs go on, unless you scancel them.")
		return err
	}
	status, err := sim.Inspect(ctx, folder)
	if err != nil {
		return err
	}
	if !status.Complete {
		return fmt.Errorf("the jobs ended, but the sweep is not complete; see the logs in %s. %s",
			filepath.Join(folder, slurm.LogFolder), strings.TrimSpace(status.Text()))
	}
	return c.printMerged(ctx, folder)
}
