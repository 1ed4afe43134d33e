package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/exportop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/encoding"
)

func exportCommand() *cobra.Command {
	var request exportop.Request
	command := &cobra.Command{
		Use:   "export IMAGE... --as FORMAT -o FILE",
		Short: "Write images in the formats that other programs read",
		Long: "Write images in the formats that other programs read. Several images go into the folder that -o names.\n" +
			"With --calibration, a shoot folder is developed on the way.\n\nFormats:" + formatList(append(encoding.Formats(), exportop.CubeFormats()...)),
		Example: `  tristim export scene.tif --as exr -o scene.exr
  tristim export scene.tif --as srgb --compress-gamut -o scene.png
  tristim export scene.tif --as csv --space lab --grid 4x6 --region 100,80,600,400 -o patches.csv`,
		Args: cobra.MinimumNArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			if ops.IsBatch(args, request.Output) {
				batch, err := exportop.RunAll(ctx, args, request, out.step)
				if err != nil {
					return err
				}
				return showBatch(out, batch, "images could not be exported", printExport)
			}
			request.Image = args[0]
			result, err := exportop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printExport)
		}),
	}
	flags := command.Flags()
	flags.StringVar(&request.Format, "as", "", "the `FORMAT` to write")
	flags.StringVarP(&request.Output, "output", "o", "", "the `FILE` to write, or the folder for several")
	flags.StringVar(&request.Calibration, "calibration", "", "the calibration `FILE` to develop shoots with")
	flags.Var(parsed(&request.White, "X,Y,Z", parseWhite), "white", "the images' white, in place of their own")
	flags.Var(parsed(&request.Adaptation, "METHOD", colorimetry.ParseAdaptation), "adapt", "to D65: bradford (default), von-kries or none")
	flags.Var(parsed(&request.Space, "SPACE", encoding.ParseSpace), "space", "tiff, npy, csv: xyz (default), xyy or lab")
	flags.BoolVar(&request.Half, "half", false, "exr: store 16-bit floats")
	flags.Var(parsed(&request.Region, "X,Y,W,H", parseRegion), "region", "csv: the part of the image to write")
	flags.Var(parsed(&request.Grid, "ROWSxCOLUMNS", parseGrid), "grid", "csv: write the means of a grid of cells")
	flags.Float64Var(&request.Look.Exposure, "exposure", 0, "lighten by `STOPS`")
	flags.Var(parsed(&request.Look.Saturation, "FACTOR", parseOptionalNumber), "saturation", "multiply chroma")
	flags.BoolVar(&request.Look.RollOff, "roll-off", false, "bring what is near and above white smoothly below it")
	flags.BoolVar(&request.Look.CompressGamut, "compress-gamut", false, "compress chroma into BT.709, keeping L* and hue")
	flags.Var(parsed(&request.Look.Knee, "P", parseOptionalNumber), "knee", "where compression starts, from 0 to 1 (default: from the histogram)")
	addKeepFocusFlag(command, &request.KeepFocus)
	require(command, "as", "output")
	return command
}

func formatList(formats []encoding.Format) string {
	var list strings.Builder
	for _, format := range formats {
		fmt.Fprintf(&list, "\n  %-10s %s", format.Name, format.Description)
	}
	return list.String()
}

func parseGrid(text string) ([2]int, error) {
	first, second, _ := strings.Cut(strings.ToLower(text), "x")
	rows, rowsErr := strconv.Atoi(first)
	columns, columnsErr := strconv.Atoi(second)
	if rowsErr != nil || columnsErr != nil || min(rows, columns) < 1 {
		return [2]int{}, errors.New("give rows x columns, such as 4x6")
	}
	return [2]int{rows, columns}, nil
}

func printExport(w io.Writer, r *exportop.Result) {
	printCalibrationVerdict(w, r.CalibrationVerdict)
	if bands := r.Wavelengths; bands != nil {
		fmt.Fprintf(w, "%s\t%s\t%d bands from %g to %g nm\n", r.File, r.Format, len(bands), bands[0], bands[len(bands)-1])
		return
	}
	fmt.Fprintf(w, "%s\t%s\t%d pixels clipped\n", r.File, r.Format, r.ClippedPixels)
	if c := r.Compression; c != nil {
		fmt.Fprintf(w, "Chroma from %.3g to %.3g times BT.709's is compressed\n", c.Knee, c.Highest)
	}
}
