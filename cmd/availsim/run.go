package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/output"
)

func (c *console) runCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "run [STUDY]",
		Short: "Simulate a study, or the built-in example",
		Long: "Simulate a study and print its availability, with intervals, and what to fix first.\n" +
			"Ctrl-C keeps the finished replications. With -o, the same command then resumes.",
		Example: "  availsim run gas.yaml -o results\n  availsim run gas.yaml --set types.compressor.mttf=6000h --precision 1% --json",
		Args: func(command *cobra.Command, args []string) error {
			if len(args) > 1 {
				return wrongArguments(command, "a study file", args)
			}
			return nil
		},
	}
	study, work, asJSON := addStudyFlags(command, "seed", "replications", "precision", "reruns"), addWorkFlags(command), addJSONFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		var d *loader.Document
		var err error
		if len(args) == 0 {
			c.notef("Running the built-in example; `availsim init` writes it out to edit.")
			d, err = study.apply(loadExample(defaultExample))
		} else {
			d, err = study.load(args[0])
		}
		if err != nil {
			return err
		}
		return c.run(command.Context(), d, work, *asJSON)
	}
	return command
}

func (c *console) run(ctx context.Context, d *loader.Document, work *workFlags, asJSON bool) error {
	bar, folder := c.newProgress(), output.Folder(work.folder)
	options, err := work.options(c, bar)
	if err != nil {
		return err
	}
	b := batch.NewRun(d, options)
	switch {
	case folder != "":
		err = b.Claim(ctx, folder, work.force)
	case work.Trace > 0:
		err = diag.Usage("--trace writes the events table, so it needs a folder; add -o DIR")
	default:
		err = b.Check(ctx)
	}
	if err != nil {
		return err
	}
	limitGarbage()
	result, err := b.Run(ctx)
	took := bar.end()
	if result == nil {
		return err
	}
	complete := !errors.Is(err, context.Canceled)
	if asJSON {
		err = errors.Join(err, c.print(display.RunJSON(result, complete)))
	} else {
		err = errors.Join(err, c.print(display.Run(result, complete), nil))
	}
	c.notef("%s events in %v on %s.", display.Count(result.Events), took, display.Counted(options.Workers, "worker"))
	if folder == "" || len(b.Manifest().Tables) == 0 {
		return err
	}
	if !complete {
		c.notef("Give the same command again to resume.")
	}
	return errors.Join(err, c.writeReport(b, folder))
}
