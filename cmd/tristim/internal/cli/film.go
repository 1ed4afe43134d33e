package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/filmop"
)

func filmCommand() *cobra.Command {
	var request filmop.Request
	command := &cobra.Command{
		Use:   "film SCAN --film FILE --values density|transmittance --scale N -o XYZ.tif",
		Short: "Turn a scanned transparency into an XYZ image",
		Long: `Turn a scanned transparency into an XYZ image, by Sakamoto and Urabe's method: inverse film curve,
integral to analytical densities, Lambert-Beer spectra from the dye curves, D65 and the 1931 observer.
Pixels beyond the film curve are held at its end, flagged and counted.`,
		Example: `  tristim film drum.tif --film stock.yaml --values density --scale 1000 -o xyz.tif
  tristim film linear.tif --film example --values transmittance --scale 65535 -o xyz.tif`,
		Args: cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Scan = args[0]
			result, err := filmop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printFilm)
		}),
	}
	flags := command.Flags()
	flags.StringVar(&request.Film, "film", "", "the film's `FILE`, or example for a built-in, illustrative one")
	flags.StringVar(&request.Values, "values", "", "the `QUANTITY` that the scan holds: density, or linear transmittance")
	flags.Float64Var(&request.Scale, "scale", 0, "the stored value `N` for a density, or a transmittance, of 1")
	flags.StringVarP(&request.Output, "output", "o", "", "the XYZ image `FILE` to write")
	require(command, "film", "values", "scale", "output")
	return command
}

func printFilm(w io.Writer, r *filmop.Result) {
	fmt.Fprintf(w, "Image:\t%s, %dx%d, relative, with Y = 100 for the D65 white\n", r.File, r.Width, r.Height)
	fmt.Fprintf(w, "Film:\t%s\n", r.Film)
	fmt.Fprintf(w, "Flagged:\t%d pixels beyond the film curve or saturated, %d not numbers\n", r.ClippedPixels, r.OutsidePixels)
}
