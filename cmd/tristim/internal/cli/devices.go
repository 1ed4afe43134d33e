package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/atomicfile"
)

func devicesCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "devices",
		Short: "List the cameras and serial ports that are attached, and suggest drivers",
		Example: `  tristim devices
  tristim devices check --sim`,
		Args: cobra.NoArgs,
		RunE: action(func(ctx context.Context, out *output, _ []string) error {
			return show(out, station.ListAttached(ctx), printAttached)
		}),
	}
	addRigFlags(command)
	command.AddCommand(checkCommand(), frameCommand(), reportCommand(), replayCommand())
	return command
}

func printAttached(w io.Writer, a *station.Attached) {
	fmt.Fprintf(w, "Cameras: %d\n", len(a.Cameras))
	for _, c := range a.Cameras {
		fmt.Fprintf(w, "  %s\t%s\t%s\t%s\t%s\n", c.Driver, c.Model, c.Serial, c.Port, c.Problem)
	}
	fmt.Fprintf(w, "Serial ports: %d\n", len(a.Ports))
	for _, port := range a.Ports {
		fmt.Fprintf(w, "  %s\t%s %s\t%s\n", port.Name, port.VendorID, port.ProductID, port.SerialNumber)
	}
	if len(a.Suggestions) > 0 {
		fmt.Fprintln(w, "For tristim init:")
	}
	for _, s := range a.Suggestions {
		fmt.Fprintf(w, "  %s\t%s at %s\n", s.Init, s.Instrument, s.Where)
	}
	for _, note := range a.Notes {
		fmt.Fprintln(w, "Note:", note)
	}
}

func checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check",
		Short: "Exercise the rig, with a steadily lit scene in view, and say what to fix",
		Example: `  tristim devices check
  tristim devices check --sim`,
		Args: cobra.NoArgs,
		RunE: action(func(ctx context.Context, out *output, _ []string) error {
			result, _, err := onRig[station.CheckResult](ctx, out, jobs.Spec{Kind: jobs.Check})
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			if err := show(out, result, printChecks); err != nil || result.OK {
				return err
			}
			return errors.New("the rig failed its check")
		}),
	}
}

type reportResult struct {
	File string `json:"file"`
	*station.CheckResult
}

func reportCommand() *cobra.Command {
	var path string
	command := &cobra.Command{
		Use:     "report",
		Short:   "Try each instrument, and write a file without pixels to send with a report of a fault",
		Example: "  tristim devices report -o fault.zip",
		Args:    cobra.NoArgs,
		RunE: action(func(ctx context.Context, out *output, _ []string) error {
			if out.flag("record") != "" {
				return usageError{errors.New("a report holds the traffic already: leave --record out")}
			}
			settings, err := out.settings()
			if err != nil {
				return err
			}
			result, err := station.WriteReport(station.WithOperator(ctx, newTerminal(out)), settings, path)
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			return show(out, reportResult{File: path, CheckResult: result}, func(w io.Writer, r reportResult) {
				printChecks(w, r.CheckResult)
				fmt.Fprintf(w, "Wrote %s. It holds the instruments' settings and serial numbers, and no pixels.\n", r.File)
			})
		}),
	}
	command.Flags().StringVarP(&path, "output", "o", "tristim-devices.zip", "the `FILE` to write")
	return command
}

func replayCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "replay REPORT.zip",
		Short:   "Run the drivers against the traffic in a report, without any instrument",
		Example: "  tristim devices replay fault.zip",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			result, err := station.Replay(ctx, args[0])
			if err != nil {
				return err
			}
			out.warn(result.WarningDetails)
			if err := show(out, result, printChecks); err != nil || result.OK {
				return err
			}
			return errors.New("an instrument failed in the replay")
		}),
	}
}

func printChecks(w io.Writer, r *station.CheckResult) {
	if r.Simulated {
		fmt.Fprintln(w, "The rig is simulated.")
	}
	for _, check := range r.Checks {
		fmt.Fprintf(w, "%s\t%s\t%s\n", verdict(check.OK), check.Name, check.Detail)
	}
}

func verdict(ok bool) string {
	if ok {
		return "pass"
	}
	return "FAIL"
}

func frameCommand() *cobra.Command {
	var path string
	var exposure capture.Seconds
	command := &cobra.Command{
		Use:     "frame -o FILE.tif",
		Short:   "Save one raw frame, for framing and for finding the plate's region",
		Example: "  tristim devices frame -o frame.tif --exposure 8ms",
		Args:    cobra.NoArgs,
		RunE: action(func(ctx context.Context, out *output, _ []string) error {
			frame, folder, err := onRig[station.FrameResult](ctx, out, jobs.Spec{Kind: jobs.Frame, Exposure: float64(exposure)})
			if err == nil {
				err = atomicfile.Copy(folder.Path(station.Exports, frame.File), path)
			}
			if err != nil {
				return err
			}
			frame.File = path
			return show(out, frame, func(w io.Writer, r *station.FrameResult) {
				fmt.Fprintf(w, "%s: %dx%d, exposed for %g s, clipping at %d\n", r.File, r.Width, r.Height, r.Exposure, r.Saturation)
			})
		}),
	}
	command.Flags().StringVarP(&path, "output", "o", "", "the 16-bit TIFF `FILE` to write")
	command.Flags().Var(parsed(&exposure, "TIME", capture.ParseSeconds), "exposure", "such as 8ms or 1/125 (default: automatic)")
	require(command, "output")
	return command
}
