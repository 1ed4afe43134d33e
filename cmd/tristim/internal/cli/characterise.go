package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/characteriseop"
)

func characteriseCommand() *cobra.Command {
	var request characteriseop.Request
	command := &cobra.Command{
		Use:     "characterise SHOOT -o CAMERA.json",
		Aliases: []string{"characterize"},
		Short:   "Measure the sensor's response curve and each filter's glare on a shoot of a small lamp",
		Example: "  tristim characterise lamp -o camera.json --report camera.html",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Shoot = args[0]
			result, err := characteriseop.Run(ctx, request)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, result, printCharacterisation)
		}),
	}
	flags := command.Flags()
	flags.StringVarP(&request.Output, "output", "o", "", "the camera `FILE` to write, for calibrate --camera")
	flags.StringVar(&request.Report, "report", "", "also write an HTML report to `FILE`")
	flags.StringVar(&request.Plots, "plots", "", "also write the plots into `DIR`")
	require(command, "output")
	return command
}

func printCharacterisation(w io.Writer, r *characteriseop.Result) {
	fmt.Fprintf(w, "Camera:\t%s, for %dx%d pixels\n", r.File, r.Width, r.Height)
	fmt.Fprintf(w, "Response:\t%s\n", r.Response)
	fmt.Fprintf(w, "Glare:\t%s\n", r.Glare)
	if r.Report != "" {
		fmt.Fprintf(w, "Report:\t%s\n", r.Report)
	}
	if r.Plots != nil {
		fmt.Fprintf(w, "Plots:\t%s\n", filepath.Dir(r.Plots[0]))
	}
}

// printCamera says what was undone of the response curve and glare, if they were given.
func printCamera(w io.Writer, c *ops.CameraSummary) {
	if c != nil {
		fmt.Fprintf(w, "Response undone:\t%s\n", c.Response)
		fmt.Fprintf(w, "Glare removed:\t%s\n", c.Glare)
	}
}
