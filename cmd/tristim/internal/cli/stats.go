package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/statsop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/stats"
)

func statsCommand() *cobra.Command {
	request := statsop.Request{Space: statsop.Stored, Adaptation: colorimetry.Bradford}
	deltaMap := statsop.DeltaEMap{Formula: stats.CIEDE2000}
	var clipDots bool
	command := &cobra.Command{
		Use:   "stats IMAGE [IMAGE]",
		Short: "Give an image's statistics by ISO/TR 14672, or compare two images",
		Example: `  tristim stats scene.tif --space lab --skip-flagged --plots plots
  tristim stats scene.tif display.png --space lab --delta-e-map difference.png`,
		Args: cobra.RangeArgs(1, 2),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			if request.Dots != nil {
				request.Dots.Clip = clipDots
			} else if clipDots {
				return usageError{errors.New("--clip-dots needs --dots")}
			}
			if len(args) == 2 {
				comparison, err := statsop.Compare(ctx, [2]string(args), request, deltaMap)
				if err != nil {
					return err
				}
				out.warn(comparison.WarningDetails)
				return show(out, comparison, printStatsComparison)
			}
			if deltaMap.Path != "" {
				return usageError{errors.New("--delta-e-map needs two images")}
			}
			result, err := statsop.Run(ctx, args[0], request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printStats)
		}),
	}
	flags := command.Flags()
	flags.Var(parsed(&request.Space, "SPACE", parseStatsSpace), "space", "stored (default), or xyz or lab to convert first")
	flags.Var(parsed(&request.White, "X,Y,Z", parseWhite), "white", "the images' white, in place of their own")
	flags.Var(listed(&request.Exclude, "X,Y,W,H", parseRegions), "exclude-region", "a rectangle to leave out, with 4 pixels around it")
	flags.BoolVar(&request.SkipFlagged, "skip-flagged", false, "leave out the pixels that were clipped or out of frame")
	flags.Var(parsed(&request.Dots, "SCALE", stats.ParseDotScale), "dots", "give dot percentages on the scale 28-228 or 0-255")
	flags.BoolVar(&clipDots, "clip-dots", false, "hold dot percentages to 0-100")
	flags.IntVar(&request.Bins, "bins", stats.DefaultBins, "the largest `NUMBER` of bins in a histogram")
	flags.Var(parsed(&request.Window, "X,Y,W,H", parseRegion), "window", "the autocorrelation's area (default a centred square)")
	flags.IntVar(&request.Lags, "lags", 0, "the autocorrelation's largest shift in `PIXELS` (default 32)")
	flags.StringVar(&request.Plots, "plots", "", "write the plots and tables into `DIR`")
	flags.StringSliceVar(&request.PlotFormats, "plot-format", nil, "`FORMATS` of the plots (default svg,png,pdf)")
	flags.Var(parsed(&request.Adaptation, "METHOD", colorimetry.ParseAdaptation), "adapt", "to the first image's white, for delta E: bradford (default), von-kries or none")
	flags.StringVar(&deltaMap.Path, "delta-e-map", "", "map the differences of two images in `FILE`: .png, or .tif for the numbers")
	flags.Var(parsed(&deltaMap.Formula, "YEAR", parseFormula), "map-formula", "the map's delta E: 2000 (default) or 1976")
	return command
}

func parseStatsSpace(name string) (statsop.Space, error) {
	return statsop.Space(strings.ToLower(name)), nil
}

func parseFormula(year string) (stats.Formula, error) {
	switch year {
	case "2000":
		return stats.CIEDE2000, nil
	case "1976":
		return stats.CIE1976, nil
	}
	return "", errors.New("use 2000 or 1976")
}

func printFigures(w io.Writer, label string, values []float64) {
	fmt.Fprint(w, label)
	for _, v := range values {
		fmt.Fprintf(w, "\t%.6g", v)
	}
	fmt.Fprintln(w)
}

func printStats(w io.Writer, r *statsop.Result) {
	printCalibrationVerdict(w, r.CalibrationVerdict)
	fmt.Fprintf(w, "%s: %dx%d, %d of %d pixels used\n", r.File, r.Size[0], r.Size[1], r.Pixels.Used, r.Pixels.Total)
	printEstimated(w, r.Relit, r.Observer)
	if r.Simulated {
		fmt.Fprintln(w, "The rig was simulated.")
	}
	fmt.Fprintf(w, "(%s)\t%s\n", r.Unit, strings.Join(r.Channels, "\t"))
	deviations := make([]float64, len(r.Mean))
	for i := range deviations {
		deviations[i] = math.Sqrt(r.Covariance[i][i])
	}
	printFigures(w, "Mean", r.Mean)
	printFigures(w, "Standard deviation", deviations)
	printFigures(w, "Minimum", r.Min)
	printFigures(w, "Maximum", r.Max)
	for i, row := range r.Covariance {
		printFigures(w, "Covariance with "+r.Channels[i], row)
	}
	for i, axis := range r.Axes {
		printFigures(w, fmt.Sprintf("Axis %d, sigma %.6g", i+1, r.Sigma[i]), axis)
	}
	for lag := 1; lag <= r.Autocorrelation.Lags; lag *= 4 {
		printCorrelations(w, fmt.Sprintf("R(%d, 0)", lag), r.Autocorrelation.Horizontal, lag)
		printCorrelations(w, fmt.Sprintf("R(0, %d)", lag), r.Autocorrelation.Vertical, lag)
	}
	fmt.Fprintf(w, "V3\t%s\n", optional("%.6g", r.V3))
	if r.V4 != nil {
		fmt.Fprintf(w, "V4\t%.6g\n", *r.V4)
	}
}

func printCorrelations(w io.Writer, label string, channels [][]*float64, lag int) {
	fmt.Fprint(w, label)
	for _, values := range channels {
		fmt.Fprint(w, "\t", optional("%.4f", values[lag]))
	}
	fmt.Fprintln(w)
}

func printStatsComparison(w io.Writer, c *statsop.Comparison) {
	for _, r := range c.Images {
		printStats(w, r)
		fmt.Fprintln(w)
	}
	if change := c.Change; change != nil {
		printFigures(w, "Change of mean", change.Mean)
		printFigures(w, "Change of principal sigma", change.Sigma)
		fmt.Fprintf(w, "Ratio of V3\t%s\n\n", optional("%.6g", change.V3Ratio))
	}
	if d := c.DeltaE; d != nil {
		fmt.Fprintln(w, "Delta E\tmean\tmedian\t90 %\t95 %\t99 %\tmax")
		printDeltaESpread(w, stats.CIEDE2000, d.DeltaE00)
		printDeltaESpread(w, stats.CIE1976, d.DeltaE76)
	}
}

func printDeltaESpread(w io.Writer, formula stats.Formula, s stats.Spread) {
	fmt.Fprintf(w, "%s\t%.2f\t%.2f\t%.2f\t%.2f\t%.2f\t%.2f\n", formula, s.Mean, s.Median, s.P90, s.P95, s.P99, s.Max)
}
