package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/lab"
	"github.com/tristim/tristim/pipeline/gamut"
)

func gamutCommand() *cobra.Command {
	var request lab.GamutRequest
	command := &cobra.Command{
		Use:   "gamut IMAGE...",
		Short: "Find the highest chroma in each cell of lightness and hue",
		Args:  cobra.MinimumNArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Images = args
			result, err := lab.Gamut(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.Warnings)
			return show(out, result, printGamut)
		}),
	}
	flags := command.Flags()
	flags.Var(parsed(&request.Illuminant, "NAME", parseIlluminant), "illuminant", "the light to adapt to (default D50)")
	flags.Var(parsed(&request.Adaptation, "METHOD", colorimetry.ParseAdaptation), "adapt", "von-kries (default), bradford or none")
	flags.Var(parsed(&request.White, "X,Y,Z", parseWhite), "white", "the images' white, in place of their plate's")
	flags.Float64Var(&request.EdgeSlope, "edge-slope", gamut.DefaultEdgeSlope, "the change, in delta E a pixel, that makes an edge")
	request.Dilation = flags.Int("dilate", gamut.DefaultDilation, "the `PIXELS` by which edges are grown")
	return command
}

func printGamut(w io.Writer, r *lab.GamutResult) {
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
	fmt.Fprintf(w, "\nVolume %.0f in %d cells; efficiency %.1f %% of the optimal colour solid under %s\n", r.Volume, r.FilledCells, r.Efficiency, r.Illuminant)
}
