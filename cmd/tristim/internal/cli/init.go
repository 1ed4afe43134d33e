package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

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
	var choices config.Choices
	command := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented settings file, " + config.FileName + " by default",
		Example: "  tristim init --camera u3v --wheel fw102c:/dev/ttyUSB0 --radiometer jeti:/dev/ttyUSB1\n" +
			"  tristim init --camera indi:localhost:7624 --wheel command:./leds --filters 450,530,630",
		Args: cobra.MaximumNArgs(1),
		RunE: action(func(_ context.Context, out *output, args []string) error {
			path := append(args, config.FileName)[0]
			text, err := initialSettings(rig, out.command.Flags().Changed("rig"), choices)
			if err != nil {
				return usageError{err}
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
	flags := command.Flags()
	flags.StringVar(&rig, "rig", "usb3", "the `EXAMPLE` to start from, if no instrument is named: "+exampleRigs)
	flags.StringVar(&choices.Camera, "camera", "", "`DRIVER[:CONNECTION]`: "+strings.Join(config.CameraDrivers, ", "))
	flags.StringVar(&choices.Wheel, "wheel", "", "`DRIVER[:CONNECTION]`: "+strings.Join(config.WheelDrivers, ", "))
	flags.StringVar(&choices.Radiometer, "radiometer", "", "`DRIVER[:CONNECTION]`: "+strings.Join(config.RadiometerDrivers, ", "))
	flags.StringSliceVar(&choices.Filters, "filters", nil, "the filters' `NAMES` in the order of their slots (default R,G,B)")
	return command
}

const exampleRigs = "usb3, paper, indi, leds or sim"

func initialSettings(rig string, rigIsNamed bool, choices config.Choices) ([]byte, error) {
	hasChoices := choices.Camera+choices.Wheel+choices.Radiometer != "" || len(choices.Filters) > 0
	switch {
	case hasChoices && rigIsNamed:
		return nil, errors.New("give either --rig or the instruments")
	case hasChoices:
		return config.Compose(choices)
	}
	text, err := configs.Files.ReadFile(rig + ".yaml")
	if err != nil {
		return nil, fmt.Errorf("there is no example rig %q: use %s", rig, exampleRigs)
	}
	return text, nil
}
