package main

import (
	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/simulation/steady"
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
	study, work, asJSON := addStudyFlags(command, "seed", "precision"), addWorkersFlag(command), addJSONFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		clock := c.newProgress()
		options, err := work.options(c, clock)
		if err != nil {
			return err
		}
		d, err := study.load(args[0])
		if err != nil {
			return err
		}
		s, err := d.Network()
		if err != nil {
			return err
		}
		for _, warning := range s.Warnings {
			c.warn(warning)
		}
		result, err := steady.Analyse(command.Context(), s, options.Workers)
		if err != nil {
			return err
		}
		defer c.notef("Took %v.", clock.end())
		if *asJSON {
			return c.print(display.SteadyJSON(result))
		}
		return c.print(display.Steady(result), nil)
	}
	return command
}
