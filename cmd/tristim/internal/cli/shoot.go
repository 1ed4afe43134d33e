package cli

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/warn"
)

func shootCommand() *cobra.Command {
	request := jobs.Spec{Kind: jobs.Shoot}
	command := &cobra.Command{
		Use:   "shoot NAME",
		Short: "Take frames through every filter, and develop them or calibrate on them",
		Long: `Take frames through every filter into the data folder, and develop them with the current calibration.
With --charts, calibrate on them instead. With --characterise, measure the camera's response and glare.`,
		Example: `  tristim shoot lamp --characterise
  tristim shoot monday --charts
  tristim shoot tulips --plate 620,60,80,80 --notes "UV filter off"
  tristim shoot window --sim --scene backlit`,
		Args: cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			request.Name = args[0]
			result, _, err := onRig[station.ShootResult](ctx, out, request)
			if err != nil {
				return err
			}
			out.warn(warn.Merge(result.Warnings, result.WarningDetails)) // an older daemon gives only texts
			return show(out, result, printShoot)
		}),
	}
	addRigFlags(command)
	flags := command.Flags()
	flags.StringVar(&request.Notes, "notes", "", "`TEXT` to keep with the shoot")
	flags.Var(parsed(&request.Plate, "X,Y,W,H", parseRegion), "plate", "the white plate's region")
	flags.IntVar(&request.Average, "average", 0, "the `NUMBER` of frames at each exposure")
	flags.Var(parsed(&request.Darks, "POLICY", config.ParsePolicy), "darks", "reuse, new or none")
	flags.Var(parsed(&request.Flats, "POLICY", config.ParsePolicy), "flats", "reuse, new or none")
	flags.BoolVar(&request.Charts, "charts", false, "shoot the charts, and make their calibration the current one unless that is better")
	flags.BoolVar(&request.Force, "force", false, "with --charts: make the calibration current even if it fails")
	flags.BoolVar(&request.Characterise, "characterise", false,
		"shoot a small lamp in the dark, and keep the camera's response and glare for later calibrations (also --characterize)")
	flags.BoolVar(&request.Characterise, "characterize", false, "")
	cobra.CheckErr(flags.MarkHidden("characterize"))
	addFitFlag(command, &request.Fit)
	flags.StringSliceVar(&request.Redo, "redo", nil, "`PATCHES` to measure again: 7, CHART:7, CHART or all")
	flags.StringVar(&request.Scene, "scene", "", "the simulated rig's `SCENE`: reflective, fluorescent or backlit")
	flags.BoolVar(&request.Resume, "resume", false, "finish an incomplete shoot")
	return command
}

func printShoot(w io.Writer, r *station.ShootResult) {
	if r.Simulated {
		fmt.Fprintln(w, "The rig is simulated.")
	}
	fmt.Fprintf(w, "Shoot:\t%s, %d frames\nDarks:\t%s\nFlats:\t%s\n", r.Dir, r.Frames, age(r.Darks), age(r.Flats))
	if r.Image != nil {
		printDevelopment(w, r.Image)
	}
	if r.Camera != nil {
		printCharacterisation(w, r.Camera.Result)
		fmt.Fprintln(w, "Later calibrations in this data folder use it: make one with tristim shoot NAME --charts")
	}
	if r.Calibration != nil {
		printCalibration(w, r.Calibration)
	}
}

func age(taken time.Time) string {
	switch age := time.Since(taken); {
	case taken.IsZero():
		return "none"
	case age < 2*time.Hour:
		return fmt.Sprintf("%.0f minutes old", age.Minutes())
	case age < 48*time.Hour:
		return fmt.Sprintf("%.0f hours old", age.Hours())
	default:
		return fmt.Sprintf("%.0f days old", age.Hours()/24)
	}
}
