// Package alignop finds what brings frames onto the first.
package alignop

import (
	"context"
	"math"

	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Result holds, for each frame in order, what brings it onto the first.
type Result struct {
	Frames []string `json:"frames"`
	// Shifts are dx, dy in pixels at the frame's centre. A frame that is not Confident is left unmoved.
	Shifts []raster.Point `json:"shifts"`
	Scales []float64      `json:"scales"`
	// Rotations are in degrees, clockwise.
	Rotations []float64 `json:"rotations"`
	// Distortions are the most pixels by which perspective and distortion move a frame beyond that.
	Distortions []float64 `json:"distortions"`
	// Residuals are the median misregistration that remains in pixels, on tiles that the fit did not use,
	// and WorstResiduals its 95th percentile. They are nil where it is not known.
	Residuals      []*float64 `json:"residuals"`
	WorstResiduals []*float64 `json:"worst_residuals"`
	// Blurs are the sigma, in pixels, of the Gaussian by which a frame is softer than the first; negative if it is sharper.
	Blurs []*float64 `json:"blurs"`
	// Uncertainties are standard errors in pixels at the frame's corners.
	Uncertainties []float64 `json:"uncertainties"`
	Confident     []bool    `json:"confident"`
	// Reasons say why a frame is not Confident, and are empty for one that is.
	Reasons []string `json:"reasons"`
	warn.Log
}

// Run finds how each monochrome frame differs from the first in geometry and focus.
func Run(ctx context.Context, paths []string) (*Result, error) {
	var results []align.Result
	err := ops.WithFrames(paths, func(frames []raster.Source) (err error) {
		results, err = align.Register(ctx, frames, align.Options{})
		return err
	})
	if err != nil {
		return nil, err
	}
	all := &Result{Frames: paths, Log: warn.NewLog(ops.AlignmentWarnings(paths, results)...)}
	for i, r := range results {
		all.addFaults(r)
		all.Warn(r.Residual.Warnings(paths[i], "")...)
		all.Shifts = append(all.Shifts, r.Transform.Shift())
		all.Scales = append(all.Scales, r.Transform.Scale())
		all.Rotations = append(all.Rotations, r.Transform.Rotation())
		all.Uncertainties = append(all.Uncertainties, r.Uncertainty)
		all.Confident = append(all.Confident, r.Confident)
		all.Reasons = append(all.Reasons, r.Reason)
	}
	return all, nil
}

func (r *Result) addFaults(frame align.Result) {
	var median, worst, blur *float64
	if frame.Residual.Measured {
		median, worst = &frame.Residual.Median, &frame.Residual.Worst
	}
	if frame.Focus.Measured {
		blur = new(math.Copysign(math.Sqrt(math.Abs(frame.Focus.Blur)), frame.Focus.Blur))
	}
	r.Distortions = append(r.Distortions, frame.Transform.Distortion())
	r.Residuals = append(r.Residuals, median)
	r.WorstResiduals = append(r.WorstResiduals, worst)
	r.Blurs = append(r.Blurs, blur)
}
