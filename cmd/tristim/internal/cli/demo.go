package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/demo"
)

func demoCommand() *cobra.Command {
	var request demo.Request
	command := &cobra.Command{
		Use:   "demo",
		Short: "Shoot, calibrate, develop and report on a simulated rig",
		Example: `  tristim demo
  tristim demo --out perfect-lens --faults none --size 640x480`,
		Args: cobra.NoArgs,
		RunE: action(func(ctx context.Context, out *output, _ []string) error {
			result, err := demo.Run(ctx, request, out.step)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printDemo)
		}),
	}
	flags := command.Flags()
	flags.StringVar(&request.Dir, "out", "tristim-demo", "the `DIR` to write into")
	flags.Var(parsed(&request.Size, "WxH", config.ParseSize), "size", "the simulated sensor's size (default 960x720)")
	flags.StringSliceVar((*[]string)(&request.Faults), "faults", nil,
		"the `FAULTS` of its lens and sensor: all (default), none, or some of distortion, defocus, glare, sag")
	command.AddCommand(demoFramesCommand())
	return command
}

func demoFramesCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "frames DIR",
		Short:   "Write loose frames from the simulated rig, to practise importing on",
		Example: "  tristim demo frames practice",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			frames, err := demo.WriteFrames(ctx, args[0])
			if err != nil {
				return err
			}
			return show(out, frames, printDemoFrames)
		}),
	}
}

func printDemoFrames(w io.Writer, f *demo.Frames) {
	var corners []string
	for _, corner := range f.ChipCorners {
		corners = append(corners, fmt.Sprintf("%.0f,%.0f", corner[0], corner[1]))
	}
	fmt.Fprintf(w, "The rig is simulated. Its frames are in %s: charts, scene and corrections.\n", f.Dir)
	fmt.Fprintf(w, "Saturation:\t%d\n", f.Saturation)
	fmt.Fprintf(w, "White plate:\t%d,%d,%d,%d\n", f.Plate[0], f.Plate[1], f.Plate[2], f.Plate[3])
	fmt.Fprintf(w, "Corners of the 5x8 chart:\t%s\n", strings.Join(corners, ","))
}

func printDemo(w io.Writer, r *demo.Result) {
	fmt.Fprintln(w, "The rig is simulated: no figure here comes from hardware.")
	printCalibration(w, r.Calibration)
	if r.Corrections != nil {
		printCorrections(w, r.Corrections)
	}
	fmt.Fprintln(w, "\nScene\tXYZ image\thull volume\tbeyond the optimal solid\tsurely")
	for _, scene := range r.Scenes {
		fmt.Fprintf(w, "%s\t%s\t%.0f\t%.1f %%\t%s\n",
			scene.Name, scene.Image, scene.HullVolume, scene.BeyondOptimal, optional("%.1f %%", scene.SurelyBeyondOptimal))
	}
	fmt.Fprintf(w, "\nReport: %s\n", r.Report)
}

func printCorrections(w io.Writer, c *demo.Corrections) {
	edge, shadow := c.EdgeChroma, c.ShadowLuminance
	fmt.Fprintf(w, "\nCorrections in the %s scene\tbefore\tafter\ttruth\n", c.Scene)
	fmt.Fprintf(w, "mean C* around a grey edge\t%.1f\t%.1f\t%.1f\n", edge.Before, edge.After, edge.Truth)
	fmt.Fprintf(w, "cd/m² of a shadow\t%.2f\t%.2f\t%.2f\n", shadow.Before, shadow.After, shadow.Truth)
}
