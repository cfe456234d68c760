package main

import (
	"github.com/spf13/cobra"

	"github.com/availsim/availsim/sim"
)

func (c *console) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: "  availsim version",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return c.print("availsim version "+sim.Version()+"\n", nil) },
	}
}
