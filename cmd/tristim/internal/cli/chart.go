package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/chartop"
	"github.com/tristim/tristim/raster"
)

func chartCommand() *cobra.Command {
	var request chartop.Request
	command := &cobra.Command{
		Use:   "chart IMAGE...",
		Short: "Find a colour chart's patches in a photograph, or in a frame for each filter",
		Example: `  tristim chart photo.jpg --overlay found.png
  tristim chart R.tif G.tif B.tif --json
  tristim chart photo.jpg --layout 5x8 --corners 430,378,716,372,720,536,428,540`,
		Args: cobra.MinimumNArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Images = args
			result, err := chartop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printChartPlace)
		}),
	}
	flags := command.Flags()
	flags.Var(parsed(&request.Layout, "NAME", parseChartLayout), "layout",
		strings.Join(chart.LayoutNames(), ", ")+", or ROWSxCOLUMNS with --corners (default: the Classic or the SG)")
	flags.Var(parsed(&request.Corners, "X,Y,...", parseChartCorners), "corners", "the centres of the corner patches, clockwise from patch 1, instead of a search")
	flags.StringVar(&request.Overlay, "overlay", "", "draw the patches on the picture in this PNG `FILE`")
	return command
}

func parseChartLayout(name string) (*chart.Layout, error) {
	layout, err := chart.ParseLayout(name)
	return &layout, err
}

// parseChartCorners reads pairs of numbers, however they are separated or bracketed.
func parseChartCorners(text string) ([]raster.Point, error) {
	fields := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;[]() ", r) })
	if len(fields) != 8 && len(fields) != 4 {
		return nil, errors.New("expected X,Y of four corner patches, or of the two ends of a single row or column")
	}
	numbers, err := parseNumbers(strings.Join(fields, ","), len(fields))
	var corners []raster.Point
	for ; len(numbers) > 0; numbers = numbers[2:] {
		corners = append(corners, raster.Point(numbers))
	}
	return corners, err
}

func printChartPlace(w io.Writer, r *chartop.Result) {
	fmt.Fprintf(w, "Layout: %s\nPatch\tx\ty\n", r.Layout)
	for i, centre := range r.Centres {
		if centre == nil {
			fmt.Fprintf(w, "%d\t-\t-\tmissing\n", i+1)
		} else {
			fmt.Fprintf(w, "%d\t%.1f\t%.1f\n", i+1, centre[0], centre[1])
		}
	}
}
