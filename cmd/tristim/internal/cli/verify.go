package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/verifyop"
)

func verifyCommand() *cobra.Command {
	var request verifyop.Request
	command := &cobra.Command{
		Use:   "verify {SHOOT | --responses TABLE --reference FILE} --calibration CAL.json",
		Short: "Check a calibration against a new chart shoot; exit 1 past the tolerance",
		Example: `  tristim verify this-morning --calibration cal.json
  tristim verify --responses nylon.csv --reference nylon-spectra.csv --calibration cal.json`,
		Args: cobra.MaximumNArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Shoot = strings.Join(args, "")
			if err := request.Table.Check(request.Shoot); err != nil {
				return usageError{err}
			}
			if !(request.Tolerance > 0) {
				return usageError{errors.New("--tolerance must be above 0")}
			}
			result, err := verifyop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			if err := show(out, result, printVerification); err != nil || result.Pass {
				return err
			}
			return fmt.Errorf("%s is past the tolerance on %s: check the chart and the light, then recalibrate",
				request.Calibration, cmp.Or(request.Shoot, request.Table.Responses))
		}),
	}
	flags := command.Flags()
	flags.StringVar(&request.Calibration, "calibration", "", "the calibration `FILE`")
	flags.Float64Var(&request.Tolerance, "tolerance", calibrate.UsualTolerance, "the mean CIEDE2000 to stay below; the 90th percentile must stay below twice it")
	addResponseFlags(command, &request.Table)
	require(command, "calibration")
	return command
}

func printVerification(w io.Writer, r *verifyop.Result) {
	printVerdict(w, r.Pass, r.Tolerance)
	printCause(w, r.WarningDetails)
	printErrorsHeading(w)
	printErrors(w, fmt.Sprint(r.Patches, " patches"), r.Errors)
	fmt.Fprintln(w)
	printSpectralErrors(w, "Spectra", r.Spectral)
	printCamera(w, r.Camera)
	if r.Drift != nil {
		fmt.Fprintf(w, "Drift since calibration: dE00 %.2f mean, %.2f max\n", r.Drift.Mean, r.Drift.Max)
	}
}

func printVerdict(w io.Writer, pass bool, tolerance float64) {
	fmt.Fprintf(w, "Against dE00 mean < %g and p90 < %g: %s\n", tolerance, 2*tolerance, verdict(pass))
}
