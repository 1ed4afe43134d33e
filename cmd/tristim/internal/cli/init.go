package cli

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/configs"
	"github.com/tristim/tristim/internal/atomicfile"
)

type fileResult struct {
	File string `json:"file"`
}

func initCommand() *cobra.Command {
	var rig string
	command := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented settings file, " + config.FileName + " by default",
		Args:  cobra.MaximumNArgs(1),
		RunE: action(func(_ context.Context, out *output, args []string) error {
			path := append(args, config.FileName)[0]
			text, err := configs.Files.ReadFile(rig + ".yaml")
			if err != nil {
				return usageError{fmt.Errorf("there is no example rig %q: use usb3, paper or sim", rig)}
			}
			if _, err := os.Lstat(path); err == nil {
				return fmt.Errorf("%s exists already: edit it, or name another file", path)
			}
			if err := atomicfile.WriteBytes(path, text); err != nil {
				return err
			}
			return show(out, fileResult{path}, func(w io.Writer, r fileResult) {
				fmt.Fprintf(w, "Wrote %s. Edit it, then run: tristim devices check\n", r.File)
			})
		}),
	}
	command.Flags().StringVar(&rig, "rig", "usb3", "the `EXAMPLE` to start from: usb3, paper or sim")
	return command
}
