package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/sim"
	"github.com/availsim/availsim/study"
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
	changes, work, asJSON := addStudyFlags(command, "seed", "replications", "precision", "reruns"), addWorkFlags(command), addJSONFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		var s *study.Study
		var err error
		if len(args) == 0 {
			c.notef("Running the built-in example; `availsim init` writes it out to edit.")
			s, err = changes.apply(study.Example(defaultExample))
		} else {
			s, err = changes.load(args[0])
		}
		if err != nil {
			return err
		}
		return c.run(command.Context(), s, work, *asJSON)
	}
	return command
}

func (c *console) run(ctx context.Context, s *study.Study, work *workFlags, asJSON bool) error {
	bar := c.newProgress()
	options, err := work.options(bar)
	if err != nil {
		return err
	}
	result, err := sim.Run(ctx, s, options)
	took := bar.end()
	if result == nil {
		return err
	}
	unprinted := c.printAnswer(result, asJSON)
	c.notef("%s events in %v on %s.", display.Count(result.Events), took, display.Counted(options.Workers, "worker"))
	if interrupted := errors.Is(err, context.Canceled); options.Folder != "" && (err == nil || interrupted) {
		if interrupted {
			c.notef("Give the same command again to resume.")
		}
		c.pointToReport(options.Folder)
	}
	return errors.Join(err, unprinted)
}
