package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
)

// withPageFlag lets --page stand for the #N after the name of a command's first image.
func withPageFlag(command *cobra.Command) *cobra.Command {
	page := command.Flags().Int("page", 0, "the first image's page, a `NUMBER` from 1; any image may be named as FILE#NUMBER")
	run := command.RunE
	command.RunE = func(command *cobra.Command, args []string) error {
		if !command.Flags().Changed("page") {
			return run(command, args)
		}
		if *page < 1 {
			return usageError{errors.New("pages are counted from 1")}
		}
		args[0] = fmt.Sprintf("%s#%d", args[0], *page)
		return run(command, args)
	}
	return command
}
