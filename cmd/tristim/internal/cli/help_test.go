package cli

import (
	"fmt"
	"slices"
	"testing"

	"github.com/spf13/cobra"
)

// parseCommandLine checks the arguments and flags of a line that starts with tristim, without running it.
// It returns the path of its command.
func parseCommandLine(line shellCommand) (string, error) {
	args := line.words[1:]
	if end := slices.Index(args, ">"); end >= 0 {
		args = args[:end]
	}
	command, args, err := Root().Find(args)
	if err != nil {
		return "", err
	}
	command.InitDefaultHelpFlag()
	command.InitDefaultVersionFlag()
	if err := command.ParseFlags(args); err != nil {
		return "", err
	}
	if command.Flags().Changed("help") {
		return command.CommandPath(), nil
	}
	if err := command.ValidateArgs(command.Flags().Args()); err != nil {
		return "", err
	}
	if err := command.ValidateRequiredFlags(); err != nil {
		return "", err
	}
	return command.CommandPath(), command.ValidateFlagGroups()
}

func checkExamples(command *cobra.Command) error {
	var used []string
	for _, example := range parseShell(command.Example) {
		if example.words[0] != "tristim" {
			return fmt.Errorf("%s does not start with tristim", example)
		}
		path, err := parseCommandLine(example)
		if err != nil {
			return fmt.Errorf("%s: %w", example, err)
		}
		used = append(used, path)
	}
	// A command that holds others may be shown by one of those.
	for _, shown := range append([]*cobra.Command{command}, command.Commands()...) {
		if slices.Contains(used, shown.CommandPath()) {
			return nil
		}
	}
	return fmt.Errorf("it has no example of its own, only %q", used)
}

func TestEveryCommandHasAnExampleThatItAccepts(t *testing.T) {
	var visit func(command *cobra.Command)
	visit = func(command *cobra.Command) {
		if err := checkExamples(command); err != nil {
			t.Errorf("the help of %s: %v", command.CommandPath(), err)
		}
		for _, child := range command.Commands() {
			visit(child)
		}
	}
	visit(Root())
}

func TestEveryCommandIsListedUnderATask(t *testing.T) {
	for _, command := range Root().Commands() {
		if command.GroupID == "" && command.Name() != "help" && command.Name() != "completion" {
			t.Errorf("%s is under no task: add it with addTask", command.Name())
		}
	}
}
