package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/importop"
	"github.com/tristim/tristim/raster"
)

func importCommand() *cobra.Command {
	var request importop.Request
	command := &cobra.Command{
		Use:   "import FILE|DIR... -o SHOOT",
		Short: "Make a shoot from loose frames, colour pictures or cubes, going by their headers and names",
		Example: `  tristim import frames --dry-run
  tristim import frames -o chart --chart colorchecker24 --illuminant D65
  tristim import stack.tif -o scene --filters 450nm,550nm,650nm --exposure 8ms
  tristim import frames -o scene --pattern '{kind}-{filter}-{ms}-*'
  tristim import chart.dng dark.dng -o chart --chart colorchecker24 --illuminant D65
  tristim import plain.nef tinted.nef -o scene --filters plain,tinted
  tristim import cube.hdr -o scene --bands 400-700nm/10`,
		Args: cobra.MinimumNArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Paths = args
			result, err := importop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printImport)
		}),
	}
	flags := command.Flags()
	flags.StringVarP(&request.Output, "output", "o", "", "the new shoot's `FOLDER`")
	flags.BoolVar(&request.DryRun, "dry-run", false, "show what was concluded, and write nothing")
	flags.BoolVar(&request.Link, "link", false, "hard-link the files where possible, instead of copying them")
	flags.StringSliceVar(&request.Filters, "filters", nil, "the filters' `NAMES` in order; frames that name none take them in turn")
	flags.Var(listed(&request.Exposures, "[NAME=]TIME", importop.ParseExposures), "exposure", "the exposure of a filter or file, or of all frames that state none (repeatable)")
	flags.Var(listed(&request.Gains, "[NAME=]GAIN", importop.ParseGain), "gain",
		"the gain of a filter or file, or of all: ISO 400, 6 dB or 0.5 e/ADU (repeatable)")
	flags.Var(listed(&request.Patterns, "PATTERN", parsePatterns), "pattern", "how files are named, with *, {filter}, {kind}, {exposure}, {ms}, {us} and {black} (repeatable)")
	flags.Var(parsed(&request.Bayer, "PATTERN", importop.ParseBayer), "bayer",
		"the frames are mosaics of RGGB, BGGR, GRBG or GBRG, or none are, whatever their headers say")
	flags.StringSliceVar(&request.Bands, "bands", nil, "the `BANDS` to take of a cube: such as 3,7,12 or 1-120/4 or 450nm,550nm or 400-700nm/10")
	flags.Var(parsed(&request.BandAxis, "first|last", parseBandAxis), "band-axis", "where a NumPy cube has its bands (default: last)")
	flags.BoolVar(&request.Bracket, "bracket", false, "the colour pictures or cubes are exposures through one filter, under one light")
	flags.Var(parsed(&request.Prefer, "header|name", parsePreference), "prefer", "which to believe where they disagree")
	flags.StringArrayVar(&request.Exclude, "exclude", nil, "leave out the files that match a `WILDCARD` (repeatable)")
	flags.Var(parsed(&request.Manifest.BlackLevel, "COUNT", parseBlackLevel), "black-level", "the count of an unexposed pixel, used when there are no darks")
	flags.Float64Var(&request.Manifest.Saturation, "saturation", 0, "the `COUNT` at which the sensor clips")
	flags.Var(parsed(&request.Plate, "X,Y,W,H", parseRegion), "plate", "where the white plate lies")
	flags.StringVar(&request.PlateSpectrum, "plate-spectrum", "", "the `FILE` of the plate's measured radiance")
	flags.Var(parsed(&request.PlateReflectance, "NUMBER|FILE", parseReflectance), "plate-reflectance", "that of a plate that is not a perfect white")
	flags.StringArrayVar(&request.Charts, "chart", nil, "the `LAYOUT` of a chart in the scene (repeatable)")
	flags.StringArrayVar(&request.References, "reference", nil, "the reference `FILE` of each chart in turn")
	flags.Var(listed(&request.Corners, "X,Y,...", parseCornersOfChart), "corners",
		"the centres of each chart's corner patches in turn, clockwise from patch 1, in the shoot's pixels; '' to search")
	flags.Var(parsed(&request.Manifest.Illuminant, "NAME", parseIlluminant), "illuminant", "the light, when the plate was not measured")
	flags.BoolVar(&request.NoAlign, "no-align", false, "nothing moves between filters")
	return command
}

func parsePatterns(text string) ([]importop.Pattern, error) {
	pattern, err := importop.ParsePattern(text)
	return []importop.Pattern{pattern}, err
}

func parseCornersOfChart(text string) ([][]raster.Point, error) {
	if text == "" {
		return [][]raster.Point{nil}, nil
	}
	corners, err := parseChartCorners(text)
	return [][]raster.Point{corners}, err
}

func parseBandAxis(text string) (importop.BandAxis, error) {
	axis := importop.BandAxis(strings.ToLower(text))
	if axis != importop.BandsFirst && axis != importop.BandsLast {
		return "", errors.New("give first or last")
	}
	return axis, nil
}

func parsePreference(text string) (importop.Source, error) {
	source := importop.Source(strings.TrimSuffix(strings.ToLower(text), "s"))
	if source != importop.Header && source != importop.Name {
		return "", errors.New("give header or name")
	}
	return source, nil
}

func parseReflectance(text string) (capture.Reflectance, error) {
	return capture.Reflectance(text), capture.Reflectance(text).Check()
}

func parseBlackLevel(text string) (*float64, error) {
	numbers, err := parseNumbers(text, 1)
	if err != nil {
		return nil, err
	}
	return &numbers[0], nil
}

func printImport(w io.Writer, r *importop.Result) {
	fmt.Fprintln(w, "File\tKind\tFilter\tExposure\tBlack level\tSaturation\tGain")
	for _, f := range r.Frames {
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n",
			printable(f.Label()), sourced("%s", f.Kind, "light (default)"), sourced("%s", f.Filter, "-"),
			sourced("%.6g s", f.Exposure, "-"), sourced("%.6g", f.BlackLevel, "-"), sourced("%.6g", f.Saturation, "-"), sourced("%s", f.Gain, "-"))
	}
	for _, skipped := range r.Skipped {
		fmt.Fprintln(w, "Skipped", printable(skipped))
	}
	if r.Shoot == "" {
		fmt.Fprintln(w, "Nothing was written.")
	} else {
		fmt.Fprintf(w, "Made %s: %d frames, %d filters.\n", r.Shoot, len(r.Frames), len(r.Filters))
	}
}

// sourced formats a fact with its source.
func sourced[T comparable](format string, fact importop.Fact[T], unknown string) string {
	if fact.From == "" {
		return unknown
	}
	return fmt.Sprintf("%s (%s)", printable(fmt.Sprintf(format, fact.Value)), fact.From)
}

// printable quotes text from a file that would otherwise upset a table or a terminal.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}
