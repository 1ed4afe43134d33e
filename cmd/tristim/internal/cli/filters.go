package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/filtersop"
)

func filtersCommand() *cobra.Command {
	var request filtersop.Request
	command := &cobra.Command{
		Use:   "filters FILE...",
		Short: "Rate filters from their curves, choose among them, or derive a calibration",
		Example: `  tristim filters r.csv g.csv b.csv --sensor sensor.csv --plot fit.svg
  tristim filters catalogue.csv --sensor qe.csv --quantum-efficiency --choose 6`,
		Args: cobra.MinimumNArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Files = args
			result, err := filtersop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printFilters)
		}),
	}
	flags := command.Flags()
	flags.StringVar(&request.Sensor, "sensor", "", "the `FILE` of the sensor's curve, unless the filters' curves include it")
	flags.BoolVar(&request.QuantumEfficiency, "quantum-efficiency", false, "the sensor's curve is its response to photons, not to energy")
	flags.Var(parsed(&request.Illuminant, "NAME", parseIlluminant), "illuminant", "the light of the predicted errors (default D65)")
	flags.StringVar(&request.Light, "light", "", "the `FILE` of a measured light, in place of an illuminant")
	flags.StringVar(&request.Reflectances, "reflectances", "", "the `FILE` of the surfaces to predict errors on (default the ColorChecker)")
	flags.IntVar(&request.Choose, "choose", 0, "rate only the best `N` filters")
	flags.StringVar(&request.Plot, "plot", "", "draw the best approximation to the colour-matching functions in `FILE` (.svg, .png or .pdf)")
	flags.StringVarP(&request.Output, "output", "o", "", "derive a calibration from the curves, and write it to `FILE`")
	addTableFlags(command, &request.Tables)
	addFitFlag(command, &request.Method)
	command.MarkFlagsMutuallyExclusive("illuminant", "light")
	return command
}

func printFilters(w io.Writer, r *filtersop.Result) {
	if r.Choice != nil {
		search := "found by exchanging filters"
		if r.Choice.Exhaustive {
			search = "of every subset"
		}
		fmt.Fprintf(w, "The best %d %s, by RMS dE76 of a least-squares matrix, leave-one-out and with shot noise: %.2f\n\n", len(r.Filters), search, r.Choice.Error)
	}
	fmt.Fprintln(w, "filter\tNeugebauer's q")
	for i, name := range r.Filters {
		fmt.Fprintf(w, "%s\t%.3f\n", name, r.Q[i])
	}
	fmt.Fprintf(w, "\nVora's measure: %.4f\n", r.Vora)
	if r.F1 != nil {
		fmt.Fprintf(w, "f1' of the best approximations, normalised under illuminant A: x %.1f %%, y %.1f %%, z %.1f %%\n", 100*r.F1[0], 100*r.F1[1], 100*r.F1[2])
	}
	if r.Errors != nil {
		fmt.Fprintf(w, "\nPredicted without noise: %s fit on %d reflectances (%s) under %s; condition number %.3g\n", r.Fit, r.Patches, r.Reflectances, r.Light, r.Condition)
		printErrorsHeading(w)
		printErrors(w, "fitted", *r.Errors)
	}
	if r.CrossValidated != nil {
		printErrors(w, "cross-validated", *r.CrossValidated)
	}
	fmt.Fprintln(w, "\nAssumed:")
	for _, note := range r.Assumed {
		fmt.Fprintln(w, "-", note)
	}
	if r.File != "" {
		fmt.Fprintln(w, "\nCalibration:", r.File)
	}
	if r.Plot != "" {
		fmt.Fprintln(w, "\nPlot:", r.Plot)
	}
}
