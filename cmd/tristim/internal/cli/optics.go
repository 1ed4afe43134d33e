package cli

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/capture/linear"
)

func addKeepFocusFlag(command *cobra.Command, keep *bool) {
	command.Flags().BoolVar(keep, "keep-focus", false, "leave each filter as sharp as it is, although edges then have false colours")
}

// printOptics says what was done to bring the filters together, and what remains.
func printOptics(w io.Writer, filters []linear.FilterReport) {
	var residuals, distortions, blurs []string
	var maxBlur float64
	for i, f := range filters {
		if i > 0 {
			residuals = append(residuals, f.Name+" "+optional("%.2f", f.Residual))
		}
		if f.Distortion > 0 {
			distortions = append(distortions, fmt.Sprintf("%s %.2f", f.Name, f.Distortion))
		}
		if f.AddedBlur > 0 {
			blurs = append(blurs, fmt.Sprintf("%s %.2f", f.Name, f.AddedBlur))
			maxBlur = max(maxBlur, f.AddedBlur)
		}
	}
	if distortions != nil {
		fmt.Fprintf(w, "Distortion:\tundone, up to %s px\n", strings.Join(distortions, ", "))
	}
	if blurs != nil {
		// A Gaussian passes exp(-2 π² σ² / period²) of a wave's contrast.
		halved := math.Pi * maxBlur * math.Sqrt(2/math.Ln2)
		fmt.Fprintf(w, "Focus:\tmatched by a blur of %s px, which halves the contrast of stripes %.1f px apart\n", strings.Join(blurs, ", "), halved)
	}
	if residuals != nil {
		fmt.Fprintf(w, "Out of register:\t%s px, in the median\n", strings.Join(residuals, ", "))
	}
}
