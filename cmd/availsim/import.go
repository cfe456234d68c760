package main

import (
	"cmp"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/input/importer"
	"github.com/availsim/availsim/internal/input/table"
	"github.com/availsim/availsim/internal/present/display"
)

func (c *console) importCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "import FILE -o DIR",
		Short: "Turn a GraphML, GML, node-link JSON, DIMACS or MATPOWER file into a study",
		Example: "  availsim import net.graphml -o net --capacity speed --source Madrid --sink Lisbon --mttf 1y --mttr 12h\n" +
			"  availsim import case118.m -o case118 --mttf 2y --mttr 12h",
		Args: needs("a network file"),
	}
	var o importer.Options
	flags := command.Flags()
	dir := flags.StringP("output", "o", "", "write study.yaml and its tables into the folder `DIR`")
	force := flags.Bool("force", false, "replace files that are there")
	flags.StringVar(&o.Capacity, "capacity", "", "take capacities from the edge attribute `NAME` (default: capacity)")
	flags.StringVar(&o.DefaultCapacity, "default-capacity", "", "give this `FLOW` to edges that have no capacity")
	flags.StringArrayVar(&o.Sources, "source", nil, "give the node with this `ID` or label an unlimited supply; repeatable")
	flags.StringArrayVar(&o.Sinks, "sink", nil, "give the node with this `ID` or label an unlimited demand; repeatable")
	flags.StringVar(&o.MTTF, "mttf", "", "mean `TIME` to failure of every edge")
	flags.StringVar(&o.MTTR, "mttr", "", "mean `TIME` to repair of every edge")
	encoding := flags.String("encoding", "", "read the file in the code page `NAME`, such as windows-1251, gbk or shift-jis")
	_ = command.MarkFlagRequired("output") // the flag exists
	command.RunE = func(command *cobra.Command, args []string) error {
		converted, err := untilInterrupted(command.Context(), func() (*importer.Converted, error) {
			content, err := table.ReadFile(args[0])
			if err != nil {
				return nil, err
			}
			text, warnings, err := table.DecodeAs(args[0], content, cmp.Or(*encoding, importer.DeclaredEncoding(content)))
			if err != nil {
				return nil, err
			}
			for _, warning := range warnings {
				c.warn(warning.Error())
			}
			return importer.Convert(args[0], text, o)
		})
		if err != nil {
			return err
		}
		if err := writeFiles(*dir, converted.Files, *force); err != nil {
			return err
		}
		return c.print(display.Import(converted, filepath.Join(*dir, importer.StudyFile)), nil)
	}
	return command
}
