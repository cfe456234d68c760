// Availsim simulates the throughput availability of networks whose parts fail and are repaired.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/availsim/availsim/internal/base/diag"
	"github.com/availsim/availsim/internal/input/schema"
	"github.com/availsim/availsim/sim"
	"github.com/availsim/availsim/study"
)

const (
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// console sends results to stdout, and all else to stderr.
type console struct {
	stdout, stderr io.Writer
	// started is set once the command line has been understood.
	started bool
}

func (c *console) print(text string, err error) error {
	if err == nil {
		_, err = io.WriteString(c.stdout, text)
	}
	return err
}

// answer is a result of package sim.
type answer interface {
	Text() string
	JSON() (string, error)
}

func (c *console) printAnswer(a answer, asJSON bool) error {
	if asJSON {
		return c.print(a.JSON())
	}
	return c.print(a.Text(), nil)
}

func (c *console) notef(format string, args ...any) {
	fmt.Fprintln(c.stderr, diag.Printable(fmt.Sprintf(format, args...)))
}

func (c *console) warn(warning string) { c.notef("warning: %s", warning) }

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c := &console{stdout: stdout, stderr: stderr}
	root := c.rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		c.notef("interrupted")
		return exitInterrupted
	case !c.started:
		fmt.Fprintf(stderr, "%v\nSee `%s --help`.\n", err, command.CommandPath())
		return exitBadInput
	}
	fmt.Fprintln(stderr, err)
	if study.IsInvalid(err) {
		return exitBadInput
	}
	return exitFailed
}

func (c *console) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "availsim",
		Short: "Throughput availability of networks whose parts fail and are repaired",
		Long: "availsim says what share of the flow a network will still deliver as its parts fail and are\n" +
			"repaired, how sure that figure is, and what to fix first.",
		Example: "  availsim run                      # the built-in example\n" +
			"  availsim init                     # write it out as gas.yaml, to edit\n" +
			"  availsim run gas.yaml -o results  # Parquet tables and report.html",
		Version: sim.Version(), SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(c.runCommand(), c.checkCommand(), c.initCommand(), c.flowCommand(), c.steadyCommand(),
		c.sweepCommand(), c.sizeCommand(), c.optimiseCommand(),
		c.mergeCommand(), c.statusCommand(), c.reportCommand(), c.importCommand(), c.schemaCommand(), c.versionCommand())
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		if name, unknown := strings.CutPrefix(err.Error(), "unknown flag: --"); unknown && schema.IsSetting(name) && command.Flag("set") != nil {
			return fmt.Errorf("%w; write --set %s=VALUE", err, name)
		}
		return err
	})
	for _, command := range root.Commands() {
		run := command.RunE
		command.RunE = func(command *cobra.Command, args []string) error {
			c.started = true
			return run(command, args)
		}
	}
	return root
}

// needs checks for exactly one argument, and says what it is.
func needs(what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) != 1 {
			return wrongArguments(command, what, args)
		}
		return nil
	}
}

func wrongArguments(command *cobra.Command, what string, args []string) error {
	hint := ""
	if set := command.Flag("set"); set != nil && set.Changed && len(args) > 1 {
		hint = "; write --set PATH=VALUE with no spaces, or in quotes"
	}
	return fmt.Errorf("%s takes one argument, %s, but got %d%s", command.Name(), what, len(args), hint)
}
