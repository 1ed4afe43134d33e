package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/warn"
)

func calibrationsCommand() *cobra.Command {
	list := action(func(_ context.Context, out *output, use []string) error {
		settings, err := out.settings()
		if err != nil {
			return err
		}
		folder := station.Folder(settings.Data)
		if len(use) > 0 {
			if err := folder.UseCalibration(use[0]); err != nil {
				return err
			}
		}
		history := folder.History()
		for _, c := range history {
			if c.Current && c.Problem != "" {
				out.warn(warn.List{warn.Serious("calibration-damaged", "the current calibration cannot be used: %s", c.Problem)})
			} else if c.Current && len(use) > 0 {
				out.warn(c.WarningDetails.Only(warn.LevelSerious))
			}
		}
		return show(out, history, printHistory)
	})
	command := &cobra.Command{
		Use:     "calibrations",
		Short:   "List the data folder's calibrations, or choose the current one",
		Example: "  tristim calibrations",
		Args:    cobra.NoArgs,
		RunE:    list,
	}
	command.AddCommand(&cobra.Command{
		Use:     "use NAME",
		Short:   "Make a calibration the current one",
		Example: "  tristim calibrations use NAME   # a name that tristim calibrations lists",
		Args:    cobra.ExactArgs(1),
		RunE:    list,
	})
	addSettingsFlags(command)
	return command
}

func printHistory(w io.Writer, history []station.CalibrationSummary) {
	fmt.Fprintln(w, "Name\tshoot\tfit\tdE00 mean\tdrift\tverdict\t")
	for _, c := range history {
		drift, current := "-", ""
		if c.Drift != nil {
			drift = fmt.Sprintf("%.2f", c.Drift.Mean)
		}
		if c.Current {
			current = "current"
		}
		if c.Problem != "" {
			fmt.Fprintf(w, "%s\t-\t-\t-\t-\t%s\t%s\n", c.Name, c.Verdict, current)
			continue
		}
		verdict := c.Verdict
		serious := c.WarningDetails.Only(warn.LevelSerious)
		if verdict == "pass" && len(serious) > 0 {
			verdict += ", but " + serious[0].Code
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%.2f\t%s\t%s\t%s\n", c.Name, c.Shoot, c.Fit, c.Errors.DeltaE00.Mean, drift, verdict, current)
	}
}
