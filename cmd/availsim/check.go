package main

import (
	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/sim"
)

func (c *console) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "check STUDY",
		Short:   "List a study's problems, or its intact throughput and bottleneck",
		Example: "  availsim check gas.yaml",
		Args:    needs("a study file"),
	}
	changes := addStudyFlags(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		s, err := changes.load(args[0])
		if err != nil {
			return err
		}
		options, _ := new(workFlags).options(c.newProgress()) // the defaults are valid
		findings, err := sim.Check(command.Context(), s, options)
		if err != nil {
			return err
		}
		return c.print(findings.Text(), nil)
	}
	return command
}

func (c *console) schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema with which editors complete and check studies",
		Example: "  availsim schema > study.schema.json",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return c.print(schema.JSONSchema(), nil) },
	}
}
