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

// Root returns the tree of commands.
func Root() *cobra.Command {
	root := &cobra.Command{
		Use:           "tristim",
		Short:         "An imaging colorimeter: filter sequences to CIE XYZ images and their gamuts",
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().Bool("json", false, "print the result as JSON")
	root.PersistentFlags().Bool("strict", false, "exit with 1 if there is a serious warning")
	root.AddCommand(
		demoCommand(), initCommand(), devicesCommand(), wheelCommand(), measureCommand(), shootCommand(),
		serveCommand(), jobsCommand(), calibrationsCommand(),
		importCommand(), withPageFlag(chartCommand()), alignCommand(), spectrumCommand(),
		characteriseCommand(), calibrateCommand(), filtersCommand(), verifyCommand(), developCommand(),
		gamutCommand(), withPageFlag(exportCommand()), withPageFlag(probeCommand()),
		withPageFlag(statsCommand()), withPageFlag(filmCommand()), testChartCommand(),
	)
	return root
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
