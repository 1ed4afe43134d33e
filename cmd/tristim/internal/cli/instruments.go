package cli

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

func wheelCommand() *cobra.Command {
	move := &cobra.Command{
		Use:   "move SLOT",
		Short: "Turn the wheel to a slot, counted from 1",
		Example: `  tristim wheel move 2
  tristim wheel --driver fw102c --port /dev/ttyUSB0 move 2`,
		Args: cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, out *output, args []string) error {
			slot, err := strconv.Atoi(args[0])
			if err != nil || slot < 1 {
				return usageError{fmt.Errorf("%q is not a slot: they count from 1", args[0])}
			}
			result, _, err := onRig[station.WheelResult](ctx, out, jobs.Spec{Kind: jobs.Wheel, Slot: slot})
			if err != nil {
				return err
			}
			return show(out, result, func(w io.Writer, r *station.WheelResult) { fmt.Fprintln(w, "Position", r.Position, r.Filter) })
		}),
	}
	command := group("wheel", "Drive the filter wheel", move)
	command.Example = move.Example
	addLineFlags(command, "wheel", strings.Join(config.WheelDrivers, ", "))
	return command
}

func measureCommand() *cobra.Command {
	var path string
	command := &cobra.Command{
		Use:   "measure",
		Short: "Take one reading with the spectroradiometer",
		Example: `  tristim measure --sim
  tristim measure --driver cs2000 --port /dev/ttyACM0 -o plate.csv`,
		Args: cobra.NoArgs,
		RunE: action(func(ctx context.Context, out *output, _ []string) error {
			result, _, err := onRig[station.MeasureResult](ctx, out, jobs.Spec{Kind: jobs.Measure})
			if err != nil {
				return err
			}
			if err := show(out, result, printMeasurement); err != nil || path == "" {
				return err
			}
			return specfile.WriteCSV(path, &spectral.Set{Quantity: spectral.Radiance, Samples: []spectral.Sample{{Name: "measurement", Spectrum: result.Spectrum}}})
		}),
	}
	addLineFlags(command, "radiometer", "cs1000, cs2000, pr655, jeti, spotread, command, or file with the file as its port")
	command.Flags().String("sync", "", "the `MODE` of sync: none, auto, external, or the light's frequency in Hz")
	bindSetting(command.Flags(), "sync", "radiometer.sync")
	command.Flags().StringVarP(&path, "output", "o", "", "also write the spectrum to a CSV `FILE`")
	return command
}

func printMeasurement(w io.Writer, r *station.MeasureResult) {
	fmt.Fprintf(w, "XYZ:\t%.5g cd/m²\nxy:\t%.4f\n", r.XYZ, r.XYZ.XY())
	if kelvin, duv, ok := r.XYZ.CCT(); ok {
		fmt.Fprintf(w, "CCT:\t%.0f K, Duv %+.4f\n", kelvin, duv)
	}
	fmt.Fprintf(w, "Spectrum:\t%d values from %g to %g nm\n", len(r.Values), r.Wavelengths[0], r.Wavelengths[len(r.Wavelengths)-1])
	fmt.Fprintf(w, "Instrument:\t%s\n", r.Instrument)
	if r.Conditions != "" {
		fmt.Fprintf(w, "Conditions:\t%s\n", r.Conditions)
	}
}
