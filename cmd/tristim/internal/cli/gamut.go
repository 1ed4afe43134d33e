package cli

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/gamut"
)

func gamutCommand() *cobra.Command {
	var request gamutop.Request
	var edgeSlope *float64
	var dilation *int
	var sideBySide bool
	command := &cobra.Command{
		Use:   "gamut IMAGE... | --spectra FILE... | --reference NAME",
		Short: "Find the gamut of images or spectra, and compare it with known ones",
		Long: "Find the highest chroma in each cell of lightness and hue, and the convex hull of the colours, and compare\n" +
			"them with known gamuts. " +
			"Images and saved gamuts are merged into one, unless --side-by-side is given.\n" +
			"Spectra may be files or folders, each as PATH or CATEGORY=PATH.",
		Example: `  tristim gamut scene.tif --report gamut.html
  tristim gamut --side-by-side a.tif b.tif
  tristim gamut --spectra paints.csv --illuminant D65
  tristim gamut --reference pointer --illuminant C`,
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Files = args
			if sideBySide {
				return compareGamuts(ctx, out, request)
			}
			result, err := gamutop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printGamut)
		}),
	}
	flags := command.Flags()
	command.PreRun = func(*cobra.Command, []string) {
		if flags.Changed("edge-slope") || flags.Changed("dilate") {
			request.EdgeSlope, request.Dilation = *edgeSlope, dilation
		}
	}
	flags.BoolVar(&request.Spectra, "spectra", false, "the arguments are reflectance spectra")
	addTableFlags(command, &request.Tables)
	flags.BoolVar(&sideBySide, "side-by-side", false, "compare the arguments with one another, in place of merging them")
	flags.StringVar(&request.Reference, "reference", "", "a known gamut's `NAME`: optimal, pointer, srgb, adobe-rgb, display-p3 or bt2020")
	flags.Var(parsed(&request.Illuminant, "NAME", parseIlluminant), "illuminant", "the light to adapt to, or to light spectra with (default D50)")
	flags.StringVar(&request.Light, "light", "", "a `FILE` with a measured light, in place of --illuminant")
	flags.Var(parsed(&request.Adaptation, "METHOD", colorimetry.ParseAdaptation), "adapt", "von-kries (default), bradford or none")
	flags.Var(parsed(&request.White, "X,Y,Z", parseWhite), "white", "the images' white, in place of their own")
	flags.IntVar(&request.MinCount, "min-pixels", 0, "the `NUMBER` of pixels or samples that must reach a cell's chroma (default 1)")
	flags.Var(parsed(&request.Tolerance, "DELTA-E", parseOptionalNumber), "tolerance", "how far past the optimal solid a colour must be to count (default 1)")
	flags.Var(parsed(&request.Edges, "METHOD", gamut.ParseEdges), "edges",
		"the pixels to leave out: auto (default), those that may be false; paper, all edges; or none")
	edgeSlope = flags.Float64("edge-slope", gamut.DefaultEdgeSlope, "the change, in delta E a pixel, that makes an edge; selects --edges paper")
	dilation = flags.Int("dilate", gamut.DefaultDilation, "the `PIXELS` by which edges are grown; selects --edges paper")
	flags.Var(listed(&request.ExcludeRegions, "X,Y,W,H", parseRegions), "exclude-region", "a region of the images to leave out")
	flags.StringArrayVar(&request.Exclude, "exclude", nil, "a `NAME` to leave out of the spectra: SAMPLE, FILE, CATEGORY, FILE:SAMPLE or CATEGORY:SAMPLE")
	flags.StringVar(&request.ExcludeList, "exclude-list", "", "a `FILE` of such names, one a line")
	flags.StringVarP(&request.Save, "output", "o", "", "save the gamut to a JSON `FILE`, which can be merged later")
	flags.StringVar(&request.Table, "csv", "", "write the chroma table to a CSV `FILE`")
	flags.StringVar(&request.Mask, "mask", "", "write a PNG `FILE` that shows which pixels were used, and which are beyond the optimal solid")
	flags.StringVar(&request.PLY, "ply", "", "write the hull to a PLY `FILE`")
	flags.StringVar(&request.Report, "report", "", "write an HTML report to `FILE`")
	flags.StringVar(&request.Plots, "plots", "", "write the plots and tables into `DIR`")
	flags.StringSliceVar(&request.PlotFormats, "plot-format", nil, "`FORMATS` of the plots (default svg,png,pdf)")
	flags.IntSliceVar(&request.Sections, "sections", nil, "`LIGHTNESSES` of the a*b* plots (default 20,50,80)")
	flags.StringSliceVar(&request.Compare, "compare", nil, "`REFERENCES` to draw (default optimal,pointer,adobe-rgb)")
	flags.StringVar(&request.Name, "name", "", "the gamut's `NAME` in legends")
	addObserverFlag(command, &request.Observer)
	command.MarkFlagsMutuallyExclusive("illuminant", "light")
	return command
}

func compareGamuts(ctx context.Context, out *output, request gamutop.Request) error {
	comparison, err := gamutop.Compare(ctx, request)
	if err != nil {
		return err
	}
	out.warn(comparison.WarningDetails)
	return show(out, comparison, printComparison)
}

func printComparison(w io.Writer, c *gamutop.Comparison) {
	if slices.ContainsFunc(c.Gamuts, func(r *gamutop.Result) bool { return r.Simulated }) {
		fmt.Fprintln(w, "The rig was simulated.")
	}
	for i, table := range c.Tables() {
		if i > 0 {
			fmt.Fprintln(w)
		}
		for _, row := range table {
			fmt.Fprintln(w, strings.Join(row, "\t"))
		}
	}
}

func parseOptionalNumber(text string) (*float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	return &v, err
}

func printGamut(w io.Writer, r *gamutop.Result) {
	if r.Simulated {
		fmt.Fprintln(w, "The rig was simulated.")
	}
	fmt.Fprintln(w, "L*\tcells\thighest C*\tarea")
	for level, row := range r.Chroma {
		cells, highest := 0, 0.0
		for _, chroma := range row {
			if chroma != nil {
				cells, highest = cells+1, max(highest, *chroma)
			}
		}
		fmt.Fprintf(w, "%g\t%d\t%.1f\t%.0f\n", r.Lightness[level], cells, highest, r.Area[level])
	}
	fmt.Fprintln(w)
	for _, fact := range r.Facts() {
		fmt.Fprintf(w, "%s:\t%s\n", fact[0], fact[1])
	}
}
