// Package cli is the command line. It parses arguments and prints results; the work is done by station and ops.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/internal/version"
)

// Exit codes.
const (
	exitSuccess = 0
	exitFailure = 1
	exitUsage   = 2
)

// Main runs the command in os.Args and returns its exit code. The first Ctrl-C asks it to stop, and a second ends it.
func Main() int {
	// Never touched, this takes no memory, and spares a short run the many collections of a small heap.
	ballast := make([]byte, 24<<20)
	defer runtime.KeepAlive(ballast)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)

	command, err := Root().ExecuteContextC(ctx)
	if err == nil {
		return exitSuccess
	}
	if _, failed := errors.AsType[failure](err); !failed {
		fmt.Fprintf(os.Stderr, "tristim: %v\nRun '%s --help' for usage.\n", err, command.CommandPath())
		return exitUsage
	}
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "tristim:", strings.Replace(err.Error(), context.Canceled.Error(), "interrupted", 1))
	} else {
		fmt.Fprintln(os.Stderr, "tristim:", err)
	}
	return exitFailure
}

func init() {
	cobra.EnableCommandSorting = false // the help lists commands in the order in which they are used
}

// Root returns the tree of commands.
func Root() *cobra.Command {
	root := &cobra.Command{
		Use:   "tristim",
		Short: "An imaging colorimeter: filter sequences to CIE XYZ images and their gamuts",
		Example: `  tristim demo
  tristim import frames -o charts --chart colorchecker24 --illuminant D65
  tristim calibrate charts -o cal.json
  tristim develop scene --calibration cal.json -o scene.tif
  tristim probe scene.tif 310,240,20,20`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().Bool("json", false, "print the result as JSON")
	root.PersistentFlags().Bool("strict", false, "exit with 1 if there is a serious warning")
	addTask(root, "Try it without hardware", demoCommand())
	addTask(root, "Set up a rig", filtersCommand(), initCommand(), devicesCommand(), wheelCommand(), measureCommand())
	addTask(root, "Run a rig", shootCommand(), calibrationsCommand(), serveCommand(), jobsCommand())
	addTask(root, "Bring in and check files", importCommand(), spectrumCommand(), withPageFlag(chartCommand()), alignCommand())
	addTask(root, "Make XYZ images",
		characteriseCommand(), calibrateCommand(), verifyCommand(), developCommand(), withPageFlag(filmCommand()), testChartCommand())
	addTask(root, "Measure and export images",
		withPageFlag(probeCommand()), gamutCommand(), withPageFlag(statsCommand()), withPageFlag(exportCommand()))
	addBuiltIns(root)
	return root
}

// addTask adds commands that the help lists under one heading.
func addTask(root *cobra.Command, task string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: task, Title: task + ":"})
	for _, command := range commands {
		command.GroupID = task
	}
	root.AddCommand(commands...)
}

// addBuiltIns adds cobra's own commands now, and not when the program runs, so that they can be given examples.
func addBuiltIns(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			command.Example = "  tristim help develop"
		case "completion":
			command.Example = "  tristim completion bash --help"
			for _, shell := range command.Commands() {
				shell.Example = fmt.Sprintf("  tristim completion %s > tristim.%[1]s", shell.Name())
			}
		}
	}
}

// failure is an error in a command's work. Any other error, such as cobra's own, is one of usage.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// usageError is wrong usage that a command finds out for itself.
type usageError struct{ error }

// action adapts a command's work to cobra.
func action(work func(ctx context.Context, out *output, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		out := newOutput(command)
		err := work(command.Context(), out, args)
		if err == nil {
			err = out.checkStrict()
		}
		if _, misused := errors.AsType[usageError](err); err == nil || misused || errors.Is(err, ops.ErrInvalid) {
			return err
		}
		return failure{err}
	}
}

// require marks flags of the command as required.
func require(command *cobra.Command, flags ...string) {
	for _, flag := range flags {
		cobra.CheckErr(command.MarkFlagRequired(flag))
	}
}

// group returns a command that only holds others, and is wrong usage on its own.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{
		Use: name, Short: short, Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return errors.New(name + " needs a subcommand") },
	}
	command.AddCommand(commands...)
	return command
}
