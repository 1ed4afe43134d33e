package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
)

func developCommand() *cobra.Command {
	var request developop.Request
	command := &cobra.Command{
		Use:   "develop SHOOT... --calibration CAL.json -o XYZ.tif",
		Short: "Turn a shoot into a float32 XYZ image and an sRGB preview",
		Long:  "Turn a shoot into a float32 XYZ image and an sRGB preview. Several shoots go into the folder that -o names.",
		Example: `  tristim develop scene --calibration cal.json -o scene.tif
  tristim develop monday tuesday --calibration cal.json -o images
  tristim develop scene --calibration cal.json --relight A -o tungsten.tif`,
		Args: cobra.MinimumNArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			if ops.IsBatch(args, request.Output) {
				batch, err := developop.RunAll(ctx, args, request, out.step)
				if err != nil {
					return err
				}
				return showBatch(out, batch, "shoots could not be developed", printDevelopment)
			}
			request.Shoot = args[0]
			result, err := developop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printDevelopment)
		}),
	}
	flags := command.Flags()
	flags.StringVar(&request.Calibration, "calibration", "", "the calibration `FILE`")
	flags.StringVarP(&request.Output, "output", "o", "", "the XYZ image `FILE` to write, or the folder for several")
	flags.BoolVar(&request.NoPreview, "no-preview", false, "do not write NAME.preview.png beside the image")
	addTableFlags(command, &request.Tables)
	flags.StringVar(&request.RelightBy, "relight", "", "give the colours under another `LIGHT`, by name or file, from estimated spectra")
	addObserverFlag(command, &request.Observer)
	addKeepFocusFlag(command, &request.KeepFocus)
	require(command, "calibration", "output")
	return command
}

func printDevelopment(w io.Writer, r *developop.Result) {
	units := "relative, with Y = 100 for a perfect white"
	if r.Absolute {
		units = "absolute, with Y in cd/m²"
	}
	printCalibrationVerdict(w, r.CalibrationVerdict)
	fmt.Fprintf(w, "Image:\t%s, %dx%d, %s\n", r.File, r.Width, r.Height, units)
	printEstimated(w, r.Relit, r.Observer)
	if r.Preview != "" {
		fmt.Fprintf(w, "Preview:\t%s\n", r.Preview)
	}
	fmt.Fprintf(w, "White:\tX %.5g, Y %.5g, Z %.5g\n", r.White[0], r.White[1], r.White[2])
	fmt.Fprintf(w, "Flagged:\t%d pixels clipped, %d out of frame\n", r.ClippedPixels, r.OutsidePixels)
	printCamera(w, r.Camera)
	printOptics(w, r.Filters)
	printMissing(w, r.Missing)
}
