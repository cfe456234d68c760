package main

import (
	"github.com/spf13/cobra"

	"github.com/availsim/availsim/sim"
)

func (c *console) steadyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "steady STUDY",
		Short: "Find long-run availability with no timeline, however rare the losses",
		Long: "Find long-run availability for independent failures: exactly on a small network, and otherwise by\n" +
			"sampling, to a precision of 1% by default. It also lists the likeliest causes of loss.",
		Example: "  availsim steady telecom.yaml --precision 0.5%",
		Args:    needs("a study file"),
	}
	changes, work, asJSON := addStudyFlags(command, "seed", "precision"), addWorkersFlag(command), addJSONFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		clock := c.newProgress()
		options, err := work.options(clock)
		if err != nil {
			return err
		}
		s, err := changes.load(args[0])
		if err != nil {
			return err
		}
		result, err := sim.Steady(command.Context(), s, options)
		if err != nil {
			return err
		}
		defer c.notef("Took %v.", clock.end())
		return c.printAnswer(result, *asJSON)
	}
	return command
}
