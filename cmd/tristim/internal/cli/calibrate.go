package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/warn"
)

func calibrateCommand() *cobra.Command {
	var request calibrateop.Request
	command := &cobra.Command{
		Use:   "calibrate {SHOOT | --responses TABLE --reference FILE} -o CAL.json",
		Short: "Fit the transform from filter responses to XYZ on a shoot's charts and white plate",
		Example: `  tristim calibrate charts -o cal.json --report cal.html
  tristim calibrate charts -o cal.json --fit auto --camera camera.json --exclude 7
  tristim calibrate --responses cotton.csv --reference cotton-spectra.csv --illuminant D50 -o cal.json`,
		Args: cobra.MaximumNArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Shoot = strings.Join(args, "")
			if err := request.Table.Check(request.Shoot); err != nil {
				return usageError{err}
			}
			result, err := calibrateop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printCalibration)
		}),
	}
	flags := command.Flags()
	flags.StringVarP(&request.Output, "output", "o", "", "the calibration `FILE` to write")
	flags.StringVar(&request.Report, "report", "", "also write an HTML report to `FILE`")
	flags.StringVar(&request.CameraFile, "camera", "", "undo the response curve and glare in `FILE`, from characterise, and keep them")
	addFitFlag(command, &request.Method)
	flags.BoolVar(&request.KeepOutliers, "keep-outliers", false, "name the patches that do not belong, but fit them all the same")
	flags.BoolVar(&request.CorrectLight, "correct-light", false, "allow for uneven light and veiling glare on the charts")
	flags.Var(listed(&request.Weights, "[CHART:]PATCH,...", func(text string) ([]calibrateop.PatchWeight, error) { return parseWeights(text, "=0") }), "exclude", "patches to leave out")
	flags.Var(listed(&request.Weights, "[CHART:]PATCH=W,...", func(text string) ([]calibrateop.PatchWeight, error) { return parseWeights(text, "") }), "weight", "weights other than 1")
	addResponseFlags(command, &request.Table)
	require(command, "output")
	return command
}

func addResponseFlags(command *cobra.Command, table *ops.ResponseTable) {
	addTableFlags(command, &table.Tables)
	flags := command.Flags()
	flags.StringVar(&table.Responses, "responses", "", "in place of a shoot, a `TABLE` with a row for each patch and a column for each filter")
	flags.StringVar(&table.Reference, "reference", "", "the `FILE` of those patches' reflectances, XYZ or Lab")
	flags.StringVar(&table.Illuminant, "illuminant", "", "the `NAME` of the light that the table's colours are wanted under, such as D65")
}

func addFitFlag(command *cobra.Command, method *calibrate.Method) {
	command.Flags().Var(parsed(method, "METHOD", calibrate.ParseMethod), "fit", "lsq (default), perceptual, root-poly or auto")
}

var patchWeight = regexp.MustCompile(`^(?:(\d{1,6}):)?(\d{1,6})=(.+)$`)

// parseWeights reads items such as 19=2 and 2:7=0.5, each with suffix added. A bare number is of the first chart.
func parseWeights(text, suffix string) (weights []calibrateop.PatchWeight, err error) {
	for item := range strings.SplitSeq(text, ",") {
		var w calibrateop.PatchWeight
		match := patchWeight.FindStringSubmatch(strings.TrimSpace(item) + suffix)
		if match != nil {
			w.Chart, _ = strconv.Atoi(cmp.Or(match[1], "1")) // the pattern allows only digits
			w.Patch, _ = strconv.Atoi(match[2])
			w.Weight, err = strconv.ParseFloat(match[3], 64)
		}
		if match == nil || err != nil {
			return nil, fmt.Errorf("%q is not in the form shown by --help", item)
		}
		weights = append(weights, w)
	}
	return weights, nil
}

func printCalibration(w io.Writer, r *calibrateop.Result) {
	printVerdict(w, r.Pass, calibrate.UsualTolerance)
	printCause(w, r.WarningDetails)
	fmt.Fprintf(w, "Calibration %s: %s fit of filters %s on %d patches\n", r.File, r.Fit, strings.Join(r.Filters, ", "), r.Patches)
	for i, chart := range r.Charts {
		fmt.Fprintf(w, "Chart %d: %s; reference %s (%s)\n", i+1, chart.Layout, chart.Reference, chart.Quantity)
		if chart.Edition != "" {
			fmt.Fprintf(w, "  The edition is that %s\n", chart.Edition)
		}
	}
	if r.White.Luminance != nil {
		fmt.Fprintf(w, "White plate: %.5g cd/m², CCT %s\n", *r.White.Luminance, optional("%.0f K", r.White.CCT))
	}
	printCamera(w, r.Camera)
	printOptics(w, r.Optics)
	printMissing(w, r.Missing)
	fmt.Fprintln(w)
	printErrorsHeading(w)
	printErrors(w, "fitted", r.Errors)
	if r.CrossValidated != nil {
		printErrors(w, "leave-one-out", *r.CrossValidated)
	}
	fmt.Fprintf(w, "\nMean |dL*| %.2f, |dC*| %.2f, |dH*| %.2f; condition number %.3g\n", r.Split.Lightness, r.Split.Chroma, r.Split.Hue, r.Condition)
	if r.PixelNoise != nil {
		fmt.Fprintf(w, "Pixel noise within a patch: dE00 %.2f\n", *r.PixelNoise)
	}
	if r.GreyScale != nil {
		fmt.Fprintf(w, "Grey scale: exponent %.3f, worst dL* %+.2f\n", r.GreyScale.Exponent, r.GreyScale.WorstLightness)
	}
	printSpectralErrors(w, "Spectra, leave-one-out", r.Spectral)
}

func printSpectralErrors(w io.Writer, name string, e *calibrate.SpectralErrors) {
	if e != nil {
		fmt.Fprintf(w, "%s: RMS %.4f in reflectance; dE00 mean %.2f under A, %.2f under D50, %.2f under F11\n",
			name, e.RMS, e.Lights["A"].Mean, e.Lights["D50"].Mean, e.Lights["F11"].Mean)
	}
}

// printCause prints the first serious warning other than the verdict.
func printCause(w io.Writer, warnings warn.List) {
	for _, warning := range warnings.Only(warn.LevelSerious) {
		if warning.Code != "calibration-fails" {
			fmt.Fprintln(w, "Likeliest fault:", warning.Text)
			return
		}
	}
}

func printMissing(w io.Writer, missing []string) {
	if len(missing) > 0 {
		fmt.Fprintf(w, "Missing from the shoot: %s\n", strings.Join(missing, ", "))
	}
}

func printErrorsHeading(w io.Writer) {
	fmt.Fprintln(w, "\tdE76 mean\tgreys\tmax\tdE00 mean\tp90\tmax")
}

func printErrors(w io.Writer, name string, e calibrate.Errors) {
	fmt.Fprintf(w, "%s\t%.2f\t%s\t%.2f\t%.2f\t%.2f\t%.2f\n", name,
		e.DeltaE76.Mean, optional("%.2f", e.DeltaE76.GreyMean), e.DeltaE76.Max, e.DeltaE00.Mean, e.DeltaE00.P90, e.DeltaE00.Max)
}
