package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/demo"
)

func demoCommand() *cobra.Command {
	var request demo.Request
	command := &cobra.Command{
		Use:   "demo",
		Short: "Shoot, calibrate, develop and report on a simulated rig",
		Args:  cobra.NoArgs,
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
	return command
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
