// Gendocs writes tristim's man pages, one for each command, into the folder that it is given, and its shell
// completions beside them, where Debian keeps each under /usr/share.
package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"github.com/tristim/tristim/cmd/tristim/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: gendocs DIR")
		os.Exit(2)
	}
	if err := errors.Join(writeManPages(os.Args[1]), writeCompletions(os.Args[1])); err != nil {
		fmt.Fprintln(os.Stderr, "gendocs:", err)
		os.Exit(1)
	}
}

func writeManPages(share string) error {
	dir := filepath.Join(share, "man", "man1")
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	root := cli.Root()
	root.DisableAutoGenTag = true
	root.InitDefaultVersionFlag()
	root.Long = root.Short + ".\n\nStart with `tristim demo`, which needs no hardware. The manual is in /usr/share/doc/tristim.\n"
	for _, task := range root.Groups() {
		root.Long += "\n" + task.Title + "\n"
		for _, command := range root.Commands() {
			if command.GroupID == task.ID {
				root.Long += fmt.Sprintf("  %-13s %s\n", command.Name(), command.Short)
			}
		}
	}
	for _, command := range root.Commands() {
		command.Hidden = command.GroupID == "" // the completions are installed, so their command needs no page
	}
	fenceTables(root)
	return doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "tristim", Manual: "tristim manual"}, dir)
}

var indentedLines = regexp.MustCompile(`(?m)(^[ \t]+.*\n?)+`)

// fenceTables keeps the indented lines of help texts as they are: cobra reads the texts as Markdown, and would reflow them.
func fenceTables(command *cobra.Command) {
	command.Long = indentedLines.ReplaceAllString(command.Long, "\n```\n$0\n```\n")
	for _, child := range command.Commands() {
		fenceTables(child)
	}
}

func writeCompletions(share string) error {
	root := cli.Root()
	for name, write := range map[string]func(path string) error{
		"bash-completion/completions/tristim":    func(path string) error { return root.GenBashCompletionFileV2(path, true) },
		"fish/vendor_completions.d/tristim.fish": func(path string) error { return root.GenFishCompletionFile(path, true) },
		"zsh/vendor-completions/_tristim":        root.GenZshCompletionFile,
	} {
		path := filepath.Join(share, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := write(path); err != nil {
			return err
		}
	}
	return nil
}
