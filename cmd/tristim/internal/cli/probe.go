package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/probeop"
	"github.com/tristim/tristim/raster"
)

func probeCommand() *cobra.Command {
	var request probeop.Request
	var regionsFile string
	command := &cobra.Command{
		Use:   "probe IMAGE|SHOOT X,Y[,W,H]...",
		Short: "Read XYZ, luminance, xy, u'v', Lab, CCT and Duv at points and in regions",
		Long: "Read XYZ, luminance, xy, u'v', Lab, CCT and Duv at points and in regions.\n" +
			"A shoot is developed with --calibration, and each region's reflectance is estimated too.",
		Example: `  tristim probe scene.tif 310,240 620,60,80,80
  tristim probe scene.tif --regions panel.regions.json --csv panel.csv
  tristim probe scene --calibration cal.json 310,240,20,20 --plot spectrum.svg`,
		Args: cobra.MinimumNArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			if regionsFile != "" {
				return probeRegions(ctx, out, args, regionsFile, request)
			}
			var regions []raster.Region
			for _, arg := range args[1:] {
				region, err := raster.ParseRegion(arg)
				if err != nil {
					return usageError{err}
				}
				regions = append(regions, region)
			}
			if regions == nil {
				return usageError{errors.New("give a point as X,Y or a region as X,Y,W,H, or --regions")}
			}
			request.Image, request.Regions = args[0], regions
			result, err := probeop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printReadings)
		}),
	}
	flags := command.Flags()
	flags.StringVar(&request.Calibration, "calibration", "", "the calibration `FILE` to develop a shoot with")
	flags.StringVar(&request.CSV, "csv", "", "write a shoot's spectra, or the measurements of --regions, to `FILE`")
	flags.StringVar(&regionsFile, "regions", "", "measure and judge the named regions in `FILE`, as the console stores them")
	flags.StringVar(&request.Plot, "plot", "", "draw a shoot's spectra in `FILE` (.svg, .png or .pdf)")
	flags.Var(parsed(&request.White, "X,Y,Z", parseWhite), "white", "the image's white, in place of its own")
	return command
}

func printReadings(w io.Writer, result *probeop.Result) {
	unit := fmt.Sprintf("(white is %.5g)", result.White[1])
	if result.Absolute {
		unit = "cd/m²"
	}
	printCalibrationVerdict(w, result.CalibrationVerdict)
	printEstimated(w, result.Relit, result.Observer)
	for i, r := range result.Readings {
		if i > 0 {
			fmt.Fprintln(w)
		}
		fmt.Fprintf(w, "Region:\t%v, %d pixels\nLuminance:\t%.5g %s\n", r.Region, r.Pixels, r.Luminance, unit)
		fmt.Fprintf(w, "XYZ:\t%.5g ± %.3g\nL*a*b*:\t%.2f ± %.2f\nxy:\t%.4f\nu'v':\t%.4f\n", r.XYZ, r.Spread.XYZ, r.Lab, r.Spread.Lab, r.XY, r.UV)
		fmt.Fprintf(w, "CCT:\t%s\nDuv:\t%s\n", optional("%.0f K", r.CCT), optional("%+.4f", r.Duv))
		if s := r.Spectrum; s != nil {
			fmt.Fprintf(w, "Reflectance:\t%.3f, from %g to %g nm\n", s.Values, s.Wavelengths[0], s.Wavelengths[len(s.Wavelengths)-1])
		}
	}
}
