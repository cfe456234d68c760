package main

import (
	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/network/static"
	"github.com/availsim/availsim/internal/present/display"
	"github.com/availsim/availsim/internal/work/batch"
)

func (c *console) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "check STUDY",
		Short:   "List a study's problems, or its intact throughput and bottleneck",
		Example: "  availsim check gas.yaml",
		Args:    needs("a study file"),
	}
	study := addStudyFlags(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		d, err := study.load(args[0])
		if err != nil {
			return err
		}
		options, _ := new(workFlags).options(c, c.newProgress()) // the defaults are valid
		base := batch.NewRun(d, options)
		if err := base.Check(command.Context()); err != nil {
			return err
		}
		options.Warn = func(string) {}
		sweep, err := batch.NewSweep(d, options)
		if err == nil && d.HasSweep() {
			err = sweep.Check(command.Context())
		}
		if err != nil {
			return err
		}
		intact, err := static.Ask(base.First().Study, static.Question{Objective: static.Max})
		if err != nil {
			return err
		}
		return c.print(display.Check(base.First(), intact, sweep.Scenarios()), nil)
	}
	return command
}

func (c *console) schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema with which editors complete and check studies",
		Example: "  availsim schema > study.schema.json",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return c.print(loader.JSONSchema(), nil) },
	}
}
