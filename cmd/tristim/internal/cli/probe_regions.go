package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/probeop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/regionop"
)

// probeRegions is probe with --regions.
func probeRegions(ctx context.Context, out *output, args []string, file string, request probeop.Request) error {
	if len(args) > 1 || request.Calibration != "" || request.Plot != "" {
		return usageError{errors.New("--regions takes one developed image, without points, --calibration or --plot")}
	}
	if err := ops.CheckOutputs([]string{args[0], file}, request.CSV); err != nil {
		return err
	}
	set, err := regionop.Load(file)
	if err != nil {
		return err
	}
	if len(set.Regions) == 0 {
		return fmt.Errorf("%s holds no regions", file)
	}
	result, err := regionop.Run(ctx, regionop.Request{Image: args[0], White: request.White, Set: set})
	if err != nil {
		return err
	}
	if request.CSV != "" {
		if err := ops.WriteCSV(request.CSV, result.Table()); err != nil {
			return err
		}
	}
	out.warn(result.WarningDetails)
	if err := show(out, result, printRegions); err != nil {
		return err
	}
	if !result.Pass {
		return errors.New("a region is beyond its tolerance, or could not be read or compared")
	}
	return nil
}

func printRegions(w io.Writer, result *regionop.Result) {
	printCalibrationVerdict(w, result.CalibrationVerdict)
	printEstimated(w, result.Relit, result.Observer)
	luminance := "Y"
	if result.Absolute {
		luminance = "cd/m²"
	}
	fmt.Fprintf(w, "Region\t%s\ts.d.\tmin\tmax\tL*a*b*\tdE00\n", luminance)
	for _, m := range result.Regions {
		fmt.Fprintf(w, "%q\t", m.Name)
		if r := m.Reading; r != nil {
			fmt.Fprintf(w, "%.5g\t%.3g\t%.5g\t%.5g\t%.2f\t", r.Luminance, r.Spread.XYZ[1], r.Minimum.XYZ[1], r.Maximum.XYZ[1], r.Lab)
		} else {
			fmt.Fprint(w, strings.Repeat("-\t", 5))
		}
		fmt.Fprintln(w, optional("%.2f", m.DeltaE00), cmp.Or(m.Problem, m.Verdict()))
	}
	for _, m := range result.Regions {
		if u := m.Uniformity; u != nil {
			fmt.Fprintf(w, "Grid %q: darkest of brightest %s, largest du'v' %s, largest dE00 from the mean %s\n",
				m.Name, optional("%.1f %%", u.Luminance), optional("%.4f", u.DeltaUV), optional("%.2f", u.DeltaE00))
		}
	}
}
