package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/output"
	"github.com/availsim/availsim/sim"
)

// onFolder completes a command whose argument is a result folder.
func onFolder(command *cobra.Command, act func(ctx context.Context, folder string) error) *cobra.Command {
	command.Args = needs("a result folder")
	command.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	command.RunE = func(command *cobra.Command, args []string) error { return act(command.Context(), args[0]) }
	return command
}

func (c *console) mergeCommand() *cobra.Command {
	return onFolder(&cobra.Command{
		Use:     "merge DIR",
		Short:   "Merge the parts of a sweep into its tables",
		Long:    "Merge the parts of a sweep into tables, byte for byte those of one process. It refuses missing or\ndamaged parts, and says what to run again.",
		Example: "  availsim merge results",
	}, func(ctx context.Context, folder string) error {
		if f, err := output.Open(folder); err == nil && f.Manifest.Complete {
			c.notef("%s is already merged.", folder)
			if err := sim.Report(ctx, folder); err != nil {
				return err
			}
		}
		return c.printMerged(ctx, folder)
	})
}

func (c *console) printMerged(ctx context.Context, folder string) error {
	comparison, err := sim.Merge(ctx, folder)
	if err != nil {
		return err
	}
	defer c.pointToReport(folder)
	return c.print(comparison.Text(), nil)
}

func (c *console) statusCommand() *cobra.Command {
	return onFolder(&cobra.Command{
		Use:     "status DIR",
		Short:   "Say how far the work in a folder has got",
		Example: "  availsim status results",
	}, func(ctx context.Context, folder string) error {
		status, err := sim.Inspect(ctx, folder)
		if err != nil {
			return err
		}
		return c.print(status.Text(), nil)
	})
}

func (c *console) reportCommand() *cobra.Command {
	return onFolder(&cobra.Command{
		Use:     "report DIR",
		Short:   "Write DIR/report.html from the tables there",
		Example: "  availsim report results",
	}, func(ctx context.Context, folder string) error {
		err := sim.Report(ctx, folder)
		if err == nil {
			c.pointToReport(folder)
		}
		return err
	})
}

func (c *console) pointToReport(folder string) {
	c.notef("The tables are in %s; open %s.", folder, filepath.Join(folder, output.ReportFile))
}
