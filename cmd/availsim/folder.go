package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/present/report"
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/output"
)

func needFolder(folder output.Folder) error {
	if folder == "" {
		return diag.Usage("the name of the folder is empty; give one")
	}
	return nil
}

// onFolder completes a command whose argument is a result folder.
func (c *console) onFolder(command *cobra.Command, act func(context.Context, *batch.Batch, output.Folder) error) *cobra.Command {
	command.Args = needs("a result folder")
	command.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	command.RunE = func(command *cobra.Command, args []string) error {
		folder := output.Folder(args[0])
		options, err := new(workFlags).options(c, new(progress))
		if err = errors.Join(err, needFolder(folder)); err != nil {
			return err
		}
		b, err := batch.Open(command.Context(), folder, options)
		if err != nil {
			return err
		}
		return act(command.Context(), b, folder)
	}
	return command
}

func (c *console) mergeCommand() *cobra.Command {
	return c.onFolder(&cobra.Command{
		Use:     "merge DIR",
		Short:   "Merge the parts of a sweep into its tables",
		Long:    "Merge the parts of a sweep into tables, byte for byte those of one process. It refuses missing or\ndamaged parts, and says what to run again.",
		Example: "  availsim merge results",
	}, func(ctx context.Context, b *batch.Batch, folder output.Folder) error {
		if b.Manifest().Complete {
			c.notef("%s is already merged.", folder)
		} else if _, err := b.Merge(ctx); err != nil {
			return err
		}
		if b.IsSweep() {
			if err := c.printRanking(folder); err != nil {
				return err
			}
		}
		return c.writeReport(b, folder)
	})
}

func (c *console) statusCommand() *cobra.Command {
	return c.onFolder(&cobra.Command{
		Use:     "status DIR",
		Short:   "Say how far the work in a folder has got",
		Example: "  availsim status results",
	}, func(_ context.Context, b *batch.Batch, _ output.Folder) error { return c.print(display.Status(b), nil) })
}

func (c *console) reportCommand() *cobra.Command {
	return c.onFolder(&cobra.Command{
		Use:     "report DIR",
		Short:   "Write DIR/report.html from the tables there",
		Example: "  availsim report results",
	}, func(_ context.Context, b *batch.Batch, folder output.Folder) error { return c.writeReport(b, folder) })
}

func (c *console) writeReport(b *batch.Batch, folder output.Folder) error {
	s, err := b.FirstStudy()
	if err == nil {
		err = report.Write(folder, s)
	}
	if err == nil {
		c.notef("The tables are in %s; open %s.", folder, folder.Path(output.ReportFile))
	}
	return err
}
