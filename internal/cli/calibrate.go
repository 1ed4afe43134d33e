package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/internal/lab"
)

func calibrateCommand() *cobra.Command {
	var request lab.CalibrateRequest
	command := &cobra.Command{
		Use:   "calibrate SHOOT -o CAL.json",
		Short: "Fit the transform from filter responses to XYZ on a shoot's charts and white plate",
		Args:  cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Shoot = args[0]
			result, err := lab.Calibrate(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.Warnings)
			return show(out, result, printCalibration)
		}),
	}
	flags := command.Flags()
	flags.StringVarP(&request.Output, "output", "o", "", "the calibration `FILE` to write")
	flags.StringVar(&request.Report, "report", "", "also write an HTML report to `FILE`")
	require(command, "output")
	return command
}

func printCalibration(w io.Writer, r *lab.CalibrateResult) {
	fmt.Fprintf(w, "Calibration %s: %s fit of filters %s on %d patches\n", r.File, r.Fit, strings.Join(r.Filters, ", "), r.Patches)
	for i, chart := range r.Charts {
		fmt.Fprintf(w, "Chart %d: %s; reference %s (%s)\n", i+1, chart.Layout, chart.Reference, chart.Quantity)
	}
	printMissing(w, r.Missing)
	fmt.Fprintln(w)
	printErrorsHeading(w)
	printErrors(w, "fitted", r.Errors)
	if r.CrossValidated != nil {
		printErrors(w, "leave-one-out", *r.CrossValidated)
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
