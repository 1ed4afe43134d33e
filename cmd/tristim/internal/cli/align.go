package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/alignop"
)

func alignCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "align FRAME...",
		Short:   "Find what brings each monochrome frame onto the first, and what then remains",
		Example: "  tristim align R.tif G.tif B.tif",
		Args:    cobra.MinimumNArgs(2),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			result, err := alignop.Run(ctx, args)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printAlignment)
		}),
	}
}

func printAlignment(w io.Writer, r *alignop.Result) {
	fmt.Fprintln(w, "Frame\tdx\tdy\tScale\tRotation\tUncertainty\tDistortion\tSofter by\tStill out by")
	for i, frame := range r.Frames {
		if !r.Confident[i] {
			fmt.Fprintf(w, "%s\t-\t-\t-\t-\tnot confident\n", frame)
			continue
		}
		fmt.Fprintf(w, "%s\t%.2f\t%.2f\t%.5f\t%.3f°\t%.2f px", frame, r.Shifts[i][0], r.Shifts[i][1], r.Scales[i], r.Rotations[i], r.Uncertainties[i])
		fmt.Fprintf(w, "\t%.2f px\t%s\t%s\n", r.Distortions[i], optional("%.2f px", r.Blurs[i]), optional("%.2f px", r.Residuals[i]))
	}
}
