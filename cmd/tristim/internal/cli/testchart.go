package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/testchartop"
	"github.com/tristim/tristim/pipeline/encoding"
)

func testChartCommand() *cobra.Command {
	var request testchartop.Request
	command := &cobra.Command{
		Use:   "testchart shipp|vignettes --as FORMAT -o FILE",
		Short: "Write a synthetic test chart",
		Long: `Write the chart of SHIPP, the Standard High Precision Pictures (6³ patches and seven 11-step wedges,
2736x1332), or the vignettes of SCID, the Standard Colour Image Data (primary, secondary and tertiary
colours, 4256x2608). Both are defined in 8-bit BT.709 code values. Sakamoto and Urabe's papers on
them give the contents and size but no layout, so the layout and code values are tristim's own.
--json lists the patches with their regions and values.

Formats:` + formatList(encoding.Formats()),
		Example: `  tristim testchart shipp --as shipp-rgb -o chart.tif
  tristim testchart vignettes --as scid-xyz -o vignettes.tif`,
		Args: cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Chart = args[0]
			result, err := testchartop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printTestChart)
		}),
	}
	flags := command.Flags()
	flags.StringVar(&request.Format, "as", "", "the `FORMAT` to write")
	flags.StringVarP(&request.Output, "output", "o", "", "the `FILE` to write")
	require(command, "as", "output")
	return command
}

func printTestChart(w io.Writer, r *testchartop.Result) {
	fmt.Fprintf(w, "Image:\t%s, %dx%d, %s, %d pixels clipped\n", r.File, r.Width, r.Height, r.Format, r.ClippedPixels)
	fmt.Fprintf(w, "Patches:\t%d (--json lists them)\n", len(r.Patches))
	fmt.Fprintf(w, "Layout:\t%s\n", r.Layout)
}
