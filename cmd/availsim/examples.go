package main

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/configs"
	"github.com/availsim/availsim/internal/base/atomicfile"
	"github.com/availsim/availsim/internal/base/diag"
)

const defaultExample = "gas"

const exampleList = `  gas               a gas field with two process trains (the default)
  offshore          a platform with standby units, a crew, a spare and a tank
  fpso              a fuller plant, with utilities and hidden failures
  line              a production line, and how to share out its buffers
  design            costs, and options to sweep, size and optimise
  grid              a power system with wind, sun, batteries and weather years
  feeder            four distribution feeders with fuses, switches and ties
  rts79             the IEEE Reliability Test System of 1979
  rts79-generation  the same on one bus
  telecom           a fibre ring with shared ducts`

func exampleNames() []string {
	names, _ := fs.Glob(configs.Files, "*.yaml") // the pattern is valid
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".yaml")
	}
	return names
}

func readExample(file string) string {
	content, _ := configs.Files.ReadFile(file) // the name comes from the list of them
	return string(content)
}

func (c *console) initCommand() *cobra.Command {
	command := &cobra.Command{
		Use:       "init [EXAMPLE]",
		Short:     "Write a commented example to start from",
		Long:      "Write a commented example to start from:\n\n" + exampleList,
		Example:   "  availsim init\n  availsim init offshore -o my-plant",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: exampleNames(),
	}
	dir := command.Flags().StringP("output", "o", ".", "write into the folder `DIR`")
	force := command.Flags().Bool("force", false, "replace files that are there")
	command.RunE = func(_ *cobra.Command, args []string) error {
		name := strings.TrimSuffix(append(args, defaultExample)[0], ".yaml")
		if !slices.Contains(exampleNames(), name) {
			return diag.Usage("there is no example %q; choose from %s", name, strings.Join(exampleNames(), ", "))
		}
		study := readExample(name + ".yaml")
		files := map[string]string{name + ".yaml": study}
		tables, _ := fs.Glob(configs.Files, "*.csv")
		for _, table := range tables {
			if strings.Contains(study, table) {
				files[table] = readExample(table)
			}
		}
		if err := writeFiles(*dir, files, *force); err != nil {
			return err
		}
		path := filepath.Join(*dir, name+".yaml")
		return c.print("Wrote "+path+". Next: availsim run "+path+"\n", nil)
	}
	return command
}

// writeFiles writes nothing if a different file is in the way of any, unless forced.
func writeFiles(dir string, files map[string]string, force bool) error {
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		path := filepath.Join(dir, name)
		if old, err := os.ReadFile(path); err == nil && string(old) != files[name] && !force {
			return diag.Usage("%s already exists; choose another folder with -o, or add --force to replace it", path)
		}
	}
	for _, name := range names {
		if err := atomicfile.Write(filepath.Join(dir, name), files[name]); err != nil {
			return diag.Usage("cannot write to %s: %v; choose another folder with -o", dir, err)
		}
	}
	return nil
}
