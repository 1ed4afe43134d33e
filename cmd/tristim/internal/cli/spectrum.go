package cli

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/spectrumop"
	"github.com/tristim/tristim/spectral"
)

func spectrumCommand() *cobra.Command {
	var request spectrumop.Request
	command := &cobra.Command{
		Use:   "spectrum FILE",
		Short: "Show what is understood of a file of spectra or a chart reference",
		Example: `  tristim spectrum white.csv
  tristim spectrum chart.cxf --plot chart.svg -o clean.csv`,
		Args: cobra.ExactArgs(1),
		RunE: action(func(_ context.Context, out *output, args []string) error {
			request.File = args[0]
			result, err := spectrumop.Run(request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printSpectra)
		}),
	}
	command.Flags().StringVar(&request.Plot, "plot", "", "draw the spectra in `FILE` (.svg, .png or .pdf)")
	command.Flags().StringVarP(&request.Output, "output", "o", "", "write the spectra to `FILE` as plain CSV")
	addTableFlags(command, &request.Tables)
	addObserverFlag(command, &request.Observer)
	return command
}

var quantityDescriptions = map[spectral.Quantity]string{
	spectral.Unknown:     "not declared",
	spectral.Radiance:    "radiance in W/(sr m² nm); Y is in cd/m²",
	spectral.Flux:        "flux in W/nm, or intensity in W/(sr nm); Y is in lm or cd",
	spectral.Relative:    "relative power",
	spectral.Irradiance:  "irradiance in W/(m² nm); Y is in lx",
	spectral.Reflectance: "reflectance or transmittance, 1 for a perfect white; x, y and Y are under D50",
	spectral.Counts:      "raw counts",
	spectral.XYZ:         "XYZ",
	spectral.Lab:         "Lab",
}

func printSpectra(w io.Writer, r *spectrumop.Result) {
	fmt.Fprintf(w, "Samples: %d\nQuantity: %s\n", len(r.Samples), quantityDescriptions[r.Quantity])
	if nm := r.Samples[0].Wavelengths; len(nm) > 0 {
		fmt.Fprintf(w, "Wavelengths: %d, from %g to %g nm\n", len(nm), nm[0], nm[len(nm)-1])
	}
	if r.Illuminant != "" {
		fmt.Fprintln(w, "Illuminant of the file's colours:", r.Illuminant)
	}
	if r.Observer != 0 {
		fmt.Fprintf(w, "Observer of the file's colours: %d°\n", r.Observer)
	}
	if c := r.Samples[0].Computed; c != nil && c.Observer != 2 {
		fmt.Fprintf(w, "x, y and Y are computed for the %d° observer\n", c.Observer)
	}
	for _, note := range r.Notes {
		fmt.Fprintln(w, "Note:", note)
	}
	printSpectrumSamples(w, r.Samples)
	if r.Output != "" {
		fmt.Fprintln(w, "\nTable:", r.Output)
	}
	if r.Plot != "" {
		fmt.Fprintln(w, "\nPlot:", r.Plot)
	}
}

func printSpectrumSamples(w io.Writer, samples []spectrumop.Sample) {
	const mostListed = 300
	fmt.Fprint(w, "\nname")
	if len(samples[0].Values) > 0 {
		fmt.Fprint(w, "\tlowest\thighest\tx\ty\tY\tCCT (K)")
	}
	fmt.Fprintln(w, "\tin the file")
	for _, s := range samples[:min(len(samples), mostListed)] {
		fmt.Fprint(w, s.Name)
		if len(s.Values) > 0 {
			fmt.Fprintf(w, "\t%.4g\t%.4g", slices.Min(s.Values), slices.Max(s.Values))
			if c := s.Computed; c != nil {
				fmt.Fprintf(w, "\t%.4f\t%.4f\t%s\t%s", c.Chromaticity[0], c.Chromaticity[1], optional("%.5g", c.Y), optional("%.0f", c.CCT))
			} else {
				fmt.Fprint(w, "\t-\t-\t-\t-")
			}
			fmt.Fprint(w, "\tspectrum")
		}
		if s.XYZ != nil {
			fmt.Fprintf(w, "\tXYZ %.5g", *s.XYZ)
		}
		if s.Lab != nil {
			fmt.Fprintf(w, "\tLab %.2f", *s.Lab)
		}
		fmt.Fprintln(w)
	}
	if len(samples) > mostListed {
		fmt.Fprintf(w, "... and %d more, which --json lists\n", len(samples)-mostListed)
	}
}
