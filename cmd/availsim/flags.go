package main

import (
	"errors"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/loader"
	"github.com/availsim/availsim/internal/work/batch"
	"github.com/availsim/availsim/internal/work/slurm"
)

const mostWorkers = 4096

var shortcutHelp = map[string]string{
	"seed":         "select the random streams with `N`",
	"replications": "simulate `N` histories",
	"precision":    "stop once the 95% half-width of the loss is this `SHARE` of its mean, such as 1%",
	"reruns":       "where parts interact, measure the `N` leading causes of loss by paired reruns; 0 is off",
}

// studyFlags change a study as it is loaded. A shortcut such as --seed is --set with that key, and wins over it.
type studyFlags struct {
	command   *cobra.Command
	sets      []string
	shortcuts []string
}

func addStudyFlags(command *cobra.Command, shortcuts ...string) *studyFlags {
	f := &studyFlags{command: command, shortcuts: shortcuts}
	command.Flags().StringArrayVar(&f.sets, "set", nil, "change one value, as `PATH=VALUE`, such as edges.p1.capacity=10; repeatable")
	for _, key := range shortcuts {
		command.Flags().String(key, "", shortcutHelp[key])
	}
	return f
}

func (f *studyFlags) load(path string) (*loader.Document, error) { return f.apply(loader.Load(path)) }

func (f *studyFlags) apply(d *loader.Document, err error) (*loader.Document, error) {
	if err != nil {
		return nil, err
	}
	overrides, err := loader.ParseOverrides("--set ", f.sets)
	for _, key := range f.shortcuts {
		if flag := f.command.Flags().Lookup(key); flag.Changed {
			o, bad := loader.NewOverride("--"+key, key, flag.Value.String())
			overrides, err = append(overrides, o), errors.Join(err, bad)
		}
	}
	if err != nil {
		return nil, err
	}
	return d.With(overrides...)
}

// workFlags say how to carry a batch out.
type workFlags struct {
	batch.Options
	folder string
	force  bool
}

func addWorkersFlag(command *cobra.Command) *workFlags {
	f := &workFlags{}
	command.Flags().IntVar(&f.Workers, "workers", 0, "use `N` cores (default: all, or those that Slurm gave); results do not depend on it")
	return f
}

func addWorkFlags(command *cobra.Command) *workFlags {
	f, flags := addWorkersFlag(command), command.Flags()
	flags.StringVarP(&f.folder, "output", "o", "", "write the tables and the report to the folder `DIR`, or resume the work there")
	flags.BoolVar(&f.force, "force", false, "replace the results of another study in that folder")
	flags.IntVar(&f.Trace, "trace", 0, "record every event of the first `N` replications")
	flags.BoolVar(&f.Verify, "verify", false, "check every solve against one from scratch (slow)")
	_ = command.MarkFlagDirname("output") // fails only for a flag that does not exist
	return f
}

// options fills in the defaults. The caller ends the progress bar.
func (f *workFlags) options(c *console, bar *progress) (batch.Options, error) {
	o := f.Options
	if o.Workers < 0 || o.Workers > mostWorkers || o.Trace < 0 {
		return o, diag.Usage("--workers must be from 1 to %d, and --trace 0 or more", mostWorkers)
	}
	if o.Workers == 0 {
		o.Workers = slurm.CPUs()
	}
	if o.Workers == 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	o.Warn, o.Progress = c.warn, bar.show
	return o, nil
}

func addJSONFlag(command *cobra.Command) *bool {
	return command.Flags().Bool("json", false, "print one JSON object")
}
